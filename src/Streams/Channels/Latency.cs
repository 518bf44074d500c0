namespace Spsa.Rx;

/// <summary>The distribution of a message's delay, in whole ticks of a scheduler.</summary>
public sealed class Latency
{
    // Longer than any run, and short enough to add to any scheduler's clock.
    private const long Longest = 1L << 50;

    private readonly Func<double, double> quantile;

    private Latency(Func<double, double> quantile) => this.quantile = quantile;

    /// <summary>A fixed delay.</summary>
    public static implicit operator Latency(long ticks) => Fixed(ticks);

    /// <summary>The same as from a <see cref="long"/>. F# does not widen a number on its way to a conversion.</summary>
    public static implicit operator Latency(int ticks) => (long)ticks;

    /// <summary>The same delay for every message. It keeps their order.</summary>
    public static Latency Fixed(long ticks)
    {
        Require.AtLeast(ticks, 0);
        return new(_ => ticks);
    }

    /// <summary>0, 1, 2 or more ticks, with P(delay ≥ k) = (mean / (1 + mean))ᵏ.</summary>
    public static Latency Geometric(double mean)
    {
        var scale = -1 / Math.Log(1 + (1 / Math.Min(Require.NotNegative(mean), Longest)));
        return new(p => scale * Math.Log(1 - p));
    }

    /// <summary>A heavy tail from 0 ticks up: P(delay ≥ k) = (1 + k / scale)^−shape.</summary>
    /// <remarks>The mean is finite for a shape above 1. DSPG's theorem needs a shape above 2 (Ramaswamy, 2019, A5).</remarks>
    public static Latency Pareto(double scale, double shape)
    {
        Require.Positive(scale);
        Require.Positive(shape);
        return new(p => scale * (Math.Pow(1 - p, -1 / shape) - 1));
    }

    /// <summary>Any distribution, by its inverse CDF, such as MathNet's <c>p => LogNormal.InvCDF(1, 0.5, p)</c>.</summary>
    public static Latency From(Func<double, double> quantile) => new(Require.NotNull(quantile));

    /// <summary>The delay at probability <paramref name="p"/>, rounded down. A uniform p gives a draw.</summary>
    public long Quantile(double p) => Math.Clamp((long)quantile(p), 0, Longest);
}
