namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>The running mean of the iterates after step <paramref name="after"/> (Polyak and Ruppert). Earlier ones pass unchanged.</summary>
    /// <remarks>Put it after the loop, not inside. Leaving out the first two thirds of a run is called tail averaging.</remarks>
    public static IObservable<Iterate> PolyakAverage(this IObservable<Iterate> iterates, long after = 0)
    {
        Require.AtLeast(after, 0);
        return Observable.Defer(() =>
        {
            var (mean, count) = (default(Vec), 0L);
            return iterates.Select(at => at.Step <= after
                ? at
                : at with { X = mean = ++count == 1 ? at.X : mean.AddScaled(1.0 / count, at.X - mean) });
        });
    }

    /// <summary>The empirical target bias: the running mean of a mean field, or of the true gradient, along a run (Lauand and Meyn, 6).</summary>
    public static IObservable<Vec> TargetBias(this IObservable<Iterate> iterates, Func<Vec, Vec> field, long after = 0)
    {
        Require.NotNull(field);
        return iterates.Where(at => at.Step > after).Select(at => at with { X = field(at.X) }).PolyakAverage(after).Select(mean => mean.X);
    }
}
