using System.Runtime.CompilerServices;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Probes x ± cξ: two evaluations, with a bias of order c² (Spall, 1992).</summary>
    public static IObservable<Probe> ProbeBothSides(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt<BothSides>(radius);

    /// <summary>Probes x + cξ and x. A batch shares the measurement at x.</summary>
    public static IObservable<Probe> ProbeOneSide(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt<OneSide>(radius);

    /// <summary>Probes only x + cξ: one evaluation, with a variance of order f²/c² (Spall, 1997).</summary>
    public static IObservable<Probe> ProbeOnce(this IObservable<Direction> directions, Radius radius) =>
        directions.ProbeAt<OnePointStencil>(radius);

    private static IObservable<Probe> ProbeAt<TStencil>(this IObservable<Direction> directions, Radius radius)
        where TStencil : struct, IStepSetting<Stencil> => !Require.NotNull(radius).IsAuto
        ? FusedSelect<Direction>.Select<Probe, ProbeStep<TStencil>>(directions, new(radius))
        : directions.Remembering<Direction, Probe>(() =>
        {
            double? size = null;
            return along => new(along, Axis.FirstRadius * (size ??= AdaptiveGain.SizeOf(along.At.X)) * Math.Pow(along.At.Step + 1, -0.2), default(TStencil).Value);
        });

    private readonly struct ProbeStep<TStencil>(Radius radius) : IFusedStep<Direction, Probe>
        where TStencil : struct, IStepSetting<Stencil>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Probe Apply(in Direction direction, Arena arena) => new(direction, radius[direction.At], default(TStencil).Value, arena);
    }

    private readonly struct BothSides : IStepSetting<Stencil>
    {
        public Stencil Value => Stencil.BothSides;
    }

    private readonly struct OneSide : IStepSetting<Stencil>
    {
        public Stencil Value => Stencil.OneSide;
    }

    private readonly struct OnePointStencil : IStepSetting<Stencil>
    {
        public Stencil Value => Stencil.Once;
    }
}
