using OxyPlot.Axes;

namespace Spsa.Rx.Sweeps;

/// <summary>Places values along an axis. Zeros lie at the foot of a logarithmic one, and no value breaks the drawing.</summary>
internal sealed class AxisScaler
{
    private const double Largest = 1e150;

    // The least that an axis spans: in decades if it is logarithmic, and otherwise as a share of its values' size.
    private const double LeastDecades = 0.1;
    private const double LeastShare = 1e-4;

    private readonly Scale scale;
    private readonly double floor;
    private readonly (double Low, double High) range;

    public AxisScaler(Scale scale, IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).ToList();
        var leastPositive = finite.Where(value => value > 0).DefaultIfEmpty(1).Min();
        this.scale = scale;
        floor = Math.Max(leastPositive / 10, double.Epsilon);
        var placed = finite.Select(Place).DefaultIfEmpty().ToList();
        var (low, high) = (placed.Min(), placed.Max());
        var size = Math.Max(Math.Abs(low), Math.Abs(high));
        var leastLinear = size > 1 / Largest ? size * LeastShare : 1;
        var least = scale.Logarithmic ? LeastDecades : leastLinear;
        range = high - low >= least ? (low, high) : (low - least, high + least);
    }

    public double Place(double value)
    {
        if (!double.IsFinite(value))
        {
            return double.NaN;
        }

        return scale.Logarithmic ? Math.Log10(Math.Max(value, floor)) : Math.Clamp(value, -Largest, Largest);
    }

    public Axis Fit(Axis axis, double margin)
    {
        var span = range.High - range.Low;
        axis.Title = Plots.Label(scale.Title, 200);
        axis.Minimum = range.Low - (margin * span);
        axis.Maximum = range.High + (margin * span);
        axis.MinorTickSize = 0;
        axis.AxisTitleDistance = 10;

        // Rounding leaves the tick at zero a little off it.
        double Snapped(double at) => Math.Abs(at) < span * 1e-9 ? 0 : at;
        axis.LabelFormatter = at => scale.Logarithmic ? Numbers.Short(Math.Pow(10, at), 2) : Numbers.Short(Snapped(at), 6);
        if (scale.Logarithmic && span >= 2)
        {
            axis.MajorStep = axis.MinorStep = Math.Ceiling(span / 6);
        }

        return axis;
    }
}
