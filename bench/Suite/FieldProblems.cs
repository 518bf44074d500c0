using MathNet.Numerics.Distributions;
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
        Bowl("slow-runs", 5, 1000, 0).With((v, gap, r) => (v + (8 * gap)) * (r.NextDouble() < 0.04 ? 3 : 1) * Normal.Sample(r, 1, 0.01), unbiased: false),
        Bowl("counts", 5, 3000, 0).With((v, gap, r) => Poisson.Sample(r, Math.Min(2 + (4 * v / gap), 1e6))) with { Truth = x => 2 + (4 * Miss(x, 40) / Miss(Vec.Repeat(40, 5), 40)), Least = 2 },
        Bowl("log-normal", 4, 3000, 0).With((v, gap, r) => ((v + (0.3 * gap)) * LogNormal.Sample(r, -0.5, 1)) - (0.3 * gap)),
        Bowl("crashes", 6, 1500, 0).With((v, gap, r) => r.NextDouble() < 0.15 ? double.NaN : Normal.Sample(r, v, 0.1 * gap)),
        Wall("wall-of-crashes", double.NaN),
        Wall("wall-of-penalties", 1e6),
        Formula("narrow-well", [1.3, 1.5], Box(2), 2000, 0.4, x => 1 - Math.Exp(-Square(x[0] - 2) - Square(x[1] - 1))),
        Formula("unequal-weights", Vec.Repeat(3, 5), Box(5), 1500, 0.002, x => x.Select((v, i) => Math.Pow(4, i) * Square(v - 2)).Sum()),
        Formula("formal-bounds", Vec.Repeat(5, 4), Box(4, 0, 1000), 1000, 0.1, x => x.Select((v, i) => Square(Math.Log((v + 1) / (3 + (4 * i))))).Sum()),
        Formula("far-start", Vec.Repeat(1, 3), Box(3, 0), 1000, 0.02, x => x.Select((v, i) => Square(v - 30 - (10 * i))).Sum()),
        Formula("good-start", Vec.Repeat(10, 6), Box(6, 0), 1000, 1, x => x.Select((v, i) => Square(v - 10 - (0.5 * Math.Cos(i)))).Sum()),
        Formula("integers-and-reals", [20, 1, 2, 0.5], [.. Box(1, 1, 64, ParameterType.Whole), .. Box(1, 0, 3, ParameterType.Whole), .. Box(2, 0)], 1000, 0.05,
            x => Square((x[0] - 33) / 10) + Square(x[1] - 2) + Square(x[2] - (x[0] / 11)) + Square(x[3] - 1)),
        Simulation("queue", [9], Box(1, 0.1), 400, 1500, Simulations.Queue),
        Simulation("stock", [600, 600], Box(2, 0), 600, 1500, Simulations.Stock),
        Simulation("stock-from-nothing", [10, 10], Box(2, 0), 1000, 1500, Simulations.Stock),
        Simulation("clinic", Vec.Repeat(30, 7), Box(7, 0), 1000, 4000, Simulations.Clinic),
        Simulation("prices", [2, 2, 2], Box(3, 0), 1000, 300, Simulations.Prices),
        Simulation("schedule", Vec.Repeat(8, 13), Box(13, 0.01, Inf), 1000, 4000, Simulations.Schedule),
        Simulation("schedule-no-seed", Vec.Repeat(8, 6), Box(6, 0.01, Inf), 1000, 4000, Simulations.Schedule) with { TakesSeed = false },
        Simulation("stations", [0, 0.9, 0.1, 1], Box(4, 0, 1), 600, 500, Simulations.Stations),
    ];

    /// <summary>Problems of the same kinds that played no part in choosing the constants.</summary>
    public static FieldProblem[] HeldOut() =>
    [
        Formula("scarce-15", Vec.Generate(15, i => Math.Pow(10, (i % 5) - 2)), Box(15), 150, 0.02, x => x.Select((v, i) => Square((v / Math.Pow(10, (i % 5) - 2)) - 1 - (0.4 * Math.Sin(2 + i)))).Sum()),
        Formula("scarce-50", Vec.Repeat(0.5, 50), Box(50, 0, 1), 500, 0.02, x => x.Select((v, i) => (1 + (i % 3)) * Square(v - 0.5 - (0.25 * Math.Sin(i * i)))).Sum()),
        Formula("faint-4", Vec.Repeat(200, 4), Box(4, 0, 500), 4000, 1, x => x.Select((v, i) => Square(v - 200 - (70 * Math.Cos(1 + (2 * i))))).Sum()),
        Formula("faint-integers", Vec.Repeat(50, 10), Box(10, 0, 100, ParameterType.Whole), 10_000, 1, x => x.Select((v, i) => Square(v - Math.Round(50 + (20 * Math.Sin(3 * i))))).Sum()),
        Bowl("student-noise", 7, 2000, 0).With((v, gap, r) => v + (0.1 * gap * StudentT.Sample(r, 0, 1, 2))),
        Bowl("time-outs", 3, 800, 0).With((v, gap, r) => r.NextDouble() < 0.08 ? 9999 : Normal.Sample(r, v, 0.1 * gap), unbiased: false),
        Formula("saturating", Vec.Repeat(2, 5), Box(5), 2000, 0.05, x => x.Select((v, i) => Square(v - 2 - Math.Cos(i))).Sum() is var s ? s / (1 + s) : 0),
        Formula("soft-walls", Vec.Repeat(1, 6), Box(6, 0.01), 2000, 0.05, x => x.Select((v, i) => v / (0.4 + (0.5 * i)) is var r ? r + (1 / r) - 2 : 0).Sum()),
        Formula("chain", Vec.Repeat(4, 8), Box(8), 2000, 0.01, x => x.Select((v, i) => Square(v - 5) + (i > 0 ? 8 * Square(v - x[i - 1] - (0.3 * Math.Cos(Math.PI * i))) : 0)).Sum()) is var chain ? chain.Minimised() : null!,
        Formula("kinks", Vec.Repeat(10, 5), Box(5, 0), 1500, 0.03, x => x.Select((v, i) => Math.Abs(v - 6 - (2 * i))).Sum()),
        Formula("corner", Vec.Repeat(0.4, 6), Box(6, 0, 1), 1200, 0.1, x => x.Select((v, i) => i % 2 == 0 ? 1 - v : Square(v - 0.05)).Sum()),
        Formula("rates", [0.1, 1e-5, 30], Box(3, 1e-7, 1e3, ParameterType.Log), 600, 0.05, x => Square(Math.Log10(x[0]) + 3) + Square(Math.Log10(x[1]) + 4) + Square(Math.Log10(x[2]))),
        Simulation("replacement", [2], Box(1, 0.05), 400, 1500, Simulations.Replacement),
        Simulation("signals", [50, 50], Box(2, 5), 600, 600, Simulations.Signals),
        Simulation("bakery", Vec.Repeat(0, 5), Box(5, 0), 1000, 4000, Simulations.Bakery),
        Simulation("line", Vec.Repeat(5, 4), Box(4, 0.1), 800, 600, Simulations.Line),
        Simulation("reservoirs", Vec.Repeat(40, 10), Box(10, 0), 1000, 2000, Simulations.Reservoirs),
    ];

    private static double Square(double value) => value * value;

    // The optimum lies up to half the start's size away.
    private static double Miss(Vec x, double size) => x.Select((v, i) => (2 + Math.Cos(5.0 * i)) * Square((v / size) - 1 - (0.5 * Math.Cos(0.7 + (1.9 * i))))).Sum();

    private static FieldProblem Bowl(string name, int d, int budget, double noise) => Formula(name, Vec.Repeat(40, d), Box(d), budget, noise, x => Miss(x, 40));

    // The bowl's centre lies beyond a plane past which the program breaks.
    private static FieldProblem Wall(string name, double beyond)
    {
        static double Inside(Vec x) => x.Sum(v => Square(v - 2)) - 0.75;
        return new(name, [1, 0.5, 0.8], Box(3), 1500, x => x.Sum() > 4.5 ? Inf : Inside(x), (x, r) => x.Sum() > 4.5 ? beyond : Normal.Sample(r, Inside(x), 0.1));
    }
}
