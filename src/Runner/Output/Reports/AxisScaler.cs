using OxyPlot.Axes;

namespace Spsa.Rx.Runner;

/// <summary>Places values along an axis. Zeros lie at the foot of a logarithmic one, and no value can break the drawing.</summary>
internal sealed class AxisScaler
{
    private const double Largest = 1e150;

    private readonly Scale scale;
    private readonly double floor;
    private readonly (double Low, double High) range;

    public AxisScaler(Scale scale, IEnumerable<double> values)
    {
        var finite = values.Where(double.IsFinite).ToList();
        (this.scale, floor) = (scale, Math.Max(finite.Where(value => value > 0).DefaultIfEmpty(1).Min() / 10, double.Epsilon));
        var placed = finite.Select(Place).DefaultIfEmpty().ToList();
        var (low, high) = (placed.Min(), placed.Max());
        var least = scale.Logarithmic ? 0.1 : Math.Max(Math.Abs(low), Math.Abs(high)) is > 1 / Largest and var size ? size * 1e-4 : 1;
        range = high - low >= least ? (low, high) : (low - least, high + least);
    }

    public double Place(double value) =>
        !double.IsFinite(value) ? double.NaN
        : scale.Logarithmic ? Math.Log10(Math.Max(value, floor))
        : Math.Clamp(value, -Largest, Largest);

    public Axis Fit(Axis axis, double margin)
    {
        var span = range.High - range.Low;
        axis.Title = Plots.Label(scale.Title, 200);
        (axis.Minimum, axis.Maximum) = (range.Low - (margin * span), range.High + (margin * span));
        (axis.MinorTickSize, axis.AxisTitleDistance) = (0, 10);
        axis.LabelFormatter = at => scale.Logarithmic ? Numbers.Short(Math.Pow(10, at), 2) : Numbers.Short(Math.Abs(at) < span * 1e-9 ? 0 : at, 6);
        if (scale.Logarithmic && span >= 2)
        {
            axis.MajorStep = axis.MinorStep = Math.Ceiling(span / 6);
        }

        return axis;
    }
}
