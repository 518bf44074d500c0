namespace Spsa.Rx.Runner;

/// <summary>A picture in a report, with the one line that says what it shows.</summary>
internal abstract record Figure(string Title, string Caption);

internal sealed record Chart(string Title, string Caption, Scale X, Scale Y, IReadOnlyList<Curve> Curves) : Figure(Title, Caption)
{
    /// <summary>A chart whose x axis is logarithmic if a linear one would squeeze most of a curve's change into its first twentieth.</summary>
    public static Chart OfDescent(string title, string caption, string x, Scale y, IReadOnlyList<Curve> curves)
    {
        var end = curves.Select(curve => curve.X[^1]).DefaultIfEmpty().Max();
        bool Squeezed(Curve curve) => curve.Y.Select(value => y.Logarithmic ? Math.Log(value) : value).Zip(curve.X, (value, at) => (Value: value, Early: at <= end / 20)).Where(one => double.IsFinite(one.Value)).ToList() is [var first, .., var last] all
            && all.Count(one => one.Early) > 5 && Math.Abs(all.FindLast(one => one.Early).Value - first.Value) > 0.7 * Math.Abs(last.Value - first.Value);
        return new(title, caption, new(x, curves.Any(Squeezed)), y, curves);
    }
}

/// <summary>Values by column, then row. NaN is drawn grey.</summary>
internal sealed record HeatMap(string Title, string Caption, Categories X, Categories Y, Scale Colour, double[,] Values)
    : Figure(Title, Caption);

internal sealed record Categories(string Title, IReadOnlyList<string> Labels);

internal sealed record Scale(string Title, bool Logarithmic = false)
{
    /// <summary>If given, a chart's x values are places among these, from 0.</summary>
    public IReadOnlyList<string>? Labels { get; init; }

    /// <summary>Logarithmic when no value is negative and they span more than two decades.</summary>
    public static Scale Fitting(string title, IEnumerable<double> values)
    {
        var shown = values.Where(value => double.IsFinite(value) && value != 0).DefaultIfEmpty().ToList();
        return new(title, shown.Min() > 0 && shown.Max() > 100 * shown.Min());
    }
}

internal enum Stroke
{
    Line,
    Dashed,
    Points,
    LineAndPoints,
    Crosses,
    Triangles,

    /// <summary>Points, with the band as a bar through each.</summary>
    Bars,
}

/// <summary>The colours, in the order in which curves get them.</summary>
internal enum Ink
{
    Blue,
    Red,
    Green,
    Pink,
    Orange,
    Sky,
    Black,
    Purple,
}

internal sealed record Curve(string Name, IReadOnlyList<double> X, IReadOnlyList<double> Y, Stroke Stroke = Stroke.Line)
{
    /// <summary>A shaded range around the curve.</summary>
    public (IReadOnlyList<double> Low, IReadOnlyList<double> High)? Band { get; init; }

    /// <summary>Its colour, if that is not to follow from its place.</summary>
    public Ink? Colour { get; init; }

    /// <summary>The most points that still get large markers.</summary>
    public int Sparse { get; init; } = 100;

    public static Curve Of(string name, IEnumerable<double> x, Func<double, double> y, Stroke stroke = Stroke.Line) =>
        new(name, [.. x], [.. x.Select(y)], stroke);
}
