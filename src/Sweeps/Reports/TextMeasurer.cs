using OxyPlot;

namespace Spsa.Rx.Sweeps;

/// <summary>Sizes text for layout with no font at hand. It errs on the wide side, so that labels never collide.</summary>
internal sealed class TextMeasurer : ClippingRenderContext
{
    // Sizes are in units of the font's size.
    private const double Padding = 0.3;
    private const double LineHeight = 1.3;

    public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
        new(fontSize * (Padding + (text ?? "").Sum(Width)), LineHeight * fontSize);

    public override void DrawLine(
        IList<ScreenPoint> points, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawPolygon(
        IList<ScreenPoint> points, OxyColor fill, OxyColor stroke, double thickness,
        EdgeRenderingMode edgeRenderingMode, double[] dashArray, LineJoin lineJoin) =>
        throw new NotSupportedException();

    public override void DrawText(
        ScreenPoint p, string text, OxyColor fill, string fontFamily, double fontSize, double fontWeight, double rotation,
        HorizontalAlignment horizontalAlignment, VerticalAlignment verticalAlignment, OxySize? maxSize) =>
        throw new NotSupportedException();

    protected override void ResetClip() => throw new NotSupportedException();

    protected override void SetClip(OxyRect clippingRectangle) => throw new NotSupportedException();

    private static double Width(char letter) => letter switch
    {
        _ when " .,:;'()iljtf".Contains(letter) => 0.32,
        _ when char.IsUpper(letter) || letter is 'm' or 'w' => 0.82,
        _ => 0.59,
    };
}
