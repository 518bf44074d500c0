namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Replaces an estimate by zero when a condition holds, so that the update does not move.</summary>
    /// <remarks>It is a loop's <c>Where</c>, negated.</remarks>
    public static IObservable<Gradient> RefuseSteps(this IObservable<Gradient> gradients, Func<Gradient, bool> when)
    {
        Require.NotNull(when);
        return gradients.Select(g => when(g) ? g with { Value = Vec.Repeat(0, g.Value.Length) } : g);
    }

    /// <summary>Stays at the last point that was accepted when a condition holds of the next. The update still counts.</summary>
    /// <param name="iterates">The iterates that a rule proposes, inside the loop.</param>
    /// <param name="start">The loop's start, or the agent's.</param>
    /// <param name="when">Whether to refuse a proposal.</param>
    public static IObservable<Iterate> RefuseSteps(this IObservable<Iterate> iterates, Vec start, Func<Iterate, bool> when)
    {
        Require.NotNull(when);
        return iterates.Scan(new Iterate(start, 0), (kept, next) => when(next) ? next with { X = kept.X } : next);
    }
}
