using System.Collections.Immutable;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>The mean of the iterates since the run settled. While it is still on its way, the newest iterate.</summary>
    /// <remarks>
    /// The warm-up is cut off where the mean of the rest has the least standard error, judged on batch means (MSER; White, 1997).
    /// Put it after the loop, not inside.
    /// </remarks>
    /// <param name="iterates">A run.</param>
    /// <param name="bounds">If given, a coordinate that was on a bound for most of the tail is put on it.</param>
    public static IObservable<Iterate> AverageTail(this IObservable<Iterate> iterates, Box? bounds = null) =>
        iterates.MapFold(new TailAverage(bounds), (average, at) => average.After(at));
}

/// <summary>
/// What <c>AverageTail</c> remembers: the run as sums over batches, which are joined in twos when there are too many.
/// </summary>
internal sealed record TailAverage(Box? Bounds)
{
    private const int MostBatches = 32;

    // A tail is judged only if it has so many batches, and a fifth of all.
    private const int FewestBatches = 3;
    private const int MostParts = 5;

    // MSER has 1. Neighbouring iterates are alike, which makes short tails look steadier than they are.
    private const double LengthPower = 1.25;

    // A run is still on its way if, over so many batches, its ends lie this share of its path apart.
    private const int PathBatches = 8;
    private const double Straight = 0.8;

    private ImmutableArray<BatchSum> Batches { get; init; } = [];

    private long BatchLength { get; init; } = 1;

    private BatchSum Open { get; init; }

    /// <summary>The whole batches since the run settled.</summary>
    private BatchSum Tail { get; init; }

    public (TailAverage Next, Iterate Average) After(Iterate at)
    {
        var open = Open + new BatchSum(at.X, ContactOf(at.X), 1);
        var next = open.Count < BatchLength ? this with { Open = open } : Closing(open);
        return (next, next.Tail.Count == 0 ? at : at with { X = MeanOf(next.Tail + next.Open) });
    }

    private static bool IsStraight(ImmutableArray<BatchSum> path)
    {
        var length = path.Zip(path[1..], (from, to) => (to.X - from.X).Norm()).Sum();
        return (path[^1].X - path[0].X).Norm() > Straight * length;
    }

    // The last n batches, for the n that makes their variance over n^LengthPower least. The variance is by Welford's update.
    private static BatchSum TailOf(ImmutableArray<BatchSum> batches)
    {
        if (batches.Length >= PathBatches && IsStraight(batches[^PathBatches..]))
        {
            return batches[^1];
        }

        var shortest = Math.Max(FewestBatches, batches.Length / MostParts);
        var sum = batches[^1];
        var sumOfSquares = 0.0;
        var best = (Tail: default(BatchSum), Error: double.PositiveInfinity);
        for (var n = 2; n <= batches.Length; n++)
        {
            var offMean = batches[^n].X.AddScaled(-1.0 / (n - 1), sum.X);
            sumOfSquares += offMean.Dot(offMean) * (n - 1) / n;
            sum += batches[^n];
            var error = sumOfSquares / (n - 1) / Math.Pow(n, LengthPower);
            best = n >= shortest && error < best.Error ? (sum, error) : best;
        }

        // A run whose best tail is the shortest that can be judged has not settled.
        return best.Tail.Count <= FewestBatches ? default : best.Tail;
    }

    private TailAverage Closing(BatchSum batch)
    {
        var batches = Batches.Add(batch);
        var next = batches.Length < MostBatches
            ? this with { Batches = batches }
            : this with { Batches = [.. batches.Chunk(2).Select(two => two[0] + two[1])], BatchLength = 2 * BatchLength };
        return next with { Open = default, Tail = TailOf(next.Batches) };
    }

    // 1 on the upper bound, −1 on the lower, and 0 between.
    private Vec ContactOf(Vec x)
    {
        double Side(int i) => x[i] <= Bounds.Min[i] ? -1 : 0;
        return Bounds is null ? [] : Vec.Generate(x.Length, i => x[i] >= Bounds.Max[i] ? 1 : Side(i));
    }

    private Vec MeanOf(BatchSum sum)
    {
        var mean = sum.X / sum.Count;
        return Bounds is null ? mean : Vec.Generate(mean.Length, i => (sum.Contact[i] / sum.Count) switch
        {
            > 0.5 => Bounds.Max[i],
            < -0.5 => Bounds.Min[i],
            _ => mean[i],
        });
    }

    private readonly record struct BatchSum(Vec X, Vec Contact, long Count)
    {
        public static BatchSum operator +(BatchSum a, BatchSum b) => (a.Count, b.Count) switch
        {
            (0, _) => b,
            (_, 0) => a,
            _ => new(a.X + b.X, a.Contact + b.Contact, a.Count + b.Count),
        };
    }
}
