using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace Spsa.Rx.Sweeps;

/// <summary>Draws figures as SVG.</summary>
internal static class Plots
{
    // Okabe and Ito's colours, which colour-blind readers can tell apart, with two more in place of their pale yellow.
    private static readonly OxyColor[] Palette = Array.ConvertAll(
        ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#7B3294", "#8C6D31"], OxyColor.Parse);

    public static string Svg(Figure figure, int width)
    {
        if (figure is NetworkDiagram diagram)
        {
            return diagram.Svg();
        }

        var model = new PlotModel
        {
            Background = OxyColors.White,
            DefaultFont = "Arial",
            DefaultFontSize = 13,
            Padding = new(8, 14, 22, 8),
        };
        var height = 300 + (width / 8);
        if (figure is Chart chart)
        {
            Draw(model, chart);
            height += LegendHeight(chart, width);
        }
        else
        {
            Draw(model, (HeatMap)figure);
        }

        var opening = $"<svg viewBox=\"0 0 {width} {height}\" style=\"image-rendering:pixelated\" ";
        return SvgExporter
            .ExportToString(model, width, height, isDocument: false, new TextMeasurer(), useVerticalTextAlignmentWorkaround: true)
            .Replace("<svg ", opening, StringComparison.Ordinal)
            .Replace("font-family=\"Arial\"", "font-family=\"Arial, Helvetica, sans-serif\"", StringComparison.Ordinal);
    }

    private static int LegendHeight(Chart chart, int width)
    {
        const int SymbolWidth = 60;
        const int LetterWidth = 7;
        const int Margins = 120;
        const int LineHeight = 20;
        var entries = chart.Curves.Sum(curve => SymbolWidth + (LetterWidth * Label(curve.Name).Length));
        var lines = 1 + (entries / (width - Margins));
        return LineHeight * lines;
    }

    private static void Draw(PlotModel model, Chart chart)
    {
        double Shown(double at) => chart.X.Logarithmic && at == 0 ? double.NaN : at;
        var x = new AxisScaler(chart.X, chart.Curves.SelectMany(curve => curve.X.Select(Shown)));
        static IEnumerable<double> Heights(Curve curve) => [.. curve.Y, .. curve.Band?.Low ?? [], .. curve.Band?.High ?? []];
        var y = new AxisScaler(chart.Y, chart.Curves.SelectMany(Heights));
        model.Axes.Add(chart.X.Labels is { } labels
            ? Slanted(new(chart.X.Title, labels))
            : x.Fit(Gridded(AxisPosition.Bottom), margin: 0.01));
        model.Axes.Add(y.Fit(Gridded(AxisPosition.Left), margin: 0.04));
        model.Legends.Add(new Legend
        {
            LegendPlacement = LegendPlacement.Outside,
            LegendPosition = LegendPosition.BottomLeft,
            LegendOrientation = LegendOrientation.Horizontal,
            LegendFontSize = 13,
            LegendItemSpacing = 16,
        });

        foreach (var (i, curve) in chart.Curves.Index())
        {
            var colour = Palette[(int?)curve.Colour ?? i % Palette.Length];
            IEnumerable<DataPoint> Points(IEnumerable<double> values) =>
                values.Select((value, k) => new DataPoint(x.Place(Shown(curve.X[k])), y.Place(value)));
            if (curve is { Stroke: Stroke.Bars, Band: var (bottoms, tops) })
            {
                var bars = new LineSeries { Color = colour, StrokeThickness = 1.7 };
                var ends = Points(bottoms).Zip(Points(tops), (bottom, top) => new[] { bottom, top, DataPoint.Undefined });
                bars.Points.AddRange(ends.SelectMany(bar => bar));
                model.Series.Add(bars);
            }
            else if (curve.Band is var (low, high))
            {
                // The more bands may overlap, the fainter each is.
                var opacity = (byte)(20 + (40 / chart.Curves.Count));
                var fill = OxyColor.FromAColor(opacity, colour);
                var band = new AreaSeries { Color = OxyColors.Transparent, Color2 = OxyColors.Transparent, Fill = fill };
                band.Points.AddRange(Points(low).Where(point => point.IsDefined()));
                band.Points2.AddRange(Points(high).Where(point => point.IsDefined()));
                model.Series.Add(band);
            }

            var line = new LineSeries
            {
                Title = Label(curve.Name),
                Color = colour,
                StrokeThickness = 1.7,
                LineStyle = Look(curve.Stroke).Line,
                MarkerType = Look(curve.Stroke).Marker,
                MarkerStroke = curve.Stroke == Stroke.Crosses ? colour : OxyColors.Automatic,
                MarkerFill = colour,
                MarkerSize = curve.X.Count > curve.Sparse ? 1.5 : 3.5,
            };
            line.Points.AddRange(Points(curve.Y));
            model.Series.Add(line);
        }
    }

    private static void Draw(PlotModel model, HeatMap map)
    {
        var colours = new AxisScaler(map.Colour, map.Values.Cast<double>());
        var (columns, rows) = (map.X.Labels.Count, map.Y.Labels.Count);
        var data = new double[columns, rows];
        for (var k = 0; k < data.Length; k++)
        {
            data[k / rows, k % rows] = colours.Place(map.Values[k / rows, k % rows]);
        }

        model.Axes.Add(Labelled(map.X, AxisPosition.Bottom));
        model.Axes.Add(Labelled(map.Y, AxisPosition.Left));
        var colourAxis = new LinearColorAxis
        {
            Position = AxisPosition.Right,
            Palette = OxyPalettes.Viridis(64),
            InvalidNumberColor = OxyColors.LightGray,
        };
        model.Axes.Add(colours.Fit(colourAxis, margin: 0.001));
        model.Series.Add(new HeatMapSeries
        {
            X0 = -0.5,
            X1 = columns - 0.5,
            Y0 = -0.5,
            Y1 = rows - 0.5,
            CoordinateDefinition = HeatMapCoordinateDefinition.Edge,
            Interpolate = false,
            Data = data,
        });
    }

    private static (LineStyle Line, MarkerType Marker) Look(Stroke stroke) => stroke switch
    {
        Stroke.Dashed => (LineStyle.Dash, MarkerType.None),
        Stroke.Points or Stroke.Bars => (LineStyle.None, MarkerType.Circle),
        Stroke.LineAndPoints => (LineStyle.Solid, MarkerType.Circle),
        Stroke.Crosses => (LineStyle.None, MarkerType.Cross),
        Stroke.Triangles => (LineStyle.None, MarkerType.Triangle),
        _ => (LineStyle.Solid, MarkerType.None),
    };

    // Labels have no order, so one that is left out cannot be guessed from its neighbours.
    private static LinearAxis Slanted(Categories categories)
    {
        var axis = Labelled(categories, AxisPosition.Bottom);
        axis.MajorStep = Math.Ceiling(categories.Labels.Count / 20.0);
        var lettersAcross = categories.Labels.Count * categories.Labels.Max(label => label.Length + 2);
        axis.Angle = lettersAcross > 40 ? -60 : 0;
        return axis;
    }

    private static LinearAxis Gridded(AxisPosition position) => new()
    {
        Position = position,
        MajorGridlineStyle = LineStyle.Solid,
        MajorGridlineColor = OxyColor.FromRgb(230, 230, 230),
        IntervalLength = position == AxisPosition.Bottom ? 70 : 45,
    };

    private static LinearAxis Labelled(Categories categories, AxisPosition position) => new()
    {
        Position = position,
        Title = Label(categories.Title),
        Minimum = -0.5,
        Maximum = categories.Labels.Count - 0.5,
        MajorStep = Math.Ceiling(categories.Labels.Count / 7.0),
        MinorTickSize = 0,
        LabelFormatter = at => Label(categories.Labels.ElementAtOrDefault((int)Math.Round(at)) ?? "", 20),
    };

    // OxyPlot reads ^{ and _{ as the start of a superscript or a subscript.
    public static string Label(string text, int most = 48) =>
        PlainText.Printable(text.Length > most ? $"{text[..(most - 1)]}…" : text).Replace("^{", "^ {").Replace("_{", "_ {");
}
