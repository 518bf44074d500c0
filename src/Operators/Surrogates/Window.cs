using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>
/// The sites that a surrogate rests on: the nearest, and more of them while they do not stand out from their noise.
/// </summary>
internal sealed record Window
{
    // A model's cost grows as the cube of its sites. Noise may add so many to those that a quadratic needs.
    private const int MostSites = 160;
    private const int MoreForNoise = 60;

    // Each instance has a level and a shape of its own to be found, which takes so many more.
    private const int PerInstance = 3;

    // So many sites are kept in all, in case the iterate comes back to them.
    private const int SitesKept = 1000;

    // Values stand out when they scatter this many times as much as their noise.
    private const double StandingOut = 15;

    // The region holds this share of the better sites. A site this many times further out is no longer in sight.
    private const double Held = 0.7;
    private const double Sight = 10;

    /// <summary>The sites to fit.</summary>
    public Site[] Valued { get; private init; } = [];

    /// <summary>The other sites that are kept.</summary>
    public Site[] Others { get; private init; } = [];

    /// <summary>The sites in sight, and whether each failed.</summary>
    public (Vec X, bool Failed)[] Outcomes { get; private init; } = [];

    /// <summary>How many sites have a penalty for a value.</summary>
    public int Penalised { get; private init; }

    /// <summary>The factor by which the region should grow.</summary>
    public double Size { get; private init; } = 1;

    /// <summary>1 if the noise calls for more sites than a model can hold, −1 if it calls for none, and 0 in between.</summary>
    private int Crowding { get; init; }

    private int Capacity { get; init; }

    /// <summary>Enough sites for a whole quadratic, and some to show what it misses.</summary>
    public static int Least(int coordinates) =>
        Math.Min(MostSites, ((coordinates + 1) * (coordinates + 2) / 2) + (4 * coordinates) + 10);

    /// <param name="surrogate">The last surrogate, with the new sites and the new centre.</param>
    /// <param name="robust">Whether a penalty is taken for a failure.</param>
    /// <param name="news">How many of the last sites are new.</param>
    public static Window Of(Surrogate surrogate, bool robust, int news)
    {
        var (region, noise) = (surrogate.Region, surrogate.SureNoise);
        var near = ByDistance(surrogate, news);
        var penalty = robust ? Site.PenaltyAmong(near.Select(one => one.Site)) : double.PositiveInfinity;
        var valued = near.FindAll(one => one.Site.Value < penalty);

        var met = valued.SelectMany(one => one.Site.Instances).DistinctBy(one => one.Name).Count();
        var least = Math.Min(MostSites, Least(region.Layout.Coordinates) + (PerInstance * met));
        var capacity = Math.Min(MostSites, least + MoreForNoise);
        double[] fitted = [.. valued.Take(capacity).Select(one => one.Site.Fitted)];
        bool IsFaint(int count) => new ArraySegment<double>(fitted, 0, count).PopulationStandardDeviation() < StandingOut * noise;
        var count = Math.Min(least, fitted.Length);
        while (count < fitted.Length && IsFaint(count))
        {
            count++;
        }

        // The better half sets the size, unless noise is what limits the model. Of a plateau, only the nearest sites count.
        var (core, middle) = ((2 * region.Rank) + 2, valued.Take(count).Select(one => one.Site.Value).Median());
        var plateau = valued.Take(count).Any(one => one.Site.Value < middle) ? middle : double.NaN;
        var good = surrogate.IsNoiseLimited ? double.PositiveInfinity : fitted.Take(count).Median();
        bool SetsSize(Nearby one, int k) => one.Radius > 0 && (one.Site.Value == plateau ? k < core : one.Site.Fitted <= good);
        var radii = valued.Take(count).Where(SetsSize).Select(one => one.Radius);
        var size = radii.DefaultIfEmpty(1).Quantile(Held);

        // A new value that is clearly the lowest is fitted wherever it lies.
        var record = surrogate.Floor - (3 * noise);
        bool InSight(Nearby one) => one.Radius <= Sight * size;
        bool IsFitted(Nearby one, int k) =>
            (k < count && (InSight(one) || k < core)) || (one.IsNew && one.Site.Value < record);

        // Constraints may leave so few whole points that repeats of two or three would crowd out all the others.
        var distinct = valued.DistinctBy(one => one.Site.X).Take(region.Domain.ConstrainsSteps ? least : 0).Where(InSight);
        var chosen = valued.Where(IsFitted).Union(distinct).Take(2 * MostSites).ToList();
        var outcomes = near.Take(2 * MostSites).Where(InSight).Union(chosen);
        return new()
        {
            Valued = [.. chosen.Select(one => one.Site)],
            Others = [.. near.Except(chosen).Take(SitesKept).Select(one => one.Site)],
            Outcomes = surrogate.History.HasInstances
                ? OnFallibleInstances(near)
                : [.. outcomes.Select(one => (one.Site.X, !(one.Site.Value < penalty)))],
            Penalised = near.Count(one => one.Site.Value >= penalty),
            Size = size,
            Crowding = count == capacity && IsFaint(count) ? 1 : count > least ? 0 : -1,
            Capacity = capacity,
        };
    }

    /// <summary>How often to evaluate each next point. While the window is crowded, that grows e-fold as it is renewed.</summary>
    public double Replicates(double before, int news) =>
        Math.Clamp(before * Math.Exp((double)Crowding * news / Capacity), 1, SitesKept);

    // A point is beyond a wall if one instance fails there. Those that always work, or never do, say nothing of where that is.
    private static (Vec X, bool Failed)[] OnFallibleInstances(List<Nearby> near)
    {
        var tries = near.SelectMany(one => one.Site.Evaluations).ToList();
        var fallible = tries.GroupBy(one => one.Instance, one => double.IsFinite(one.Value))
            .Where(worked => worked.Distinct().Count() > 1)
            .Select(worked => worked.Key)
            .ToHashSet();
        var telling = tries.Where(one => fallible.Contains(one.Instance)).Take(2 * MostSites);
        return [.. telling.Select(one => (one.X, !double.IsFinite(one.Value)))];
    }

    // A site of many replications counts as nearer, so that it takes the place of those with few.
    private static List<Nearby> ByDistance(Surrogate surrogate, int news)
    {
        var (region, sites) = (surrogate.Region, surrogate.Sites);
        var centre = region.Features(region.Centre);
        var all =
            from place in Enumerable.Range(0, sites.Length)
            let site = sites[place]
            where site.Value != surrogate.History.Ignored
            let offset = region.Features(site.X) - centre
            orderby offset.Norm() / site.Count
            select new Nearby(
                site, offset[..region.Rank].Norm() / Math.Sqrt(Math.Max(1, region.Rank)), place >= sites.Length - news);
        return [.. all];
    }

    /// <summary>A site, and the root mean square of its ordered features.</summary>
    private sealed class Nearby(Site site, double radius, bool isNew)
    {
        public Site Site => site;

        public double Radius => radius;

        public bool IsNew => isNew;
    }
}
