namespace Spsa.Rx;

/// <summary>A surrogate's step under requirements.</summary>
internal static class FeasibleStep
{
    // The search for the best point begins from so many of the best sites.
    private const int BestSites = 10;

    /// <summary>The best point that meets the requirements, or else the one that comes nearest.</summary>
    /// <param name="surrogate">A surrogate that has models of the outputs.</param>
    /// <param name="caution">How many standard errors count against a point, in its value and in each excess.</param>
    public static Vec Best(Surrogate surrogate, double caution)
    {
        var models = surrogate.Outputs!;
        var sites = surrogate.Process!.Data.Where(site => surrogate.IsSafe(site.X)).ToLookup(site => site.X);
        var points = sites.Select(same => same.Key);
        if (sites.Count > 0 && TakesOnlySites(surrogate))
        {
            return points.MinBy(x => (sites[x].Max(models.StrictViolation), models.Score(x, caution, strict: false)));
        }

        (double, double) Pessimistic(Vec x) => models.Score(x, caution);
        var candidates = new Candidates(surrogate, new Seed(surrogate.History.Total)) { Caution = caution };
        var best = points.OrderBy(x => models.Score(x, caution: 0)).Take(BestSites);
        var from = best.Append(surrogate.Next).Concat(candidates.Relabelled(surrogate.Next)).MinBy(Pessimistic);
        return candidates.Least(Pessimistic, from, turns: 2);
    }

    /// <summary>Whether only a point that has been seen to work may be the step, as beside a wall or a strict limit.</summary>
    public static bool TakesOnlySites(Surrogate surrogate) => surrogate.Wall is not null || surrogate.Outputs!.HasStrictLimit;
}
