namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Measures each new iterate, and stays put if it fails or is worse than the last by more than a tolerance (Spall's blocking).</summary>
    /// <remarks>It costs one evaluation a step, and one at the start. Under noise, allow about twice its standard deviation.</remarks>
    /// <param name="iterates">The iterates that a rule proposes, inside the loop.</param>
    /// <param name="oracle">The objective.</param>
    /// <param name="start">The loop's start.</param>
    /// <param name="tolerance">The rise that is let through.</param>
    public static IObservable<Iterate> BlockBadSteps(this IObservable<Iterate> iterates, Oracle oracle, Vec start, double tolerance = 0)
    {
        Require.NotNull(oracle);
        Require.NotNegative(tolerance);

        // No probe has a point number −1, so these measurements have noise of their own.
        (Iterate At, double Value) Measured(Iterate at) => (at, oracle.Measure(new(at.X, at.Step, -1, -1)));
        return Observable.Defer(() => iterates.Select(Measured).Scan(
                Measured(new(start, 0)),
                (kept, next) => !double.IsFinite(next.Value) || next.Value > kept.Value + tolerance ? (next.At with { X = kept.At.X }, kept.Value) : next))
            .Select(kept => kept.At);
    }
}
