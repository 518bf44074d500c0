using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>What <c>TameOutliers</c> remembers.</summary>
internal sealed record Winsorizer(TamingSettings Settings)
{
    // Just past the limit may be an honest tail, and keeps what it can. This many times past it says nothing (Hampel, 1974).
    private const double Far = 4;

    // The lower two fifths of the values stay honest while up to half the values are penalties.
    private const double HonestShare = 0.4;
    private const double UpperQuartile = 0.75;

    // In a round bowl all pairs are equally high, so a tenth of its depth counts as usual, or a new radius would look wild.
    private const double DepthRatio = 10;

    // So many values are needed to tell a penalty, and so many distances to tell which half of a probe is wild.
    private const int FewestLevels = 5;
    private const int FewestDistances = 4;

    private RecentValues Levels { get; init; } = new(64);

    private RecentValues Medians { get; init; } = new(8);

    /// <summary>Those of the pairs' values from their median.</summary>
    private RecentValues PairDistances { get; init; } = new(Settings.Memory);

    /// <summary>Those of the other points. A bowl's centre differs from the pairs by more than they do from each other.</summary>
    private RecentValues CentreDistances { get; init; } = new(40);

    /// <summary>Those between the two sides of a pair.</summary>
    private RecentValues Differences { get; init; } = new(40);

    private double LastMedian { get; init; } = double.NaN;

    public (Winsorizer Next, Measurement Tamed) After(Measurement measured)
    {
        var probe = measured.Probe;
        var next = this with { Levels = Levels.With(LevelsOf(measured)) };
        var values = next.WithoutPenalties(measured.Values);
        var count = probe.Pairs > 0 ? 2 * probe.Pairs : values.Length;
        var sorted = values[..count].Where(double.IsFinite).Order().ToArray();
        if (sorted.Length < 2)
        {
            return (next, measured with { Values = values });
        }

        var honestHalf = HonestHalf(sorted);
        var median = honestHalf ?? SortedArrayStatistics.Median(sorted);
        bool IsCentral(int k) => k >= count && probe[k].Group == probe[0].Group;
        var pairDistances = DistancesOf(values[..count], median);
        var centreDistances = DistancesOf(values.Where((_, k) => IsCentral(k)), median);
        var differences = Enumerable.Range(0, probe.Pairs).Select(j => Math.Abs(values[2 * j] - values[(2 * j) + 1]));
        next = next with
        {
            Medians = Medians.With([median]),
            PairDistances = PairDistances.With(pairDistances),
            CentreDistances = CentreDistances.With(centreDistances),
            Differences = Differences.With([.. differences.Where(difference => difference > 0)]),
            LastMedian = median,
        };

        var ofPairs = new Band(median, Usual(next.PairDistances, honestHalf is null ? pairDistances : []), Settings.Limit);
        var ofCentres = ofPairs with { Usual = Math.Max(Usual(next.CentreDistances, centreDistances), ofPairs.Usual) };
        double Tamed(int k)
        {
            if (k < count)
            {
                return probe.Pairs > 0 ? next.InPair(values[k], partner: values[k ^ 1], ofPairs) : ofPairs.Pulled(values[k]);
            }

            var isIncumbent = k == values.Length - 1 && probe.Design?.Plan.Incumbent is not null;
            if (isIncumbent && next.MayBeEarlier(measured.Values[k], ofPairs))
            {
                return measured.Values[k];
            }

            return IsCentral(k) ? AtCentre(values[k], ofCentres, probe) : values[k];
        }

        return (next, measured with { Values = Vec.Generate(values.Length, Tamed) });
    }

    // A tiny pair all but repeats the centre, and would make every other value look far off.
    private static double[] LevelsOf(Measurement measured)
    {
        var design = measured.Probe.Design;
        int? tiny = design?.Plan.Checks.IndexOf(ModelCheckPair.Tiny) is >= 0 and var check ? design.IndexOf(check) : null;
        return [.. measured.Values.Where((value, k) => double.IsFinite(value) && k != tiny && k != tiny + 1)];
    }

    private static double[] DistancesOf(IEnumerable<double> values, double median) =>
        [.. values.Select(value => Math.Abs(value - median)).Where(distance => distance > 0)];

    // The curvature rests on one centre, and a step is judged by one incumbent. A guess there misleads more than a failure.
    private static double AtCentre(double value, Band band, Probe probe) =>
        probe.Design is not null && band.IsVeryWild(value) ? double.NaN : band.Pulled(value);

    // Pairs may lie further from each other than their two sides do. Then the usual distance would still give a wild slope.
    private double InPair(double value, double partner, Band band)
    {
        if (!band.IsVeryWild(value) || band.Pulled(partner) != partner)
        {
            return band.Pulled(value);
        }

        var difference = Math.Min(band.Usual, Differences.Quantile(UpperQuartile));
        return partner + Math.CopySign(difference, value - band.Median);
    }

    // An incumbent was measured in an earlier probe, so it may lie as high as one of those did.
    private bool MayBeEarlier(double value, Band band) =>
        value > band.Median && value <= Medians.Quantile(1) + (band.Limit * band.Usual);

    // The probe's own spread counts too, so that a wider probe or a steeper place is not mistaken for a fault.
    private double Usual(RecentValues recent, double[] own) =>
        Math.Max(recent.Quantile(Settings.UsualShare), own.Length > 2 ? 2 * own.Median() : 0);

    // When just half of a small probe is wild, its median lies between the halves. The honest one is where the last probe was.
    private double? HonestHalf(double[] sorted)
    {
        if (PairDistances.Count < FewestDistances || sorted.Length % 2 == 1)
        {
            return null;
        }

        var (low, high) = (sorted[(sorted.Length / 2) - 1], sorted[sorted.Length / 2]);
        var reach = Settings.Limit * PairDistances.Quantile(UpperQuartile);
        var nearer = Math.Abs(low - LastMedian) < Math.Abs(high - LastMedian) ? low : high;
        return high - low > Far * reach && Math.Abs(nearer - LastMedian) < reach ? nearer : null;
    }

    private Vec WithoutPenalties(Vec values)
    {
        static double MedianOf(RecentValues distances) => distances.Count > 0 ? distances.Quantile(0.5) : 0;

        var level = Levels.Quantile(HonestShare);
        var betweenProbes = Levels.DistanceQuantile(level, HonestShare);
        var withinProbes = Math.Max(MedianOf(PairDistances), MedianOf(CentreDistances) / DepthRatio);
        var limit = Settings.PenaltyLimit * Math.Max(betweenProbes, withinProbes);
        return Levels.Count < FewestLevels ? values : values.Map(value => Math.Abs(value - level) > limit ? double.NaN : value);
    }

    /// <summary>The values that lie within Limit·Usual of the median.</summary>
    private readonly record struct Band(double Median, double Usual, double Limit)
    {
        public bool IsVeryWild(double value) => Math.Abs(value - Median) > Far * Limit * Usual;

        /// <summary>A wild value goes to the band's edge, and a very wild one to the usual distance.</summary>
        public double Pulled(double value)
        {
            var distance = IsVeryWild(value) ? Usual : Limit * Usual;
            return Math.Abs(value - Median) > Limit * Usual ? Median + Math.CopySign(distance, value - Median) : value;
        }
    }
}
