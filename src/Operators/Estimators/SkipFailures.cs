using System.Runtime.CompilerServices;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Replaces an estimate that is not finite by zero, so that a failure costs one step, not the run.</summary>
    /// <remarks>It counts them in the iterate's <see cref="Iterate.Failed"/>.</remarks>
    public static IObservable<Gradient> SkipFailures(this IObservable<Gradient> gradients) =>
        gradients.SkipFailures(int.MaxValue);

    /// <summary>The same, but after so many in a row it lets the next through.</summary>
    /// <remarks>A run that is stuck or has overflowed then ends as NaN.</remarks>
    public static IObservable<Gradient> SkipFailures(this IObservable<Gradient> gradients, int mostInARow) =>
        FusedSelect<Gradient>.Select<Gradient, SkipFailuresStep>(gradients, new((int)Require.AtLeast(mostInARow, 1)));

    private readonly struct SkipFailuresStep(int mostInARow) : IFusedStep<Gradient, Gradient>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Gradient Apply(in Gradient g, Arena arena)
        {
            var (at, value) = (g.At, g.Lazy);
            var (failed, inARow) = (at.Failed, 0);
            if (!IsFinite(value))
            {
                var skips = at.FailedInARow < mostInARow || mostInARow == int.MaxValue;
                value = skips ? new(Vec.Repeat(0, value.Length)) : value;
                (failed, inARow) = (OneMore(failed), OneMore(at.FailedInARow));
            }

            return new()
            {
                At = new(at.X, at.Step) { Failed = failed, FailedInARow = inARow },
                Lazy = value,
                Curvature = g.Curvature,
            };
        }

        private static int OneMore(int count) => count == int.MaxValue ? count : count + 1;

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static bool IsFinite(LazyVec value) => value.IsFinite;
    }
}
