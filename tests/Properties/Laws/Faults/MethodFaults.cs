using MathNet.Numerics.LinearAlgebra;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong operators, each with a part of the name of a law that must catch it.</summary>
internal static class MethodFaults
{
    private static readonly Gain Falling = Gain.Power(1, 1, 10);

    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("SPSA that goes uphill", "reaches the minimiser", () =>
            [MethodLaws.Converges((f, x, seed) => Spsa(f.Negated(), x, seed))]),
        ("a method that never moves", "reaches the minimiser", () =>
            [MethodLaws.Converges((f, x, seed) => Methods.Spsa(f, x, 0.5, 0, seed))]),
        ("a method that gives no iterate", "reaches the minimiser", () =>
            [MethodLaws.Converges((_, _, _) => Observable.Empty<Iterate>())]),
        ("a gain whose sum is finite", "reaches the minimiser", () =>
            [MethodLaws.Converges((f, x, seed) => Methods.Spsa(f, x, 0.5, Gain.Power(0.2, 2), seed))]),
        ("a gain in the objective's units", "free of the objective's units", () => MethodLaws.FreeOfObjectiveUnits(Spsa)),
        ("one measurement with no baseline", "objective's level", () => MethodLaws.FreeOfObjectiveUnits((f, x, seed) =>
            Methods.OneMeasurement(f, x, 0.5, Gain.Power(1, 1, 200), Perturbation.Bernoulli(seed)))),
        ("a method that holds its first variable", "variables' order", () => MethodLaws.FreeOfObjectiveUnits((f, x, seed) =>
            Spsa(f, x, seed).Project(moved => Vec.Concat(x[..1], moved[1..])))),
        ("one gain for all the variables' units", "each variable's units", () => MethodLaws.FreeOfVariableUnits(Spsa)),
        ("a method that shrinks towards zero", "variables' origin", () => MethodLaws.FreeOfVariableUnits((f, x, seed) =>
            Spsa(f, x, seed).Project(moved => 0.99 * moved))),
        ("a radius that stops falling late in a run", "a method follows", () => TwoSided((one, x) =>
            Methods.Spsa(one.OracleOf(), x, Gain.From(n => one.C(Math.Min(n, 200))), one.GivenGain, one.Seed))),
        ("SPSA that never gives up", "a method follows", () => TwoSided((one, x) => Loop.From(x, iterates => iterates
            .Perturb(Perturbation.Bernoulli(one.Seed))
            .ProbeBothSides(one.GivenRadius)
            .Measure(one.OracleOf())
            .Estimate()
            .SkipFailures()
            .Descend(one.GivenGain)))),
        ("a calibration for twice the steps", "hand rules", () =>
            [CalibrationLaws.HandRules((f, x, steps, first, seed) => Calibration.Measure(f, x, 2 * steps, first, seed))]),
        ("a player who reads the other's payoffs", "best reply", () =>
            GameLaws.FictitiousPlay((mine, _, seed) => Methods.FictitiousPlay(mine, mine, seed))),
        ("a player who reads the other's payoffs", "zero-sum", () =>
            GameLaws.FictitiousPlay((mine, _, seed) => Methods.FictitiousPlay(mine, mine, seed))),
        ("ties that go to the last move", "by lot", () =>
            GameLaws.FictitiousPlay((mine, theirs, seed) => Methods.FictitiousPlay(FavouringLaterRows(mine), theirs, seed))),
        ("a phase that is a step late", "begins when it may", () =>
            PlantLaws.Timetable(Timing.Fixed(4, 2), PlantLaws.AtPhase(4, 1))),
        ("a phase that never moves", "declared chances", () =>
            PlantLaws.Timetable(Timing.Fixed(4, 1), PlantLaws.AnywhereInWindow(4))),
        ("an experimenter that descends", "experimenters follow", () =>
            [PlantLaws.Follows((f, x, c, a, timing) => Methods.DistributedKieferWolfowitz(f.Negated(), x, c, a, timing))]),
    ];

    private static IObservable<Iterate> Spsa(Oracle f, Vec start, Seed seed) => Methods.Spsa(f, start, 0.5, Falling, seed);

    private static Law[] TwoSided(Func<RecursionCase, Vec, IObservable<Iterate>> method) =>
        [MethodRecursions.Follows(method, MethodRecursions.TwoSided)];

    private static Matrix<double> FavouringLaterRows(Matrix<double> payoffs) =>
        payoffs.MapIndexed((row, _, payoff) => payoff + (1e-12 * row), Zeros.Include);
}
