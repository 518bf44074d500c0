using FsCheck;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>A quadratic built about its optimum x*: f = level + Σhᵢzᵢ² + (v·z)² + g·z, for z = x − x*.</summary>
/// <remarks>
/// The slope gᵢ is 0 unless x* is on a bound in that coordinate, and then f falls outwards, so x* meets the KKT conditions.
/// </remarks>
internal sealed class ConvexProblem
{
    /// <summary>The share of the start's excess over the optimum that an answer may keep, without noise and with it.</summary>
    public const double WithoutNoise = 1e-3;

    /// <inheritdoc cref="WithoutNoise"/>
    public const double WithNoise = 0.1;

    private readonly Vec curvatures;
    private readonly Vec coupling;
    private readonly Vec slope;
    private readonly double level;

    private ConvexProblem(int dimension, bool isBounded, Seed seed)
    {
        Dimension = dimension;
        IsBounded = isBounded;
        Seed = seed;

        Vec Between(double least, double most, string name) =>
            Vec.Generate(dimension, i => least + ((most - least) * seed.For(name).Uniform(i)));
        Vec Signed(Vec sizes, string name) => sizes.Map(Between(-1, 1, name), Math.CopySign);
        Start = Signed(Between(2, 4, "start"), "start's signs");
        Optimum = Start + Signed(Between(1, 2, "way"), "way's signs");
        curvatures = Between(1, 4, "curvatures");
        coupling = Between(-1, 1, "coupling");
        level = Between(-10, 10, "level")[0];

        // In a bounded problem, one coordinate in three ends on its bound.
        var steepness = Between(-2, 1, "pressing").Map(draw => isBounded && draw > 0 ? 1 + draw : 0);
        slope = steepness.Map(Start - Optimum, Math.CopySign);
        var room = isBounded ? 2 : double.PositiveInfinity;
        Min = Vec.Generate(dimension, i => slope[i] > 0 ? Optimum[i] : Math.Min(Start[i], Optimum[i]) - room);
        Max = Vec.Generate(dimension, i => slope[i] < 0 ? Optimum[i] : Math.Max(Start[i], Optimum[i]) + room);
    }

    public int Dimension { get; }

    public bool IsBounded { get; }

    public Seed Seed { get; }

    public Vec Start { get; }

    public Vec Optimum { get; }

    public Vec Min { get; }

    public Vec Max { get; }

    public Parameter[] Parameters => [.. Min.Select((min, i) => new Parameter($"x{i}") { Min = min, Max = Max[i] })];

    /// <summary>Problems with bounds and without, in so many dimensions.</summary>
    public static Arbitrary<ConvexProblem> Any(int least, int most) => Of(least, most, Arbitraries.Counts(0, 1));

    public static Arbitrary<ConvexProblem> Unbounded(int least, int most) => Of(least, most, Arbitraries.Counts(0, 0));

    public double Value(Vec x) => level + Excess(x);

    /// <summary>The value with uniform noise within ±reach, which depends on the point too, so that no seed cancels it.</summary>
    public double Noisy(Vec x, Seed seed, double reach)
    {
        var own = x.Aggregate(seed, (mixed, value) => mixed.For(BitConverter.DoubleToInt64Bits(value)));
        return Value(x) + (reach * ((2 * own.Uniform(0)) - 1));
    }

    public bool Holds(Vec x) => x.Index().All(one => one.Item >= Min[one.Index] && one.Item <= Max[one.Index]);

    /// <summary>The point keeps at most this share of the start's excess over the optimum.</summary>
    public void AssertSolved(Vec x, double share)
    {
        var left = Excess(x) / Excess(Start);
        LawAssert.That(Math.Abs(left) <= share, $"it went from {Start} to {x}, not {Optimum}, with {left:G3} of the way left");
    }

    public override string ToString() => $"{(IsBounded ? "a bounded" : "a")} quadratic in dimension {Dimension}, seed {Seed}";

    private static Arbitrary<ConvexProblem> Of(int least, int most, Arbitrary<int> bounded) => FsCheck.Fluent.Arb.Convert(
        Arbitraries.Counts(least, most).With(bounded).With(Generators.Seeds()),
        all => new ConvexProblem(all.Item1.Item1, all.Item1.Item2 == 1, all.Item2),
        problem => ((problem.Dimension, problem.IsBounded ? 1 : 0), problem.Seed));

    private double Excess(Vec x)
    {
        var z = x - Optimum;
        return z.Map(offset => offset * offset).Dot(curvatures) + Math.Pow(coupling.Dot(z), 2) + slope.Dot(z);
    }
}
