namespace Spsa.Rx;

public static partial class Stages
{
    // The standard errors at which a difference is believed. The stages test often, so two would too often be chance.
    private const double Clear = 3;

    /// <summary>Probes both sides of each iterate as the last model asked, and moves to where the new model says.</summary>
    /// <remarks>
    /// It is the feedback path of a model-based method (Conn, Scheinberg and Vicente, 2009): the stages inside set the next
    /// probe's radius and shape, and may add a few points to it. All points of a probe share one seed.
    /// </remarks>
    /// <param name="directions">Best those of <see cref="Perturbation.Orthogonal"/>, in batches that divide its cycle.</param>
    /// <param name="model">Stages that measure each probe, call <c>FitModel</c>, and choose a step.</param>
    /// <param name="radius">The first radius. The stages take a change of 1 in each coordinate to be large but not absurd.</param>
    public static IObservable<Iterate> ProbeAdaptively(
        this IObservable<Direction> directions, Func<IObservable<Probe>, IObservable<LocalModel>> model, double radius = Axis.FirstRadius)
    {
        Require.NotNull(directions);
        Require.NotNull(model);
        return directions.ProbeAdaptively(ProbePlan.First(Require.Positive(radius)), model);
    }

    internal static IObservable<Iterate> ProbeAdaptively(
        this IObservable<Direction> directions, ProbePlan first, Func<IObservable<Probe>, IObservable<LocalModel>> model)
    {
        return Observable.Defer(() =>
        {
            var plan = first;
            return model(directions.Select(drawn => Design.Of(plan, drawn).Probe())).Select(fitted =>
            {
                plan = fitted.Plan;
                return fitted.At.Next(fitted.Next);
            });
        });
    }
}
