using Distributions = MathNet.Numerics.Distributions;

namespace Spsa.Rx;

/// <summary>The distribution of a measurement's error.</summary>
public sealed class Noise
{
    private readonly Func<Seed, double> draw;

    private Noise(Func<Seed, double> draw) => this.draw = draw;

    /// <summary>Normal, with mean 0 and standard deviation <paramref name="sd"/>.</summary>
    public static Noise Normal(double sd)
    {
        Require.NotNegative(sd);
        return new(seed => Distributions.Normal.InvCDF(0, sd, seed.Uniform(1)));
    }

    /// <summary>Uniform, with mean 0 and standard deviation <paramref name="sd"/>: within ±√3·sd.</summary>
    public static Noise Uniform(double sd)
    {
        var most = Math.Sqrt(3) * Require.NotNegative(sd);
        return new(seed => Distributions.ContinuousUniform.InvCDF(-most, most, seed.Uniform(1)));
    }

    /// <summary>Any distribution, such as MathNet's <c>random => StudentT.Sample(random, 0, 1, 3)</c>.</summary>
    /// <remarks>Draw from the generator that you are handed, or the run cannot be replayed.</remarks>
    public static Noise From(Func<Random, double> sample)
    {
        Require.NotNull(sample);
        return new(seed => sample(seed.ToRandom()));
    }

    /// <summary>The draw that belongs to this seed.</summary>
    public double Draw(Seed seed) => draw(seed);
}
