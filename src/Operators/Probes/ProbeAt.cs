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

    private static IObservable<Probe> ProbeAt(this IObservable<Direction> directions, Stencil stencil, Radius radius)
    {
        if (!Require.NotNull(radius).IsAuto)
        {
            return FusedSelect<Direction>.Select<Probe, ProbeStep>(directions, new(radius, stencil));
        }

        return directions
            .Scan(default(ShrinkingRadius), (state, along) => state.After(along))
            .Select(state => new Probe(state.Along, state.Value, stencil));
    }

    /// <summary>The automatic radius, where nothing tunes it: c = c₁·n^−0.2, with c₁ a share of the start's size.</summary>
    private readonly record struct ShrinkingRadius(double? First, Direction Along)
    {
        private const double Decay = 0.2;

        public double Value => First.GetValueOrDefault() * Math.Pow(Along.At.Step + 1, -Decay);

        public ShrinkingRadius After(Direction along) =>
            new(First ?? (Axis.FirstRadius * AdaptiveGain.SizeOf(along.At.X)), along);
    }

    private readonly struct ProbeStep(Radius radius, Stencil stencil) : IFusedStep<Direction, Probe>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Probe Apply(in Direction direction, Arena arena) => new(direction, radius[direction.At], stencil, arena);
    }
}
