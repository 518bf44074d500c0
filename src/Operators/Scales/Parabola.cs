namespace Spsa.Rx;

/// <summary>The objective along a line, as five values show it: at 0, at ±w/2 and at ±w.</summary>
/// <remarks>On a parabola, half the width gives half the odd part and a quarter of the rise (Richardson's test).</remarks>
/// <param name="Width">w.</param>
/// <param name="Wide">The pair at ±w.</param>
/// <param name="Half">The pair at ±w/2.</param>
/// <param name="Noise">The standard deviation of a value, or its rounding.</param>
internal readonly record struct Parabola(double Width, Pair Wide, Pair Half, double Noise)
{
    // In standard deviations of a value: a signal that chance hardly gives, a misfit that it hardly gives, and a rise that
    // leaves the slope little noise.
    private const double VisibleSignal = 6;
    private const double VisibleMisfit = 12;
    private const double ClearRise = 300;

    // A misfit of this share of the signal still leaves Newton's step about right.
    private const double Tolerance = 0.25;

    /// <summary>How far the further side lies from the centre's value.</summary>
    public double Signal => Math.Abs(Wide.Odd) + Math.Abs(Wide.Rise);

    /// <summary>How far the half pair lies from where a parabola would put it, scaled to the whole width.</summary>
    public double Misfit => Math.Abs(Wide.Odd - (2 * Half.Odd)) + Math.Abs(Wide.Rise - (4 * Half.Rise));

    public bool IsFinite => double.IsFinite(Misfit);

    public bool IsVisible => Signal > VisibleSignal * Noise;

    public bool Fits => IsFinite && Misfit <= Math.Max(Tolerance * Signal, VisibleMisfit * Noise);

    /// <summary>Whether the curvature is clear, and the parabola's vertex lies within the width.</summary>
    public bool HoldsVertex => Math.Abs(Wide.Rise) > ClearRise * Noise && Math.Abs(Wide.Odd) <= 2 * Math.Abs(Wide.Rise);

    /// <summary>The size of the curvature, 2·rise/w², but no less than keeps Newton's step within the width.</summary>
    public double SafeCurvature
    {
        get
        {
            var measured = Math.Max(2 * Math.Abs(Wide.Rise), Math.Abs(Wide.Odd));
            return Math.Max(measured, VisibleSignal * Noise) / Width / Width;
        }
    }

    /// <summary>The radius at which the misfit, which falls as its cube, is lost in the noise.</summary>
    public double UnbiasedRadius => Misfit > VisibleMisfit * Noise ? Width * Math.Cbrt(Noise / Misfit) : Width;

    /// <summary>Whether the whole width shows more than the half, as it does not on the plateau about a well.</summary>
    public bool Grows => Signal > Math.Abs(Half.Odd) + Math.Abs(Half.Rise) + (VisibleSignal * Noise);

    /// <summary>Whether it shows clearly more than another.</summary>
    public bool Exceeds(Parabola other) => Signal > other.Signal + (VisibleSignal * Noise);
}
