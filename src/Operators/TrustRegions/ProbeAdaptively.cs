namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Probes both sides of each iterate as the last model asked, and moves to where the new model says.</summary>
    /// <remarks>
    /// It is the feedback path of a model-based method (Conn, Scheinberg and Vicente, 2009): the stages inside set the next
    /// probe's radius and shape, and may add a few points to it. About one evaluation in nine goes on checking the model.
    /// All points of a probe share one seed.
    /// </remarks>
    /// <param name="directions">Best those of <see cref="Perturbation.Orthogonal"/>, in batches that divide its cycle.</param>
    /// <param name="model">Stages that measure each probe, make a <see cref="LocalModel"/> of it, and choose a step.</param>
    /// <param name="radius">
    /// The first radius. The stages take a change of 1 in each coordinate to be large but not absurd.
    /// </param>
    public static IObservable<Iterate> ProbeAdaptively(
        this IObservable<Direction> directions,
        Func<IObservable<Probe>, IObservable<LocalModel>> model,
        double radius = Axis.FirstRadius)
    {
        Require.NotNull(directions);
        Require.NotNull(model);
        return directions.ProbeAdaptively(ProbePlan.First(Require.Positive(radius)), model);
    }

    internal static IObservable<Iterate> ProbeAdaptively(
        this IObservable<Direction> directions, ProbePlan first, Func<IObservable<Probe>, IObservable<LocalModel>> model) =>
        directions
            .WithFeedback(
                new ProbePlanner(first),
                ask: (planner, drawn) => planner.Ask(drawn),
                stages: model,
                told: (planner, fitted) => planner.Told(fitted))
            .Select(fitted => fitted.At.Next(fitted.Next));
}

/// <summary>What <c>ProbeAdaptively</c> remembers.</summary>
/// <param name="Plan">What the newest model asked for.</param>
internal sealed record ProbePlanner(ProbePlan Plan)
{
    private CheckSchedule Schedule { get; init; }

    private double SignalToNoise { get; init; } = double.PositiveInfinity;

    public (ProbePlanner Next, Probe Probe) Ask(Direction drawn)
    {
        var design = Design.Of(Plan, drawn);
        var probe = design.Probe();
        var schedule = Schedule.After(probe.Count, SignalToNoise);
        var marked = schedule.IsDue ? probe with { Design = design with { NextCheck = schedule.NoisePair } } : probe;
        return (this with { Schedule = schedule }, marked);
    }

    public ProbePlanner Told(LocalModel model) => this with { Plan = model.Plan, SignalToNoise = model.SignalToNoise };
}
