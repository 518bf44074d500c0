namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>The running mean of the iterates after step <paramref name="after"/>: k ← k + 1, m ← m + (x − m)/k.</summary>
    /// <remarks>
    /// This is Polyak and Ruppert's average. Earlier iterates pass unchanged. Put it after the loop, not inside. Leaving out the
    /// first two thirds of a run is called tail averaging.
    /// </remarks>
    public static IObservable<Iterate> PolyakAverage(this IObservable<Iterate> iterates, long after = 0)
    {
        Require.AtLeast(after, 0);
        return iterates
            .Scan(new IterateMean(after, new(Decay: 1)), (state, at) => state.After(at))
            .Select(state => state.Averaged);
    }

    /// <summary>The running mean of a mean field, or of the true gradient, along a run.</summary>
    /// <remarks>This is the empirical target bias (Lauand and Meyn, 6).</remarks>
    public static IObservable<Vec> TargetBias(this IObservable<Iterate> iterates, Func<Vec, Vec> field, long after = 0)
    {
        Require.NotNull(field);
        return iterates
            .Where(at => at.Step > after)
            .Select(at => at with { X = field(at.X) })
            .PolyakAverage(after)
            .Select(mean => mean.X);
    }

    private readonly record struct IterateMean(long LastLeftOut, RunningMean Mean, Iterate Averaged = default)
    {
        public IterateMean After(Iterate at)
        {
            if (at.Step <= LastLeftOut)
            {
                return this with { Averaged = at };
            }

            var mean = Mean.After(at.X);
            return this with { Mean = mean, Averaged = at with { X = mean.Value } };
        }
    }
}
