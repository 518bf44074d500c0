namespace Spsa.Rx;

/// <summary>The curvature that fits recent rises best, by least squares. Noise does not make it larger.</summary>
/// <remarks>A probe that bounds have narrowed shows next to no rise, and so has next to no weight.</remarks>
internal readonly record struct Bend(double Moment, double Weight)
{
    /// <summary>The size of the curvature, or 0 before any rise.</summary>
    public double Curvature => Weight > 0 ? Math.Abs(Moment) / Weight : 0;

    /// <summary>The same after one more rise.</summary>
    /// <param name="rise">How far a probe's pairs lay above its centre.</param>
    /// <param name="unit">The rise that a curvature of 1 would have given.</param>
    /// <param name="kept">The share of the past that still counts.</param>
    public Bend After(double rise, double unit, double kept) =>
        new((kept * Moment) + (rise * unit), (kept * Weight) + (unit * unit));
}
