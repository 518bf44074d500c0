using FsCheck;
using FsCheck.Fluent;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The settings of a run that is compared with its paper's recursion, update by update.</summary>
/// <param name="Size">The number of variables, or of agents.</param>
/// <param name="Gain">The gain.</param>
/// <param name="Radius">The radius, over 64.</param>
/// <param name="Failures">How many updates in a row fail, from the fourth on.</param>
/// <param name="Seed">The seed of all its other numbers.</param>
internal sealed record RecursionCase(int Size, PowerLaw Gain, PowerLaw Radius, int Failures, Seed Seed)
{
    public const string LawSource = "each method's paper";

    private const int FirstFailure = 4;
    private const double RadiusScale = 64;

    /// <summary>The gain for the method.</summary>
    public Gain GivenGain => Gain.ToGain();

    /// <summary>The radius for the method.</summary>
    public Radius GivenRadius => RadiusScale * Radius.ToGain();

    /// <summary>Cases of up to this size, and mostly small.</summary>
    public static Arbitrary<RecursionCase> Any(int mostSize, int mostFailures)
    {
        static Arbitrary<int> MostlyFew(int least, int few, int most)
        {
            var any = Arbitraries.Counts(least, most);
            return Arb.From(Gen.Frequency((4, Gen.Choose(least, Math.Min(few, most))), (1, any.Generator)), any.Shrinker);
        }

        var counts = MostlyFew(1, 6, mostSize).With(MostlyFew(0, 2, mostFailures));
        return counts.With(Generators.Gains().With(Generators.Gains())).With(Generators.Seeds()).Convert(
            all =>
            {
                var (((size, failures), (gain, radius)), seed) = all;
                return new RecursionCase(size, gain, radius, failures, seed);
            },
            one => (((one.Size, one.Failures), (one.Gain, one.Radius)), one.Seed));
    }

    /// <summary>a(n).</summary>
    public double A(long n) => Gain.Scale / Math.Pow(n + Gain.Offset, Gain.Exponent);

    /// <summary>c(n).</summary>
    public double C(long n) => RadiusScale * Radius.Scale / Math.Pow(n + Radius.Offset, Radius.Exponent);

    public bool Fails(long n) => n >= FirstFailure && n < FirstFailure + Failures;

    /// <summary>A whole number below the limit, for one purpose.</summary>
    public int Below(int limit, string purpose, long index = 0) => (int)(limit * Seed.For(purpose).Uniform(index));

    public Vec Start(int length, int agent = 0) => Vec.Generate(length, i => (4 * Seed.For("start").For(agent).Uniform(i)) - 2);

    /// <summary>An agent's objective. It is bounded, so that no run overflows, and has every derivative.</summary>
    public static double F(Vec x, int agent = 0)
    {
        var sum = 1.0;
        for (var i = 0; i < x.Length; i++)
        {
            sum += Math.Sin(x[i] + (x[(i + 1) % x.Length] / 3) + i + agent);
        }

        return sum;
    }

    /// <summary>The objective, with its failures.</summary>
    public Oracle OracleOf(int agent = 0) => new FailingOracle(this, agent);

    public override string ToString() => $"size {Size}, gain {Gain}, radius 64·{Radius}, {Failures} failures, seed {Seed.Value}";

    private sealed class FailingOracle(RecursionCase one, int agent) : Oracle
    {
        public override double Measure(in Trial trial) => one.Fails(trial.Step) ? double.NaN : F(trial.X, agent);
    }
}
