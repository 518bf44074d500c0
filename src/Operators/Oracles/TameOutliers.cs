using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Pulls rare wild values in towards their probe's median, so that none can throw the run (winsorising; Huber, 1964).</summary>
    /// <remarks>
    /// A value is wild if it lies more than <paramref name="limit"/> times as far from that median as nine in ten recent ones did.
    /// What happens more often, such as a lost game or a long wait, is kept, and so the mean still leads. A value that is 300
    /// times further off than usual is taken for a penalty, and becomes a failure, however often it comes. So does a very
    /// wild value at one of the single points that <c>ProbeAdaptively</c> adds to the pairs.
    /// </remarks>
    public static IObservable<Measurement> TameOutliers(this IObservable<Measurement> measurements, double limit = 3)
    {
        Require.That(limit >= 1, limit, "at least 1");
        return measurements.Remembering<Measurement, Measurement>(() => new Winsorizer(limit).Tame);
    }

    private sealed class Winsorizer(double limit)
    {
        // Honest values, even log-normal ones with σ = 1.5, do not lie this far out.
        private const double Penalty = 300;

        // Just past the limit may be an honest tail, and keeps what it can. This many times past it says nothing (Hampel, 1974).
        private const double Far = 4;

        private readonly RecentValues levels = new(64);
        private readonly RecentValues medians = new(8);

        // The centre of a bowl differs from the pairs about it by more than they do from each other, so it has its own usual distance.
        private readonly RecentValues outer = new(100);
        private readonly RecentValues inner = new(40);

        private readonly RecentValues differences = new(40);
        private double lastMedian = double.NaN;

        public Measurement Tame(Measurement measured)
        {
            var probe = measured.Probe;
            var values = WithoutPenalties(measured.Values, probe.Design);
            var count = probe.Pairs > 0 ? 2 * probe.Pairs : values.Length;
            var about = values.Take(count).Where(double.IsFinite).Order().ToArray();
            if (about.Length < 2)
            {
                return measured with { Values = values };
            }

            var honestHalf = HonestHalf(about);
            var median = lastMedian = honestHalf ?? SortedArrayStatistics.Median(about);
            var before = values.ToArray();
            var usual = PullIn(values, [.. Enumerable.Range(0, count)], median, outer, 0, ownSpread: honestHalf is null);
            PullToPartners(values, before, probe.Pairs, median, usual);

            int[] others = [.. Enumerable.Range(count, values.Length - count).Where(k => probe[k].Group == probe[0].Group)];
            var usualOfOthers = PullIn(values, others, median, inner, usual, ownSpread: true);
            if (probe.Design is not null)
            {
                // The curvature rests on one centre, and a step is judged by one incumbent. A guess there misleads more than a failure.
                foreach (var k in others.Where(k => IsVeryWild(before[k], median, usualOfOthers)))
                {
                    values[k] = double.NaN;
                }
            }

            // An incumbent was measured in an earlier probe, so it may lie as high as one of those did.
            medians.Add(median);
            if (probe.Design?.Plan.Incumbent is not null && measured.Values[^1] > median && measured.Values[^1] <= medians.Quantile(1) + (limit * usual))
            {
                values[^1] = measured.Values[^1];
            }

            return measured with { Values = values };
        }

        private bool IsVeryWild(double value, double median, double usual) => Math.Abs(value - median) > Far * limit * usual;

        // When just half of a small probe is wild, its median lies between the halves. The honest one is where the last probe was.
        private double? HonestHalf(double[] sorted)
        {
            if (outer.Count < 4 || sorted.Length % 2 == 1)
            {
                return null;
            }

            var (low, high, reach) = (sorted[(sorted.Length / 2) - 1], sorted[sorted.Length / 2], limit * outer.Quantile(0.75));
            var nearer = Math.Abs(low - lastMedian) < Math.Abs(high - lastMedian) ? low : high;
            return high - low > Far * reach && Math.Abs(nearer - lastMedian) < reach ? nearer : null;
        }

        // Pairs may lie further from each other than their two sides do. Then a value at the usual distance would still be a wild slope.
        private void PullToPartners(double[] values, double[] before, int pairs, double median, double usual)
        {
            for (var pair = 0; pair < pairs; pair++)
            {
                var (plus, minus) = (2 * pair, (2 * pair) + 1);
                if (Math.Abs(before[plus] - before[minus]) is > 0 and var difference)
                {
                    differences.Add(difference);
                }

                var (wild, partner) = values[plus] == before[plus] ? (minus, plus) : (plus, minus);
                if (values[partner] == before[partner] && IsVeryWild(before[wild], median, usual))
                {
                    values[wild] = before[partner] + Math.CopySign(Math.Min(usual, differences.Quantile(0.75)), before[wild] - median);
                }
            }
        }

        private double[] WithoutPenalties(Vec values, Design? design)
        {
            // A tiny pair all but repeats the centre, and would make every other value look far off.
            var tiny = design?.Plan.Extras.IndexOf(ModelCheckPair.Tiny) is >= 0 and var extra ? design.IndexOf(extra) : -2;
            foreach (var value in values.Where((value, k) => double.IsFinite(value) && k != tiny && k != tiny + 1))
            {
                levels.Add(value);
            }

            // The lower two fifths of the values stay honest while up to half the values are penalties.
            var level = levels.Quantile(0.4);
            var usual = Math.Max(levels.DistanceQuantile(level, 0.4), outer.Quantile(0.5) is > 0 and var within ? within : 0);

            // In a round bowl all pairs are equally high, so its depth must count too, or a change of radius would look wild.
            var scale = inner.Quantile(0.5) is > 0 and var depth ? Math.Max(usual, depth / 10) : usual;
            bool IsPenalty(double value) => levels.Count >= 5 && Math.Abs(value - level) > Penalty * scale;
            return [.. values.Select(value => IsPenalty(value) ? double.NaN : value)];
        }

        private double PullIn(double[] values, int[] places, double median, RecentValues distances, double least, bool ownSpread)
        {
            var now = places.Select(k => Math.Abs(values[k] - median)).Where(distance => distance > 0).ToArray();
            Array.ForEach(now, distances.Add);

            // The probe's own spread counts too, so that a wider probe or a steeper place is not mistaken for a fault.
            var usual = Math.Max(Math.Max(distances.Quantile(0.9), ownSpread && now.Length > 2 ? 2 * now.Median() : 0), least);
            foreach (var k in places.Where(k => Math.Abs(values[k] - median) > limit * usual))
            {
                values[k] = median + Math.CopySign(IsVeryWild(values[k], median, usual) ? usual : limit * usual, values[k] - median);
            }

            return usual;
        }
    }
}
