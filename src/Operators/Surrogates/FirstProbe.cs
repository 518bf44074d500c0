using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Spsa.Rx;

/// <summary>The points that are measured before there is a model: about two for each coordinate.</summary>
internal static class FirstProbe
{
    // Points spread across bounds that are more than so many large changes apart would all miss the start's surroundings.
    private const double WideRange = 6;

    /// <summary>
    /// A Latin hypercube across the bounds (McKay and others, 1979), and as far as that misses it, pairs about a point.
    /// </summary>
    public static IEnumerable<Vec> Points(Domain domain, Vec centre, double radius, Seed seed, bool local)
    {
        var (region, random) = (Region.Round(domain, centre, radius), seed.ToRandom());
        var wide = domain.Ordered.Count(
            i => !domain.Spanned.Contains(i) || domain.Bounds.Max[i] - domain.Bounds.Min[i] > WideRange);
        var pairs = local ? region.Rank : Math.Min(wide, region.Rank);
        var across = local || domain.Spanned.Length == 0 ? 0 : (2 * region.Layout.Coordinates) + 2 - pairs;

        var directions = new List<Vec>();
        while (directions.Count < region.Rank)
        {
            var drawn = Vec.Generate(region.Rank, _ => Normal.Sample(random, 0, 1)).Across(directions);
            directions.Add(drawn / drawn.Norm());
        }

        var moves = directions.ConvertAll(direction => region.Move(Math.Sqrt(region.Rank) * direction));
        var reachable = domain.Around(centre).Bounds;
        Vec[] near = [.. moves.Concat(moves.Select(move => -move)).Select(move => reachable.Nearest(centre + move)), centre];
        var strata = domain.Spanned.ToDictionary(i => i, _ => Combinatorics.GeneratePermutation(across, random));
        Vec Far(int k) => domain.Spanned.Aggregate(
            near[k % near.Length], (x, i) => x.With(i, domain.Across(i, (strata[i][k] + random.NextDouble()) / across)));
        return near.Take(2 * pairs).Concat(Enumerable.Range(0, across).Select(Far)).Select(domain.Nearest);
    }

    /// <summary>The first such design that has new points, of ever wider ones.</summary>
    public static List<Vec> NewPoints(
        Domain domain, Vec centre, double radius, Seed seed, Func<Vec, bool> isNew, bool local = false) =>
        Enumerable.Range(0, 20)
            .Select(k => Points(domain, centre, radius * (1 + (k / 4.0)), seed.For(k), local).Where(isNew).Distinct().ToList())
            .FirstOrDefault(found => found.Count > 0, []);
}
