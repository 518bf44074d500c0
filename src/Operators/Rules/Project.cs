namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Brings each iterate back to the feasible set, such as by a <see cref="Box"/>'s <c>Nearest</c>.</summary>
    /// <remarks>Probes may still leave it.</remarks>
    public static IObservable<Iterate> Project(this IObservable<Iterate> iterates, Func<Vec, Vec> nearest)
    {
        Require.NotNull(nearest);
        return iterates.Select(at => at with { X = nearest(at.X) });
    }
}
