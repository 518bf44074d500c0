using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong operators, each with a part of the name of a law that must catch it.</summary>
internal static class EstimatorFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("an estimator that caps its radius at 1", "order c²", () =>
            Pairs((iterates, source, c, f) => TwoSided(iterates, source, Math.Min(c, 1), f))),
        ("an estimator that fades in late steps", "unbiased on quadratics", () => Pairs((iterates, source, c, f) =>
            TwoSided(iterates, source, c, f).Select(g => g.At.Step > 1000 ? g with { Value = g.Value / 2 } : g))),
        ("an estimator that keeps probing its first point", "follow the iterate", () => Pairs((iterates, source, c, f) =>
            TwoSided(iterates.Scan((first, at) => at with { X = first.X }), source, c, f))),
        ("an estimator that leaves out coordinates beyond 64", "many dimensions", () => Pairs((iterates, source, c, f) =>
            TwoSided(iterates, source, c, f).Select(g => g with { Value = [.. g.Value.Select((v, i) => i < 64 ? v : 0)] }))),
        ("a batch of at most 4", "nth run of draws", () =>
            [ProbeLayoutLaws.Draws((iterates, source, batch) => iterates.Perturb(source, Math.Min(batch, 4)))]),
        ("axes that are declared as signs", "are the axes", () => [ProbeLayoutLaws.Axes(iterates =>
            iterates.PerturbEachAxis().Select(along => new Direction(along.At, along.Value, 1)))]),
        ("a radius read a step late", "points of its stencil", () => ProbeLayoutLaws.Stage(
            (directions, c) => directions.ProbeBothSides(Radius.From(at => c[at.Next(at.X)])), Stencil.BothSides)),
        ("one side laid out as pairs", "points of a difference", () =>
            ProbeLayoutLaws.Stage(Stages.ProbeBothSides, Stencil.OneSide)),
        ("listed points that are rebuilt from their directions", "exactly its points", () =>
            [ProbeLayoutLaws.Listed((at, points) => new(Probe.Of(at, points).Direction, 1, Stencil.Once))]),
        ("a schedule that stays at its first radius", "oblivious radius", () =>
            [ProbeRadiusLaws.Oblivious(number => number, gain => gain[1])]),
        ("a function that is not told the step", "function of the iterate", () =>
            [ProbeRadiusLaws.Function(radius => Radius.From(at => radius(at with { Step = 0 })))]),
        ("a spread that is not squared", "with the distance", () =>
            [ProbeRadiusLaws.Active((scale, centre, spread) => Radius.Active(scale, centre, Math.Sqrt(spread)))]),
        ("a floor that is ignored", "with the value", () =>
            [ProbeRadiusLaws.ActiveByValue((scale, objective, _) => Radius.ActiveByValue(scale, objective, 0))]),
        ("an automatic radius that ignores the start", "untuned radius", () =>
            [ProbeRadiusLaws.Automatic(directions => directions.ProbeOnce(Gain.Power(0.3, 0.2)))]),
        ("a least radius that is ignored", "narrows with the room", () => KeepInsideLaws.Of(WithoutLeast)),
        ("a least radius that is ignored", "diagonal metric", () => KeepInsideLaws.Of(WithoutLeast)),
        ("a least radius that is ignored", "still gives the gradient", () => KeepInsideLaws.Of(WithoutLeast)),
        ("a slanting probe that is narrowed axis by axis", "within its ellipsoid", () => KeepInsideLaws.Of(WithoutDesign)),
        ("a probe that forgets what the model asked", "presses on a bound", () => KeepInsideLaws.Of(WithoutDesign)),
        ("a failure that is measured as 0", "measured once", () => [MeasuringLaws.Values((probes, oracle) =>
            probes.Measure(oracle).Select(one => one with { Values = one.Values.Map(y => double.IsNaN(y) ? 0 : y) }))]),
        ("duels that ignore the run's seed", "costs one duel", () =>
            [MeasuringLaws.Duels((probes, duel, _) => probes.MeasureDuels(duel, 1))]),
        ("a given radius that is tuned all the same", "is kept to", () =>
            MeasuringLaws.Adaptive((directions, oracle, _) => directions.MeasureAdaptively(oracle, Radius.Auto))),
        ("an automatic radius that is never tuned", "removes the bias", () =>
            MeasuringLaws.Adaptive((directions, oracle, _) => directions.MeasureAdaptively(oracle, 0.1))),
        ("a search that measures other pairs", "cuts short", () => [MeasuringLaws.CutByBudget((probes, search) =>
            probes.Select(probe => new Probe(probe.Direction, 2 * probe.Radius, Stencil.BothSides)).Measure(search))]),
        ("exploring as if no gain were automatic", "explores as", () => [MeasuringLaws.Explore(
            (iterates, oracle, radius, _, exploration, seed) => iterates.Explore(oracle, radius, 0.1, exploration, seed))]),
        ("an estimate that takes every variance for 1", "mean of slope", () => [EstimateFormulaLaws.Slopes(measurements =>
            measurements.Zip(measurements.Estimate(), (one, g) => g with { Value = one.Probe.Direction.Variance * g.Value }))]),
        ("a memory that is wiped every 20 steps", "remembered gradient", () =>
            [EstimateFormulaLaws.Memory(measurements => measurements.Window(20).SelectMany(Stages.EstimateWithMemory))]),
        ("a baseline whose rate is capped", "running mean of earlier", () =>
            [EstimateFormulaLaws.Baseline((measurements, rate) => measurements.SubtractBaseline(rate.Capped(0.5)))]),
        ("a stage that makes its gradients anew", "reaches the automatic gain", () => [EstimateFormulaLaws.KeepsCurvature(
            measurements => measurements.Estimate().Select(g => new Gradient(g.At, g.Value)))]),
        ("a sum in place of a mean", "full batch", () => [GradientStageLaws.Average((gradients, count) =>
            gradients.AverageEstimates(count).Select(g => g with { Value = count * g.Value }))]),
        ("one failure too many is skipped", "counted and skipped", () =>
            [GradientStageLaws.Skip((gradients, limit) => gradients.SkipFailures(limit + 1 ?? int.MaxValue))]),
        ("one seed for every step", "field is read", () =>
            [GradientStageLaws.Observe((iterates, field, seed) => iterates.Select(at => new Gradient(at, field(at.X, seed))))]),
        ("a block that always starts at 0", "own coordinates", () =>
            [GradientStageLaws.Only((gradients, block) => gradients.Only(block with { Start = 0 }), Stages.Only)]),
        ("a Hessian that is forgotten every 10 steps", "damped mean Hessian", () => NewtonStepLaws.Of((measurements, f, source) =>
            measurements.Window(10).SelectMany(some => some.EstimateNewtonStep(f, source)))),
        ("a steep gradient that is never shortened", "not taken for curvature", () => NewtonStepLaws.Of(FirstOrder)),
        ("no Hessian", "faint curvature", () => NewtonStepLaws.Of(FirstOrder)),
    ];

    private static IReadOnlyList<Law> Pairs(Estimator estimator) => EstimatorLaws.Of(estimator, _ => 2);

    private static IObservable<Gradient> TwoSided(IObservable<Iterate> iterates, Perturbation source, double c, Oracle f) =>
        iterates.Perturb(source).ProbeBothSides(c).Measure(f).Estimate();

    private static IObservable<Gradient> FirstOrder(IObservable<Measurement> measurements, Oracle f, Perturbation source) =>
        measurements.Estimate();

    private static IObservable<Probe> WithoutLeast(IObservable<Probe> probes, Box box, Vec least) => probes.KeepInside(box);

    private static IObservable<Probe> WithoutDesign(IObservable<Probe> probes, Box box, Vec least) =>
        probes.Select(probe => new Probe(probe.Direction, probe.Radius, probe.Stencil)).KeepInside(box, least);
}
