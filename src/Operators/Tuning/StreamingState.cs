namespace Spsa.Rx;

/// <summary>The states of <see cref="Tuner.Pipeline"/>'s stages, side by side, where there are no bounds.</summary>
/// <param name="Source">The directions.</param>
/// <param name="Pairs">How many of them a probe takes.</param>
/// <param name="At">The newest iterate.</param>
internal sealed record StreamingState(Perturbation Source, int Pairs, Iterate At)
{
    /// <summary>The average of the iterates since they settled.</summary>
    public Vec Answer { get; private init; } = At.X;

    private ProbePlanner Planner { get; init; } = new(ProbePlan.First(Axis.FirstRadius));

    private Winsorizer Taming { get; init; } = new(new());

    private ModelFit Fit { get; init; } = new(new());

    private QuasiNewton Curvature { get; init; } = new(new());

    private TrustRegion Trust { get; init; } = new(Box.Everywhere(At.X.Length), new());

    private RadiusRule Radius { get; init; } = new(new());

    private TailAverage Tail { get; init; } = new(Bounds: null);

    public (StreamingState Next, Probe Probe) Ask()
    {
        var (planner, probe) = Planner.Ask(Observable.Return(At).Perturb(Source, Pairs).Wait());
        return (this with { Planner = planner }, probe);
    }

    public StreamingState Told(Measurement measured)
    {
        var (taming, tamed) = Taming.After(measured);
        var (fit, fitted) = Fit.After(tamed);
        var (curvature, shaped) = Curvature.After(fitted);
        var (trust, stepped) = Trust.After(shaped);
        var (radius, model) = Radius.After(stepped);
        var at = model.At.Next(model.Next);
        var (tail, average) = Tail.After(at);
        return this with
        {
            At = at,
            Answer = average.X,
            Planner = Planner.Told(model),
            Taming = taming,
            Fit = fit,
            Curvature = curvature,
            Trust = trust,
            Radius = radius,
            Tail = tail,
        };
    }
}
