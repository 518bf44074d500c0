namespace Spsa.Rx;

public readonly partial struct Tuner
{
    /// <summary>
    /// The default: <see cref="SurrogatePipeline"/> while that pays, and then <see cref="Pipeline"/> from where it ended.
    /// </summary>
    public static IObservable<Iterate> Auto(SearchContext search) =>
        Handover.Pays(Require.NotNull(search))
            ? SurrogatePipeline(search)
                .TakeUntil(_ => !Handover.Pays(search))
                .Concat(Observable.Defer(() => AfterSurrogate(search)))
            : Pipeline(search);

    /// <summary>The method that remembers: one model of the evaluations chooses each step and each probe.</summary>
    public static IObservable<Iterate> SurrogatePipeline(SearchContext search) => Require.NotNull(search)
        .Loop(iterates => iterates
            .ProbeWhereUnsure(search.Domain, search.Seed, known: search.History, model: probes => probes
                .Measure(search)
                .Remember(search)
                .FitSurrogate(search.Domain, robust: search.TameOutliers)
                .StepToBest()
                .ReportTo(search)));

    /// <summary>
    /// The streaming method, whose cost is linear. To change a stage, copy it into <see cref="OptimizeOptions.Pipeline"/>.
    /// </summary>
    public static IObservable<Iterate> Pipeline(SearchContext search) =>
        Streaming(search, Handover.None(Require.NotNull(search)));

    // The surrogate's answer gives way to the pairs' as they catch up with it: by half when they have measured as much.
    private static IObservable<Iterate> AfterSurrogate(SearchContext search)
    {
        if (search.Domain.Ordered.Length == 0)
        {
            return Observable.Empty<Iterate>();
        }

        if (search.Surrogate is not { Process: not null } last)
        {
            return Pipeline(search);
        }

        double Share() => Math.Max(0, 1 - ((search.History.Total - last.History.Total) / (2.0 * last.History.Total)));
        return Streaming(search, Handover.From(last, search.TameOutliers))
            .Select(at => at with { X = at.X.AddScaled(Share(), last.Next - at.X) });
    }

    private static IObservable<Iterate> Streaming(SearchContext search, Handover from) => search
        .Loop(from.Start, iterates => iterates
            .Perturb(Perturbation.Orthogonal(search.Seed), search.Pairs)
            .ProbeAdaptively(from.Plan, probes => probes
                .KeepInside(from.Bounds, from.MinRadius)
                .Measure(search)
                .WeighRequirements(search)
                .TameOutliers(search)
                .FitModel()
                .LearnCurvature()
                .StepWithinTrust(from.Bounds, robust: search.TameOutliers)
                .TuneRadius()
                .ReportTo(search)))
        .AverageTail(from.Bounds);
}
