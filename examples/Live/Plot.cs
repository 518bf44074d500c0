using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Series;

namespace Live;

/// <summary>What was served during one window of time, probes included.</summary>
internal sealed record Served(double Seconds, double Load, int BatchSize, int Workers, double Cost);

internal static class Plot
{
    /// <summary>The load, the settings and the cost against time, one above another.</summary>
    public static string Svg(IReadOnlyList<Served> history)
    {
        const double Gap = 0.03;
        (string Title, Func<Served, double> Value)[] panels =
        [
            ("Cost, ms", served => served.Cost),
            ("Workers", served => served.Workers),
            ("Batch size", served => served.BatchSize),
            ("Requests per ms", served => served.Load / 1000),
        ];
        var model = new PlotModel { Background = OxyColors.White, DefaultFont = "Arial", PlotMargins = new(70, 10, 10, 45) };
        model.Axes.Add(new LinearAxis { Position = AxisPosition.Bottom, Title = "Seconds" });
        foreach (var (place, (title, value)) in panels.Index())
        {
            model.Axes.Add(new LinearAxis
            {
                Key = title,
                Title = title,
                Minimum = 0,
                MaximumPadding = 0.1,
                IntervalLength = 30,
                MajorGridlineStyle = LineStyle.Dot,
                StartPosition = (double)place / panels.Length,
                EndPosition = ((place + 1.0) / panels.Length) - Gap,
            });
            var line = new LineSeries { YAxisKey = title, StrokeThickness = 1, Color = OxyColors.SteelBlue };
            line.Points.AddRange(history.Select(served => new DataPoint(served.Seconds, value(served))));
            model.Series.Add(line);
        }

        return SvgExporter.ExportToString(model, width: 900, height: 700, isDocument: true);
    }
}
