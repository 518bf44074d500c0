using System.Runtime.CompilerServices;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Probes x ± cξ: two evaluations, with a bias of order c² (Spall, 1992).</summary>
    public static IObservable<Probe> ProbeBothSides(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt(Stencil.BothSides, radius);

    /// <summary>Probes x + cξ and x. A batch shares the measurement at x.</summary>
    public static IObservable<Probe> ProbeOneSide(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt(Stencil.OneSide, radius);

    /// <summary>Probes only x + cξ: one evaluation, with a variance of order f²/c² (Spall, 1997).</summary>
    public static IObservable<Probe> ProbeOnce(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt(Stencil.Once, radius);

    private static IObservable<Probe> ProbeAt(this IObservable<Direction> directions, Stencil stencil, Radius radius) => !Require.NotNull(radius).IsAuto
        ? FusedSelect<Direction>.Select<Probe, ProbeStep>(directions, new(radius, stencil))
        : directions.Remembering<Direction, Probe>(() =>
        {
            double? size = null;
            return along => new(along, Axis.FirstRadius * (size ??= AdaptiveGain.SizeOf(along.At.X)) * Math.Pow(along.At.Step + 1, -0.2), stencil);
        });

    private readonly struct ProbeStep(Radius radius, Stencil stencil) : IFusedStep<Direction, Probe>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Probe Apply(in Direction direction, Arena arena) => new(direction, radius[direction.At], stencil, arena);
    }
}
