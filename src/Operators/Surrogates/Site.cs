namespace Spsa.Rx;

/// <summary>The evaluations of one point in one update, taken as one value (Binois, Gramacy and Ludkovski, 2018).</summary>
/// <param name="X">The point.</param>
/// <param name="Value">Their mean, or NaN if all failed.</param>
/// <param name="Count">How many there were.</param>
/// <param name="Seed">The same for sites that had the same seeds.</param>
internal sealed record Site(Vec X, double Value, int Count, Seed? Seed)
{
    // Honest values, even log-normal ones, leave no gap that is this many times their range.
    private const double PenaltyGap = 300;

    /// <summary>The last model's value there.</summary>
    public double Fitted { get; init; } = Value;

    /// <summary>What that model expected there from the other sites alone.</summary>
    public double Expected { get; init; } = Value;

    /// <summary>Whether it lay too far from that to be believed.</summary>
    public bool IsWild { get; init; }

    /// <summary>How many of its values were left out of the mean as wild.</summary>
    public int Dropped { get; init; }

    /// <summary>Those of its evaluations that were made on an instance.</summary>
    public Evaluation[] Evaluations { get; private init; } = [];

    /// <summary>Their instances, each with the factor on its own deviation in this value, and in the mean over all.</summary>
    public (string Name, double OfSite, double OfMean)[] Instances { get; init; } = [];

    /// <summary>If there are requirements, the site of the value alone, and that of each excess.</summary>
    public Site[] Outputs { get; init; } = [];

    /// <summary>The sites, each with its <see cref="Outputs"/> for so many requirements.</summary>
    public static IEnumerable<Site> Of(IReadOnlyList<Evaluation> evaluations, bool robust, int requirements)
    {
        List<Site> OfExcess(int j) => [.. Of(evaluations.Select(one => one with { Value = one.Output(j) }), robust: false)];
        var excesses = Enumerable.Range(0, requirements).Select(OfExcess).ToList();
        return Of(evaluations, robust).Select((site, k) =>
            requirements == 0 ? site : site with { Outputs = [site, .. excesses.Select(sites => sites[k])] });
    }

    public static IEnumerable<Site> Of(IEnumerable<Evaluation> evaluations, bool robust)
    {
        var groups = evaluations.GroupBy(one => one.X).ToList();
        var samples = groups.ConvertAll(group => new Replications(group.Select(one => one.Value)));
        var common = new Replications(samples.Where(sample => sample.Count > 2).SelectMany(sample => sample.Offsets)).Common;
        return groups.Select((group, k) =>
        {
            var kept = robust && samples[k].Count > 2 ? samples[k].Tamed(common) : samples[k];
            var (count, dropped) = (group.Count(), samples[k].Count - kept.Count);
            return new Site(group.Key, kept.Mean, count, group.First().Seed?.For(count))
            {
                Dropped = dropped,
                Evaluations = [.. group.Where(one => one.Instance is not null)],
            };
        });
    }

    /// <summary>The same site in other units, with what was fitted to it moved alike.</summary>
    public Site Revalued(double value) =>
        this with { Value = value, Fitted = Fitted + (value - Value), Expected = Expected + (value - Value) };

    /// <summary>
    /// The least of some highest values that are alike and far above the rest, as a penalty is. Otherwise infinity.
    /// </summary>
    public static double PenaltyAmong(IEnumerable<Site> sites)
    {
        var sorted = sites.Select(site => site.Value).Where(double.IsFinite).Order().ToArray();
        bool FollowsGap(int k)
        {
            var (below, above) = (sorted[k - 1] - sorted[0], sorted[^1] - sorted[k]);
            return below > 0 && sorted[k] - sorted[k - 1] > PenaltyGap * Math.Max(below, above);
        }

        var penalties = Enumerable.Range(0, sorted.Length).Skip(2).Where(FollowsGap).Select(k => sorted[k]);
        return penalties.FirstOrDefault(double.PositiveInfinity);
    }
}
