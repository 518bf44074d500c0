using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace Spsa.Rx;

/// <summary>The points that are measured before there is a model.</summary>
internal static class FirstProbe
{
    /// <summary>How far they move a coordinate whose bounds do not say where to look.</summary>
    public static readonly double Radius = Knob.Of("R0", Axis.FirstRadius);

    /// <summary>Pairs about a point along orthogonal directions, and a Latin hypercube (McKay and others, 1979) across the bounds.</summary>
    public static IEnumerable<Vec> Points(Domain domain, Vec centre, double radius, Seed seed)
    {
        var (region, random) = (Region.Round(domain, centre, radius), seed.ToRandom());
        var projection = new Projection(domain, region.Axes);
        var (rank, coordinates) = (region.Rank, region.Layout.Coordinates);
        var across = domain.Spanned.Length == 0 ? 0 : (int)((Knob.Of("Across", 2) * coordinates) + Knob.Of("AcrossC", 2));
        var directions = new List<Vec>();
        while (directions.Count < rank)
        {
            var drawn = directions.Aggregate(Vec.Generate(rank, _ => Normal.Sample(random, 0, 1)), (left, one) => left.AddScaled(-left.Dot(one), one));
            directions.Add(drawn / drawn.Norm());
        }

        Vec Near(int k) => rank == 0 ? centre : centre + region.Move((k / rank % 2 == 0 ? 1 : -1) * Math.Sqrt(rank) * directions[k % rank]);
        var strata = domain.Spanned.ToDictionary(i => i, _ => Combinatorics.GeneratePermutation(across, random));
        Vec Far(int k) => Near(k + rank) is var near
            ? Vec.Generate(near.Length, i => strata.TryGetValue(i, out var order) ? domain.Across(i, (order[k] + random.NextDouble()) / across) : near[i])
            : default;
        var wide = domain.Ordered.Count(i => domain.Bounds.Max[i] - domain.Bounds.Min[i] > Knob.Of("WideRange", 6) || !domain.Spanned.Contains(i));
        var nearCount = across == 0 ? 2 * rank : Math.Min(2 * wide, 2 * rank);
        across = Math.Max(0, across - (nearCount / 2));
        return Enumerable.Range(0, nearCount).Select(k => projection.Nearest(Near(k))).Concat(Enumerable.Range(0, across).Select(k => domain.Nearest(Far(k))));
    }
}
