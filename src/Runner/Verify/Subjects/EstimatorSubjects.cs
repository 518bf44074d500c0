using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in probes and estimators, with their laws.</summary>
internal static class EstimatorSubjects
{
    private delegate IObservable<Probe> Probing(IObservable<Direction> directions, Radius radius);

    public static IEnumerable<Subject> All() => [.. Probes(), .. Radii(), .. Measuring(), .. Estimators()];

    private static IEnumerable<Subject> Probes()
    {
        static IEnumerable<Law> Single(Probing probe, int evaluations, Stencil stencil) =>
        [
            .. EstimatorLaws.Of(By(probe, batch: 1), _ => evaluations),
            EstimatorLaws.Variance(By(probe, batch: 1), stencil),
            .. ProbeLayoutLaws.Stage(probe.Invoke, stencil),
        ];
        static Estimator By(Probing probe, int batch) =>
            (iterates, source, c, f) => probe(iterates.Perturb(source, batch), c).Measure(f).Estimate();
        Estimator eachAxis = (iterates, _, c, f) => iterates.PerturbEachAxis().ProbeBothSides(c).Measure(f).Estimate();
        return
        [
            new("Perturb", [ProbeLayoutLaws.Draws(Stages.Perturb)], "Stages.Perturb"),
            new("ProbeBothSides", Single(Stages.ProbeBothSides, 2, Stencil.BothSides), "Stages.ProbeBothSides"),
            new("ProbeOneSide", Single(Stages.ProbeOneSide, 2, Stencil.OneSide), "Stages.ProbeOneSide"),
            new("ProbeOnce", Single(Stages.ProbeOnce, 1, Stencil.Once), "Stages.ProbeOnce"),
            new("a batch of 3 pairs", EstimatorLaws.Of(By(Stages.ProbeBothSides, batch: 3), _ => 6)),
            new("a one-sided batch of 3", EstimatorLaws.Of(By(Stages.ProbeOneSide, batch: 3), _ => 4)),
            new("PerturbEachAxis",
                [.. EstimatorLaws.Of(eachAxis, d => 2 * d), ProbeLayoutLaws.Axes(Stages.PerturbEachAxis)],
                "Stages.PerturbEachAxis"),
            new("Probe", ProbeLayoutLaws.Constructor((along, c, stencil, extra) => new(along, c, stencil, extra))),
            new("Probe.Of", [ProbeLayoutLaws.Listed(Probe.Of)]),
            new("KeepInside, in any box and metric", KeepInsideLaws.Of(Stages.KeepInside), "Stages.KeepInside"),
        ];
    }

    private static IEnumerable<Subject> Radii() =>
    [
        new("a number or a gain as a Radius", [ProbeRadiusLaws.Oblivious(number => number, gain => gain)]),
        new("Radius.From", [ProbeRadiusLaws.Function(Radius.From)], "Radius.From"),
        new("Radius.Active", [ProbeRadiusLaws.Active(Radius.Active)], "Radius.Active"),
        new("Radius.ActiveByValue", [ProbeRadiusLaws.ActiveByValue(Radius.ActiveByValue)], "Radius.ActiveByValue"),
        new("Radius.Auto", [ProbeRadiusLaws.Automatic(directions => directions.ProbeBothSides(Radius.Auto))], "Radius.Auto"),
        new("Gain.Auto as a Radius", [ProbeRadiusLaws.Automatic(directions => directions.ProbeOnce(Gain.Auto))]),
    ];

    private static IEnumerable<Subject> Measuring()
    {
        static IObservable<Measurement> Asynchronously(IObservable<Probe> probes, Oracle oracle) =>
            probes.Measure((trial, _) => Task.FromResult(oracle.Measure(trial)));
        var sampledDuels = EstimatorLaws.Duels(Stages.MeasureDuels).Select(law => law.WithCost(5));
        return
        [
            new("Measure", [MeasuringLaws.Values(Stages.Measure)], "Stages.Measure"),
            new("Measure, by tasks", [MeasuringLaws.Values(Asynchronously).WithCost(4)]),
            new("Measure, by a search", [MeasuringLaws.CutByBudget(Stages.Measure)]),
            ReadingLaws.Subject,
            new("MeasureDuels", [.. sampledDuels, MeasuringLaws.Duels(Stages.MeasureDuels)], "Stages.MeasureDuels"),
            new("MeasureAdaptively", MeasuringLaws.Adaptive(Stages.MeasureAdaptively), "Stages.MeasureAdaptively"),
            new("Explore", [MeasuringLaws.Explore(Stages.Explore)], "Stages.Explore"),
        ];
    }

    private static IEnumerable<Subject> Estimators()
    {
        static IObservable<Gradient> Skip(IObservable<Gradient> gradients, int? limit) =>
            limit is { } most ? gradients.SkipFailures(most) : gradients.SkipFailures();
        static IObservable<Gradient> Whole(Gradient g) => Observable.Return(g).Only(new(0, g.Value.Length));
        static Law KeepsCurvature(Func<IObservable<Gradient>, IObservable<Gradient>> stage) =>
            EstimateFormulaLaws.KeepsCurvature(measurements => stage(measurements.Estimate()));
        return
        [
            new("Estimate", [EstimateFormulaLaws.Slopes(Stages.Estimate)], "Stages.Estimate"),
            new("EstimateWithMemory",
                [
                    EstimateFormulaLaws.Memory(Stages.EstimateWithMemory),
                    EstimateFormulaLaws.KeepsCurvature(Stages.EstimateWithMemory),
                ],
                "Stages.EstimateWithMemory"),
            new("EstimateNewtonStep", NewtonStepLaws.Of(Stages.EstimateNewtonStep), "Stages.EstimateNewtonStep"),
            new("AverageEstimates",
                [GradientStageLaws.Average(Stages.AverageEstimates), KeepsCurvature(gradients => gradients.AverageEstimates(2))],
                "Stages.AverageEstimates"),
            new("SubtractBaseline", [EstimateFormulaLaws.Baseline(Stages.SubtractBaseline)], "Stages.SubtractBaseline"),
            new("SkipFailures", [GradientStageLaws.Skip(Skip), KeepsCurvature(Stages.SkipFailures)], "Stages.SkipFailures"),
            new("Observe", [GradientStageLaws.Observe(Stages.Observe)], "Stages.Observe"),
            new("Only",
                [GradientStageLaws.Only(Stages.Only, Stages.Only), KeepsCurvature(gradients => gradients.Select(Whole).Concat())],
                "Stages.Only"),
        ];
    }
}
