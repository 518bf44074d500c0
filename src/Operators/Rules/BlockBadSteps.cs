namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Measures each new iterate, and stays put if y(new) fails or is above y(last) + tolerance.</summary>
    /// <remarks>
    /// This is Spall's blocking. It costs one evaluation a step, and one at the start. Under noise, allow about twice its
    /// standard deviation.
    /// </remarks>
    /// <param name="iterates">The iterates that a rule proposes, inside the loop.</param>
    /// <param name="oracle">The objective.</param>
    /// <param name="start">The loop's start.</param>
    /// <param name="tolerance">The rise that is let through.</param>
    public static IObservable<Iterate> BlockBadSteps(
        this IObservable<Iterate> iterates, Oracle oracle, Vec start, double tolerance = 0)
    {
        Require.NotNull(oracle);
        Require.NotNegative(tolerance);

        // No probe has a point number −1, so these measurements have noise of their own.
        MeasuredIterate Measured(Iterate at) => new(at, oracle.Measure(new(at.X, at.Step, Index: -1, Group: -1)));

        // Each subscription measures the start for itself.
        return Observable.Defer(() => iterates
            .Select(Measured)
            .Scan(Measured(new(start, 0)), (kept, proposed) => kept.After(proposed, tolerance))
            .Select(kept => kept.At));
    }

    private readonly record struct MeasuredIterate(Iterate At, double Value)
    {
        public MeasuredIterate After(MeasuredIterate proposed, double tolerance)
        {
            // A start that failed, even as −∞, sets no bar.
            var rises = double.IsFinite(Value) && proposed.Value > Value + tolerance;
            var blocked = !double.IsFinite(proposed.Value) || rises;
            return blocked ? this with { At = proposed.At with { X = At.X } } : proposed;
        }
    }
}
