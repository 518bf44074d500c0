using MathNet.Numerics.Distributions;
using static Spsa.Rx.Suite.FieldFunctions;
using static Spsa.Rx.Suite.FieldProblem;

namespace Spsa.Rx.Suite;

/// <summary>Problems with few evaluations, dirty noise, bounds and walls.</summary>
internal static class FieldProblems
{
    private const double Inf = double.PositiveInfinity;

    /// <summary>Those that were looked at while the method's constants were chosen.</summary>
    public static FieldProblem[] Development() =>
    [
        Bowl("few-evaluations", 12, 150, 0.03),
        Bowl("many-parameters", 200, 2400, 0.01),
        Bowl("faint", 6, 6000, 1.5),
        Formula("most-do-nothing", Vec.Repeat(7, 20), Box(20), 800, 0.05, x => Miss(x[..4], 7)),
        Bowl("slow-runs", 5, 1000, 0).With(SlowRuns, unbiased: false),
        Counts(),
        Bowl("log-normal", 4, 3000, 0).With(Skewed),
        Bowl("crashes", 6, 1500, 0).With(AtTimes(double.NaN, chance: 0.15)),
        Wall("wall-of-crashes", double.NaN),
        Wall("wall-of-penalties", 1e6),
        Formula("narrow-well", [1.3, 1.5], Box(2), 2000, 0.4, NarrowWell),
        Formula("unequal-weights", Vec.Repeat(3, 5), Box(5), 1500, 0.002, UnequalWeights),
        Formula("formal-bounds", Vec.Repeat(5, 4), Box(4, 0, 1000), 1000, 0.1, LogRatios),
        Formula("far-start", Vec.Repeat(1, 3), Box(3, 0), 1000, 0.02, FarStart),
        Formula("good-start", Vec.Repeat(10, 6), Box(6, 0), 1000, 1, GoodStart),
        Formula(
            "integers-and-reals",
            [20, 1, 2, 0.5],
            [.. Box(1, 1, 64, ParameterType.Whole), .. Box(1, 0, 3, ParameterType.Whole), .. Box(2, 0)],
            1000,
            0.05,
            IntegersAndReals),
        Simulation("queue", [9], Box(1, 0.1), 400, 1500, Simulations.Queue),
        Simulation("stock", [600, 600], Box(2, 0), 600, 1500, Simulations.Stock),
        Simulation("stock-from-nothing", [10, 10], Box(2, 0), 1000, 1500, Simulations.Stock),
        Simulation("clinic", Vec.Repeat(30, 7), Box(7, 0), 1000, 4000, Simulations.Clinic),
        Simulation("prices", [2, 2, 2], Box(3, 0), 1000, 300, Simulations.Prices),
        Simulation("schedule", Vec.Repeat(8, 13), Box(13, 0.01, Inf), 1000, 4000, Simulations.Schedule),
        Simulation("schedule-no-seed", Vec.Repeat(8, 6), Box(6, 0.01, Inf), 1000, 4000, Simulations.Schedule)
            with { TakesSeed = false },
        Simulation("stations", [0, 0.9, 0.1, 1], Box(4, 0, 1), 600, 500, Simulations.Stations),
    ];

