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
        iterates.Remembering<Iterate, Iterate>(() => new TailAverage(bounds).With);

    private sealed class TailAverage(Box? bounds)
    {
        private const int MostBatches = 32;
        private const int FewestBatches = 3;

        // MSER has 1. Neighbouring iterates are alike, which makes short tails look steadier than they are.
        private const double LengthPower = 1.25;

        // Contact is 1 on the upper bound, −1 on the lower, and 0 between.
        private readonly record struct BatchSum(Vec X, Vec Contact, long Count)
        {
            public static BatchSum operator +(BatchSum a, BatchSum b) => a.Count == 0 ? b : b.Count == 0 ? a : new(a.X + b.X, a.Contact + b.Contact, a.Count + b.Count);
        }

        private List<BatchSum> batches = [];
        private long batchLength = 1;
        private BatchSum open;
        private BatchSum tail;

        public Iterate With(Iterate at)
        {
            var contact = bounds is null ? [] : Vec.Generate(at.X.Length, i => at.X[i] >= bounds.Max[i] ? 1 : at.X[i] <= bounds.Min[i] ? -1 : 0);
            open += new BatchSum(at.X, contact, 1);
            if (open.Count == batchLength)
            {
                batches.Add(open);
                if (batches.Count == MostBatches)
                {
                    (batches, batchLength) = ([.. batches.Chunk(2).Select(two => two[0] + two[1])], 2 * batchLength);
                }

                (open, tail) = (default, Settled());
            }

            var all = tail + open;
            return tail.Count == 0 ? at : at with
            {
                X = bounds is null ? all.X / all.Count : Vec.Generate(at.X.Length, i =>
                    2 * all.Contact[i] > all.Count ? bounds.Max[i] : 2 * all.Contact[i] < -all.Count ? bounds.Min[i] : all.X[i] / all.Count),
            };
        }

        // A path that is still nearly straight has not settled. Nor has one whose best tail is the shortest that can be judged.
        private BatchSum Settled()
        {
            if (batches.Count >= 8 && batches[^8..] is var last && (last[^1].X - last[0].X).Norm() > 0.8 * last.Zip(last[1..], (a, b) => (b.X - a.X).Norm()).Sum())
            {
                return batches[^1];
            }

            var shortest = Math.Max(FewestBatches, batches.Count / 5);
            var (sum, scatter, best, least) = (batches[^1], 0.0, default(BatchSum), double.PositiveInfinity);
            for (var n = 2; n <= batches.Count; n++)
            {
                var batch = batches[^n];
                var off = batch.X.AddScaled(-1.0 / (n - 1), sum.X);
                (sum, scatter) = (sum + batch, scatter + (off.Dot(off) * (n - 1) / n));
                if (n >= shortest && scatter / (n - 1) / Math.Pow(n, LengthPower) is var error && error < least)
                {
                    (best, least) = (sum, error);
                }
            }

            return best.Count <= FewestBatches ? default : best;
        }
    }
}
