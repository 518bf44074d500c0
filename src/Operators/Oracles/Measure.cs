using System.Runtime.CompilerServices;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Asks the oracle for its value at each point of the probe, in order.</summary>
    public static IObservable<Measurement> Measure(this IObservable<Probe> probes, Oracle oracle) =>
        FusedSelect<Probe>.Select<Measurement, MeasureStep>(probes, new(Require.NotNull(oracle)));

    /// <summary>Asks a function for its value at each point of the probe, in order.</summary>
    public static IObservable<Measurement> Measure(this IObservable<Probe> probes, Func<Vec, double> objective) => probes.Measure(Oracle.From(objective));

    private readonly struct MeasureStep(Oracle oracle) : IFusedStep<Probe, Measurement>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Measurement Apply(in Probe probe, Arena arena) =>
            new(probe, Values(oracle, probe.Points, probe.Count, probe.Direction.At.X.Length, probe.Direction.At.Step, probe.Stencil, probe.Direction.Count, probe.Design, arena));

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static Vec Values(Oracle oracle, Vec points, int count, int d, long step, Stencil stencil, int directions, Design? design, Arena arena)
        {
            var values = arena.Allocate(count, out var into);
            for (var i = 0; i < into.Length; i++)
            {
                into[i] = Ask(oracle, new(points.Slice(i * d, d), step + 1, i, Probe.Group(i, stencil, directions, design)));
            }

            return values;
        }

        // Inlined here, an objective's loops would run short of registers.
        [MethodImpl(MethodImplOptions.NoInlining)]
        private static double Ask(Oracle oracle, in Trial trial) => oracle.Measure(trial);
    }
}
