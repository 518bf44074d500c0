using System.Runtime.CompilerServices;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Replaces an estimate that is not finite by zero, so that a failed measurement costs one step, not the run.</summary>
    /// <remarks>It counts them in the iterate's <see cref="Iterate.Failed"/>.</remarks>
    public static IObservable<Gradient> SkipFailures(this IObservable<Gradient> gradients) => gradients.SkipFailures(int.MaxValue);

    /// <summary>The same, but after so many in a row it lets the next through, so that a run that is stuck or has overflowed ends as NaN.</summary>
    public static IObservable<Gradient> SkipFailures(this IObservable<Gradient> gradients, int mostInARow) =>
        FusedSelect<Gradient>.Select<Gradient, SkipFailuresStep>(gradients, new((int)Require.AtLeast(mostInARow, 1)));

    private readonly struct SkipFailuresStep(int mostInARow) : IFusedStep<Gradient, Gradient>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Gradient Apply(in Gradient g, Arena arena) => g.Value.IsFinite ? g with { At = g.At with { FailedInARow = 0 } } : Skipped(g, mostInARow);

        private static Gradient Skipped(Gradient g, int most) => new(
            g.At with { Failed = int.CreateSaturating(g.At.Failed + 1L), FailedInARow = int.CreateSaturating(g.At.FailedInARow + 1L) },
            g.At.FailedInARow < most || most == int.MaxValue ? Vec.Repeat(0, g.Value.Length) : g.Value)
        { Curvature = g.Curvature };
    }
}
