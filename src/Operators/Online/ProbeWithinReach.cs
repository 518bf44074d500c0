namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>
    /// Probes about each setting at the radius that the last model asked for, and moves to where the new one says.
    /// </summary>
    /// <remarks>
    /// Whatever the stages inside ask for, no probe and no move leaves the reach or the bounds. The order of the points is
    /// x + v, x − v, x, x − v, x + v, in which a steady ramp cancels. A setting that takes steps is probed by whole ones, in only
    /// some rounds if its radius is less.
    /// </remarks>
    /// <param name="directions">One direction for each iterate, best from <see cref="Perturbation.Orthogonal"/>.</param>
    /// <param name="options">The reach and the bounds.</param>
    /// <param name="model">Stages that measure each probe, make an <see cref="OnlineModel"/> of it, and choose a step.</param>
    public static IObservable<Iterate> ProbeWithinReach(
        this IObservable<Direction> directions, OnlineOptions options, Func<IObservable<Probe>, IObservable<OnlineModel>> model)
    {
        var limits = new ReachLimits(Require.NotNull(options));
        return Require.NotNull(directions)
            .WithFeedback(
                ReachLimits.FirstShare * options.Reach,
                ask: (radius, along) => (radius, limits.Probe(along, radius)),
                stages: Require.NotNull(model),
                told: (radius, fitted) => fitted.Radius.Length > 0 ? fitted.Radius : radius)
            .Select(fitted => fitted.At.Next(limits.Allowed(fitted.At.X, fitted.Next)));
    }

    /// <summary>Each iterate as it is applied: within the bounds, and at the nearest step where a setting takes steps.</summary>
    public static IObservable<Iterate> AsApplied(this IObservable<Iterate> iterates, OnlineOptions options)
    {
        var limits = new ReachLimits(Require.NotNull(options));
        return Require.NotNull(iterates).Select(at => at with { X = limits.Applied(at.X) });
    }
}