    /// <summary>Problems of the same kinds that played no part in choosing the constants.</summary>
    public static FieldProblem[] HeldOut() =>
    [
        Formula("scarce-15", Vec.Generate(15, Decade), Box(15), 150, 0.02, Scarce15),
        Formula("scarce-50", Vec.Repeat(0.5, 50), Box(50, 0, 1), 500, 0.02, Scarce50),
        Formula("faint-4", Vec.Repeat(200, 4), Box(4, 0, 500), 4000, 1, Faint4),
        Formula("faint-integers", Vec.Repeat(50, 10), Box(10, 0, 100, ParameterType.Whole), 10_000, 1, FaintIntegers),
        Bowl("student-noise", 7, 2000, 0).With((v, gap, r) => v + (0.1 * gap * StudentT.Sample(r, 0, 1, 2))),
        Bowl("time-outs", 3, 800, 0).With(AtTimes(9999, chance: 0.08), unbiased: false),
        Formula("saturating", Vec.Repeat(2, 5), Box(5), 2000, 0.05, Saturating),
        Formula("soft-walls", Vec.Repeat(1, 6), Box(6, 0.01), 2000, 0.05, SoftWalls),
        Formula("chain", Vec.Repeat(4, 8), Box(8), 2000, 0.01, Chain).Minimised(),
        Formula("kinks", Vec.Repeat(10, 5), Box(5, 0), 1500, 0.03, Kinks),
        Formula("corner", Vec.Repeat(0.4, 6), Box(6, 0, 1), 1200, 0.1, Corner),
        Formula("rates", [0.1, 1e-5, 30], Box(3, 1e-7, 1e3, ParameterType.Log), 600, 0.05, Rates),
        Simulation("replacement", [2], Box(1, 0.05), 400, 1500, Simulations.Replacement),
        Simulation("signals", [50, 50], Box(2, 5), 600, 600, Simulations.Signals),
        Simulation("bakery", Vec.Repeat(0, 5), Box(5, 0), 1000, 4000, Simulations.Bakery),
        Simulation("line", Vec.Repeat(5, 4), Box(4, 0.1), 800, 600, Simulations.Line),
        Simulation("reservoirs", Vec.Repeat(40, 10), Box(10, 0), 1000, 2000, Simulations.Reservoirs),
    ];

    private static FieldProblem Bowl(string name, int d, int budget, double noise) =>
        Formula(name, Vec.Repeat(40, d), Box(d), budget, noise, x => Miss(x, 40));

    // A timing with an overhead of eight gaps and 1% of jitter. One run in 25 takes three times as long.
    private static double SlowRuns(double value, double gap, Random random)
    {
        var time = value + (8 * gap);
        var slowdown = random.NextDouble() < 0.04 ? 3 : 1;
        var jitter = Normal.Sample(random, 1, 0.01);
        return time * slowdown * jitter;
    }

    // Poisson counts, whose mean falls from 6 at the start to 2.
    private static FieldProblem Counts()
    {
        static double Count(double value, double gap, Random random)
        {
            var mean = 2 + (4 * value / gap);
            return Poisson.Sample(random, Math.Min(mean, 1e6));
        }

        var bowl = Bowl("counts", 5, 3000, 0);
        var gap = bowl.Gap;
        return bowl.With(Count) with { Truth = x => 2 + (4 * bowl.Truth(x) / gap), Least = 2 };
    }

    // (value + floor)·L − floor, where L is log-normal with mean 1.
    private static double Skewed(double value, double gap, Random random)
    {
        var floor = 0.3 * gap;
        var factor = LogNormal.Sample(random, -0.5, 1);
        return ((value + floor) * factor) - floor;
    }

    // Normal noise of a tenth of the gap, but at times a value that has nothing to do with the point.
    private static Func<double, double, Random, double> AtTimes(double instead, double chance) =>
        (value, gap, random) => random.NextDouble() < chance ? instead : Normal.Sample(random, value, 0.1 * gap);

    // The bowl's centre lies beyond a plane past which the program breaks.
    private static FieldProblem Wall(string name, double beyond)
    {
        static bool IsBeyond(Vec x) => x.Sum() > 4.5;
        static double Inside(Vec x) => x.Sum(v => SmoothFunctions.Square(v - 2)) - 0.75;
        static double Truth(Vec x) => IsBeyond(x) ? Inf : Inside(x);
        double Measure(Vec x, Random random) => IsBeyond(x) ? beyond : Normal.Sample(random, Inside(x), 0.1);
        return new(name, [1, 0.5, 0.8], Box(3), 1500, Truth, Measure);
    }
}
