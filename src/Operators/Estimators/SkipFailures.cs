namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Replaces an estimate that is not finite by zero, so that a failed measurement costs one step, not the run.</summary>
    public static IObservable<Gradient> SkipFailures(this IObservable<Gradient> gradients) =>
        gradients.Select(static g => g.Value.IsFinite ? g : g with { Value = Vec.Repeat(0, g.Value.Length) });
}
