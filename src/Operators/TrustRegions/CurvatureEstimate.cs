namespace Spsa.Rx;

/// <summary>Three running estimates of the curvature h along the probes, in the metric's own coordinates.</summary>
/// <remarks>
/// A pair x ± cξ lies above its centre by the rise r = h·u, where u = c²|ξ|²/2. Each estimate is a fading mean, in which the
/// newest probe has the weight w.
/// </remarks>
internal readonly record struct CurvatureEstimate
{
    // The most weight that one probe can have.
    private const double MostWeight = 0.9;

    /// <summary>√mean(r²)/u. Noise makes it larger, and so safer to step by.</summary>
    public double RootMeanSquare { get; private init; }

    /// <summary>mean(r)/u, with its sign. Noise cancels in it.</summary>
    public double Mean { get; private init; }

    /// <summary>|mean(r·u)|/mean(u²). A probe that bounds have narrowed has next to no weight in it.</summary>
    public double LeastSquares => UnitSquare > 0 ? Math.Abs(RiseTimesUnit) / UnitSquare : 0;

    private double RiseTimesUnit { get; init; }

    private double UnitSquare { get; init; }

    private long Probes { get; init; }

    /// <summary>
    /// After a probe. A rise that stands out from the noise all but replaces the past; a faint one is averaged in.
    /// </summary>
    /// <param name="rises">Those of its pairs, if it measured its centre.</param>
    /// <param name="unit">u.</param>
    /// <param name="noise">The standard deviation of a value.</param>
    /// <param name="settings">The fit's settings.</param>
    public CurvatureEstimate After(double[] rises, double unit, double noise, FitSettings settings)
    {
        if (rises.Length == 0)
        {
            return this;
        }

        var expectedSquare = Math.Pow(RootMeanSquare * unit, 2);
        var clearSquare = Math.Pow(settings.ClearRise * noise, 2);
        var signalShare = expectedSquare == 0 ? 1 : expectedSquare / (expectedSquare + clearSquare);
        var weight = Math.Max(1.0 / Math.Min(Probes + 1, settings.CurvatureMemory), MostWeight * signalShare);

        var meanRise = rises.Average();
        var meanSquare = rises.Average(rise => rise * rise);
        return new()
        {
            RootMeanSquare = Math.Sqrt(expectedSquare + (weight * (meanSquare - expectedSquare))) / unit,
            Mean = Mean + (weight * ((meanRise / unit) - Mean)),
            RiseTimesUnit = ((1 - weight) * RiseTimesUnit) + (meanRise * unit),
            UnitSquare = ((1 - weight) * UnitSquare) + (unit * unit),
            Probes = Probes + 1,
        };
    }
}
