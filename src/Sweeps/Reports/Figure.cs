namespace Spsa.Rx.Sweeps;

/// <summary>A picture in a report, with the one line that says what it shows.</summary>
internal abstract record Figure(string Title, string Caption);

internal sealed record Chart(string Title, string Caption, Scale X, Scale Y, IReadOnlyList<Curve> Curves) : Figure(Title, Caption)
{
    // A curve is squeezed if this share of its change falls in the first twentieth of the axis, over more than a few points.
    private const double MostOfChange = 0.7;
    private const int FewPoints = 5;

    /// <summary>A chart whose x axis is logarithmic if a linear one would squeeze a curve's change into its start.</summary>
    public static Chart OfDescent(string title, string caption, string x, Scale y, IReadOnlyList<Curve> curves)
    {
        var end = curves.Select(curve => curve.X[^1]).DefaultIfEmpty().Max();
        return new(title, caption, new(x, curves.Any(curve => IsSqueezed(curve, y, earlyUntil: end / 20))), y, curves);
    }

    private static bool IsSqueezed(Curve curve, Scale y, double earlyUntil)
    {
        var heights = curve.Y.Select(value => y.Logarithmic ? Math.Log(value) : value);
        var points = curve.X.Zip(heights, (at, height) => (At: at, Height: height));
        var drawn = points.Where(point => double.IsFinite(point.Height)).ToList();
        var early = drawn.FindAll(point => point.At <= earlyUntil);
        if (early.Count <= FewPoints)
        {
            return false;
        }

        var earlyChange = Math.Abs(early[^1].Height - drawn[0].Height);
        var wholeChange = Math.Abs(drawn[^1].Height - drawn[0].Height);
        return earlyChange > MostOfChange * wholeChange;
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
