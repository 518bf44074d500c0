using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>The scales of the variables that have been visited, and the noise that they share.</summary>
internal sealed record AxisScales
{
    // The noise is measured on so many points at first, and so many at each later search.
    private const int FirstNoisePoints = 17;
    private const int NoisePoints = 5;

    // Its variance is a mean over so many searches. Noise can fall fast with the value, so the mean is at once brought to within
    // this factor of the newest.
    private const int NoiseMemory = 12;
    private const double MostNoiseRatio = 30;

    private ImmutableDictionary<int, AxisScale> Axes { get; init; } = [];

    private double Noise { get; init; }

    private long Searches { get; init; }

    public AxisScale this[int axis] => Axes[axis];

    /// <summary>With a variable's scale brought up to date, if that is due.</summary>
    /// <param name="axis">The variable.</param>
    /// <param name="x">Its value.</param>
    /// <param name="line">The objective at an offset from that.</param>
    public AxisScales Visiting(int axis, double x, Func<double, double> line)
    {
        var scale = Axes.GetValueOrDefault(axis) ?? AxisScale.StartingAt(x);
        if (!scale.IsDueAt(x))
        {
            return this;
        }

        var search = WidthSearch.At(line, scale.GuessAt(x), Searches == 0 ? FirstNoisePoints : NoisePoints);
        var next = search is null ? this : this with { Noise = Pooled(search.Noise), Searches = Searches + 1 };
        var searched = scale.Searching(x, search is null ? null : search with { Noise = next.Noise });
        return next with { Axes = Axes.SetItem(axis, searched) };
    }

    /// <summary>After a pair along a variable, with this odd part.</summary>
    public AxisScales After(int axis, double odd) => this with { Axes = Axes.SetItem(axis, Axes[axis].After(odd)) };

    // The first search has four times the points, and so the weight. Values that tie, as wins and losses do, may show no noise.
    private double Pooled(double newest)
    {
        if (Searches == 0)
        {
            return newest;
        }

        var weight = 1.0 / Math.Min(Searches + (FirstNoisePoints / NoisePoints), NoiseMemory);
        var before = newest > 0 ? Math.Min(Noise, MostNoiseRatio * newest) : Noise;
        return double.Hypot(Math.Sqrt(1 - weight) * before, Math.Sqrt(weight) * newest);
    }
}
