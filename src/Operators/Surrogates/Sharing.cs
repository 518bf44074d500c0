namespace Spsa.Rx;

/// <summary>How much of what a seed or an instance adds a site has in common with each other, and with the objective.</summary>
/// <remarks>
/// Seeds add nothing to the objective, which is the mean over endless ones. Instances do, each by its share of their mean, so
/// the few values on a hard one are not outvoted (Williams, Santner and Notz, 2000). Rows are padded as covariances are.
/// </remarks>
/// <param name="Between">For each site, its factor with those up to itself.</param>
/// <param name="WithObjective">Each site's factor with the objective.</param>
/// <param name="OfObjective">The objective's with itself.</param>
internal sealed record Sharing(double[][] Between, double[] WithObjective, double OfObjective)
{
    /// <summary>The factors are 1 for a site that has as many evaluations as any.</summary>
    public static Sharing Of(Site[] sites)
    {
        var most = (double)sites.Max(site => site.Count);
        var parts = Array.ConvertAll(sites, site => site.Instances.ToDictionary(one => one.Name, one => one.OfSite));
        double Factor(int i, int k) => parts[i].Count > 0
            ? most * sites[k].Instances.Sum(one => one.OfSite * parts[i].GetValueOrDefault(one.Name))
            : i == k || (sites[i].Seed is not null && sites[i].Seed == sites[k].Seed) ? most / sites[i].Count : 0;

        var shares = sites.SelectMany(site => site.Instances).DistinctBy(one => one.Name).Select(one => one.OfMean);
        return new(
            [.. sites.Select((_, i) => Row(i + 1, k => Factor(i, k)))],
            Row(sites.Length, i => most * sites[i].Instances.Sum(one => one.OfSite * one.OfMean)),
            most * shares.Sum(share => share * share));
    }

    /// <summary>The factors with the objective of so many sites, and then of points at which it is itself known.</summary>
    public double[] WithObjectiveOf(int sites, int points) => Row(points, i => i < sites ? WithObjective[i] : OfObjective);

    private static double[] Row(int count, Func<int, double> factor)
    {
        var row = new double[Covariance.Padded(count)];
        for (var i = 0; i < count; i++)
        {
            row[i] = factor(i);
        }

        return row;
    }
}
