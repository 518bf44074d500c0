namespace Spsa.Rx;

/// <summary>The evaluations of one point in one update, which a surrogate takes as one value (Binois, Gramacy and Ludkovski, 2018).</summary>
/// <param name="X">The point.</param>
/// <param name="Value">Their mean, or NaN if all failed.</param>
/// <param name="Count">How many there were.</param>
/// <param name="Seed">The first one's seed. Sites that share it share all their seeds.</param>
internal sealed record Site(Vec X, double Value, int Count, Seed? Seed)
{
    /// <summary>The last model's value there.</summary>
    public double Fitted { get; init; } = Value;

    /// <summary>What that model expected there from the other sites alone.</summary>
    public double Expected { get; init; } = Value;

    /// <summary>If it is wild, how far it lay from what the others predicted. Otherwise 0.</summary>
    public double Excess { get; init; }

    /// <summary>How many of its values were left out of the mean as wild.</summary>
    public int Dropped { get; init; }

    public bool IsWild => Excess != 0;

    /// <summary>The least of some highest values that are all alike and far above the rest, as a program's penalty is. Or infinity.</summary>
    public static double PenaltyAmong(IEnumerable<Site> sites)
    {
        var sorted = sites.Select(site => site.Value).Where(double.IsFinite).Order().ToArray();
        bool IsGapAt(int k) => sorted[k - 1] > sorted[0] && sorted[k] - sorted[k - 1] > 300 * Math.Max(sorted[k - 1] - sorted[0], sorted[^1] - sorted[k]);
        return Enumerable.Range(0, sorted.Length).Skip(2).Where(IsGapAt).Select(k => sorted[k]).FirstOrDefault(double.PositiveInfinity);
    }

    public static IEnumerable<Site> Of(IEnumerable<Evaluation> evaluations, bool robust)
    {
        var groups = evaluations.GroupBy(one => one.X, (x, all) => (X: x, all.First().Seed, Values: all.Select(one => one.Value).ToArray())).ToList();

        // A few values cannot show how rare an event is, but all the groups together can. What comes one time in ten is not wild.
        var offsets = groups.Where(one => one.Values.Length > 2).SelectMany(one => new Replications(one.Values).Offsets);
        var common = Knob.Of("Common", 3) * new Replications(offsets).Spread(0.9);
        return groups.Select(one =>
        {
            var all = new Replications(one.Values);
            var kept = robust && one.Values.Length > 2 ? all.Tamed(common) : all;
            return new Site(one.X, kept.Mean, one.Values.Length, one.Seed) { Dropped = all.Count - kept.Count };
        });
    }
}
