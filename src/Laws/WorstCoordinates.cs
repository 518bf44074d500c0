namespace Spsa.Rx.Laws;

/// <summary>Checks the moments of long vectors with a few means, however many coordinates and pairs they have.</summary>
/// <remarks>The first draws choose the coordinates that look worst. The rest judge them, so the choice biases nothing.</remarks>
internal static class WorstCoordinates
{
    /// <summary>How many independent draws it needs.</summary>
    public const int Samples = Screening + 5000;

    private const int Screening = 1000;

    /// <summary>Each coordinate has mean 0 and the source's variance, and no two are correlated.</summary>
    public static void HaveTheMomentsOf(Perturbation source, List<Vec> draws, Func<int, string> name)
    {
        var coordinates = Enumerable.Range(0, draws[0].Length).ToList();
        var columns = coordinates.ConvertAll(i => Vec.Generate(Screening, k => draws[k][i]));
        var fresh = draws[Screening..];
        var largestProduct = source.Bound * source.Bound;

        var ones = Vec.Repeat(1, Screening);
        var biased = coordinates.MaxBy(i => Math.Abs(columns[i].Dot(ones)));
        LawAssert.Mean(0, fresh.Select(xi => xi[biased]), 2 * source.Bound, $"the mean of {name(biased)}");

        var misscaled = coordinates.MaxBy(i => Math.Abs((columns[i].Dot(columns[i]) / Screening) - source.Variance));
        var squares = fresh.Select(xi => xi[misscaled] * xi[misscaled]);
        LawAssert.Mean(source.Variance, squares, largestProduct, $"the mean of {name(misscaled)}²");

        if (coordinates.Count > 1)
        {
            var pairs = from j in coordinates from i in Enumerable.Range(0, j) select (First: i, Second: j);
            var (first, second) = pairs.MaxBy(pair => Math.Abs(columns[pair.First].Dot(columns[pair.Second])));
            var products = fresh.Select(xi => xi[first] * xi[second]);
            LawAssert.Mean(0, products, 2 * largestProduct, $"the mean of {name(first)}·{name(second)}");
        }
    }
}
