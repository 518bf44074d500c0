namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Ends a run with its first iterate that has a coordinate not within ±<paramref name="limit"/>.</summary>
    /// <remarks>There is no default limit, because one-measurement SPSA can pass 10¹⁶ and still come back.</remarks>
    public static IObservable<Iterate> UntilDiverged(this IObservable<Iterate> iterates, double limit = double.MaxValue)
    {
        Require.Positive(limit);
        return iterates.TakeUntil(at => !at.X.IsWithin(limit));
    }
}
