using System.Runtime.CompilerServices;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Asks the oracle for its value at each point of the probe, in order.</summary>
    public static IObservable<Measurement> Measure(this IObservable<Probe> probes, Oracle oracle) =>
        FusedSelect<Probe>.Select<Measurement, MeasureStep>(probes, new(Require.NotNull(oracle)));

    /// <summary>Asks a function for its value at each point of the probe, in order.</summary>
    public static IObservable<Measurement> Measure(this IObservable<Probe> probes, Func<Vec, double> objective) =>
        probes.Measure(Oracle.From(objective));

    private readonly struct MeasureStep(Oracle oracle) : IFusedStep<Probe, Measurement>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Measurement Apply(in Probe probe, Arena arena)
        {
            var along = probe.Direction;
            var (d, step) = (along.At.X.Length, along.At.Step + 1);
            var values = Values(oracle, probe.Points, probe.Count, d, step, probe.Stencil, along.Count, probe.Design, arena);
            return new(probe, values);
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static Vec Values(
            Oracle oracle, Vec points, int count, int d, long step, Stencil stencil, int directions, Design? design, Arena arena)
        {
            var values = arena.Allocate(count, out var into);
            for (var i = 0; i < into.Length; i++)
            {
                var group = Probe.Group(i, stencil, directions, design);
                into[i] = oracle.Measure(new(points.Slice(i * d, d), step, i, group));
            }

            return values;
        }
    }
}
