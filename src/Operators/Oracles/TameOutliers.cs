using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Pulls rare wild values in towards their probe's median, so that none can throw the run (winsorising; Huber, 1964).</summary>
    /// <remarks>
    /// A value is wild if it lies more than <paramref name="limit"/> times as far from that median as nine in ten recent ones did.
    /// What happens more often, such as a lost game or a long wait, is kept, and so the mean still leads. A value that is 300
    /// times further off than usual is taken for a penalty, and becomes a failure, however often it comes.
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

        private readonly RecentValues levels = new(64);
        private readonly RecentValues medians = new(8);

        // The centre of a bowl differs from the pairs about it by more than they do from each other, so it has its own usual distance.
        private readonly RecentValues outer = new(100);
        private readonly RecentValues inner = new(40);

        public Measurement Tame(Measurement measured)
        {
            var values = WithoutPenalties(measured.Values, measured.Probe.Design);
            var count = measured.Probe.Pairs > 0 ? 2 * measured.Probe.Pairs : values.Length;
            var about = values.Take(count).Where(double.IsFinite).ToArray();
            if (about.Length > 1)
            {
                var median = about.Median();
                var usual = PullIn(values, [.. Enumerable.Range(0, count)], median, outer, 0);
                PullIn(values, [.. Enumerable.Range(count, values.Length - count).Where(k => measured.Probe[k].Group == measured.Probe[0].Group)], median, inner, usual);

                // An incumbent was measured in an earlier probe, so it may lie as high as one of those did.
                medians.Add(median);
                if (measured.Probe.Design?.Plan.Incumbent is not null && measured.Values[^1] > median && measured.Values[^1] <= medians.Quantile(1) + (limit * usual))
                {
                    values[^1] = measured.Values[^1];
                }
            }

            return measured with { Values = values };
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
            return [.. values.Select(value => levels.Count >= 5 && Math.Abs(value - level) > Penalty * usual ? double.NaN : value)];
        }

        private double PullIn(double[] values, int[] places, double median, RecentValues distances, double least)
        {
            var now = places.Select(k => Math.Abs(values[k] - median)).Where(distance => distance > 0).ToArray();
            Array.ForEach(now, distances.Add);

            // The probe's own spread counts too, so that a wider probe or a steeper place is not mistaken for a fault.
            var usual = Math.Max(Math.Max(distances.Quantile(0.9), now.Length > 2 ? 2 * now.Median() : 0), least);
            foreach (var k in places.Where(k => Math.Abs(values[k] - median) > limit * usual))
            {
                // Just past the limit may be an honest tail, and keeps what it can. Far past it counts as only usual (Hampel, 1974).
                values[k] = median + Math.CopySign(Math.Abs(values[k] - median) > 4 * limit * usual ? usual : limit * usual, values[k] - median);
            }

            return usual;
        }
    }
}
