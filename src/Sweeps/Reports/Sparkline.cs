namespace Spsa.Rx.Sweeps;

/// <summary>A path between bounds, small enough for a table's cell.</summary>
/// <remarks>Where a bound is infinite, the path's own extreme sets the scale.</remarks>
internal sealed record Sparkline(IReadOnlyList<double> X, IReadOnlyList<double> Y, double Min, double Max, bool Logarithmic)
{
    private const int Width = 200;
    private const int Height = 44;
    private const int Margin = 3;

    public string Svg()
    {
        double Straight(double y) => Logarithmic ? Math.Log(y) : y;
        double[] bounds = [.. ((double[])[Min, Max]).Select(Straight).Where(double.IsFinite)];
        double[] shown = [.. Y.Select(Straight), .. bounds];
        var (low, high) = (shown.Min(), shown.Max());
        double ShareFromTop(double y) => high > low ? (high - y) / (high - low) : 0.5;
        double Down(double y) => Margin + ((Height - (2 * Margin)) * ShareFromTop(y));
        double Across(double x) => Width * x / Math.Max(1, X[^1]);
        var points = X.Select((x, k) => $"{Across(x):F1},{Down(Straight(Y[k])):F1}");
        return $"<svg width=\"{Width}\" height=\"{Height}\" role=\"img\" aria-label=\"path\">"
            + string.Concat(bounds.Select(bound => $"<path d=\"M0 {Down(bound):F1}H{Width}\" stroke=\"#999\"/>"))
            + $"<polyline points=\"{string.Join(' ', points)}\" fill=\"none\" stroke=\"#0072B2\" stroke-width=\"1.7\"/></svg>";
    }
}
