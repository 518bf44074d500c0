namespace Spsa.Rx;

/// <summary>The gradient of about the last cycle, and the part of it that lasts all the way to a bound.</summary>
/// <remarks>
/// Other slopes fade as the run nears the optimum, but these do not. Part of a cycle would spread them over all coordinates,
/// so they are taken out of the pairs and put back whole: a control variate (Hanzely, Mishchenko and Richtárik, 2018).
/// </remarks>
internal readonly record struct LastingSlope(Vec Mean)
{
    /// <summary>The same after a probe, which is a share of a cycle, has given a gradient.</summary>
    public LastingSlope After(Vec gradient, double share) =>
        new(Mean.Length == 0 ? share * gradient : Mean.AddScaled(share, gradient - Mean));

    /// <summary>What the whitened curvature leaves of each slope at the bound that it leads to. Empty at first.</summary>
    public Vec AtBounds(Design design, double curvature)
    {
        if (design.Bounds is not { } bounds || Mean.Length == 0)
        {
            return [];
        }

        var (x, mean) = (design.Drawn.At.X, Mean);
        return Vec.Generate(x.Length, i =>
        {
            var room = mean[i] > 0 ? x[i] - bounds.Min[i] : bounds.Max[i] - x[i];
            var fading = room * curvature / Math.Pow(design.Plan.Metric.SizeOf(i), 2);
            return Math.Abs(mean[i]) > fading ? mean[i] - Math.CopySign(fading, mean[i]) : 0;
        });
    }
}
