namespace Spsa.Rx;

/// <summary>Finds the objective's own length along a line, whatever its units: the width over which it is a parabola.</summary>
/// <remarks>
/// The width is halved while the parabola does not fit. Otherwise it is doubled, while that fits and shows more, until it holds
/// the vertex. So the first guess says nothing about the answer, and each factor of 2 costs two evaluations.
/// </remarks>
/// <param name="Line">The objective at an offset from the iterate.</param>
/// <param name="Centre">Its value at the iterate.</param>
/// <param name="Noise">The standard deviation of a value.</param>
internal sealed record WidthSearch(Func<double, double> Line, double Centre, double Noise)
{
    // Values are good to this share of their size.
    private const double Rounding = 1e-14;

    // Points within this share of the width differ by their noise alone, once a line is taken out.
    private const double TinyShare = 1e-8;

    private const double ResolutionStride = 10;
    private const int Bisections = 12;

    // One search narrows by at most this factor.
    private const double MostNarrowing = 1e-12;

    /// <summary>Measures the centre and the noise, on so many points in a row that are all but the same.</summary>
    /// <remarks>A plain repeat would miss noise that is a function of the point. It gives null if too many fail.</remarks>
    public static WidthSearch? At(Func<double, double> line, double width, int points)
    {
        var values = Vec.Generate(points, k => line((k - (points / 2)) * TinyShare * width));
        double SecondDifference(int k) => values[k] - values[k + 1] + (values[k + 2] - values[k + 1]);
        Vec known = [.. Enumerable.Range(0, points - 2).Select(SecondDifference).Where(double.IsFinite)];
        if (known.Length == 0)
        {
            return null;
        }

        // A second difference has six times a value's variance, and rounding to a step q has the variance q²/12.
        var tie = values.Min() == values.Max();
        var centre = tie ? values[0] : values.Where(double.IsFinite).Average();
        var noise = tie ? Resolution(line, centre, width) / Math.Sqrt(12) : known.Norm() / Math.Sqrt(6 * known.Length);
        return new(line, centre, noise > Rounding * Math.Abs(centre) ? noise : 0);
    }

    /// <summary>The parabola, or null if the objective fails at every width.</summary>
    /// <param name="width">The first guess.</param>
    /// <param name="narrowest">The least width.</param>
    /// <param name="widest">The most.</param>
    public Parabola? From(double width, double narrowest, double widest)
    {
        var first = AtWidth(width);
        return first.Fits ? Widened(first, widest) : Narrowed(first, Math.Max(narrowest, MostNarrowing * width));
    }

    // Values that tie may be printed with few digits. The first change within the width is one step of those, if bisection
    // does not shrink it.
    private static double Resolution(Func<double, double> line, double centre, double width)
    {
        var (same, different, change) = (0.0, TinyShare * width, 0.0);
        while (change == 0 && different < width)
        {
            same = different;
            different *= ResolutionStride;
            change = Math.Abs(line(different) - centre);
        }

        for (var k = 0; k < Bisections && change > Rounding * Math.Abs(centre); k++)
        {
            var middle = (same + different) / 2;
            var there = Math.Abs(line(middle) - centre);
            (same, different, change) = there == 0 ? (middle, different, change) : (same, middle, there);
        }

        return double.IsFinite(change) ? change : 0;
    }

    private Parabola? Narrowed(Parabola parabola, double narrowest)
    {
        while (!parabola.Fits && parabola.Width / 2 >= narrowest)
        {
            parabola = Of(parabola.Width / 2, parabola.Half, PairAt(parabola.Width / 4));
        }

        return parabola.IsFinite ? parabola : null;
    }

    // Until something is visible, a misfit may be only the steps of a value that is printed with few digits.
    private Parabola Widened(Parabola first, double widest)
    {
        var (best, tried) = (first, first);
        while (!best.HoldsVertex && 2 * tried.Width <= widest)
        {
            tried = Of(2 * tried.Width, PairAt(2 * tried.Width), tried.Wide);
            if (!tried.IsFinite || (!tried.Fits && best.IsVisible))
            {
                break;
            }

            best = tried.Fits && tried.Exceeds(best) ? tried : best;
        }

        // The best of many widths may owe that to chance, so it is measured afresh.
        var again = best == first ? first : AtWidth(best.Width);
        return again.IsFinite && again.Exceeds(first) && again.Grows ? again : first;
    }

    private Parabola AtWidth(double width) => Of(width, PairAt(width), PairAt(width / 2));

    private Pair PairAt(double offset) => Pair.Of(Line(offset), Line(-offset), Centre);

    private Parabola Of(double width, Pair wide, Pair half)
    {
        var size = Math.Abs(Centre) + Math.Abs(wide.Odd) + Math.Abs(wide.Rise);
        return new(width, wide, half, Math.Max(Noise, Rounding * size));
    }
}
