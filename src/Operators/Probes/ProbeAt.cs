namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Probes x ± cξ: two evaluations, with a bias of order c² (Spall, 1992).</summary>
    public static IObservable<Probe> ProbeBothSides(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt(radius, Stencil.BothSides);

    /// <summary>Probes x + cξ and x. A batch shares the measurement at x.</summary>
    public static IObservable<Probe> ProbeOneSide(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt(radius, Stencil.OneSide);

    /// <summary>Probes only x + cξ: one evaluation, with a variance of order f²/c² (Spall, 1997).</summary>
    public static IObservable<Probe> ProbeOnce(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt(radius, Stencil.Once);

    private static IObservable<Probe> ProbeAt(this IObservable<Direction> directions, Radius radius, Stencil stencil)
    {
        Require.NotNull(radius);
        return directions.Select(direction => new Probe(direction, radius[direction.At], stencil));
    }
}
