namespace Spsa.Rx;

/// <summary>The Hessian as a shape and a size: H = h·Stiffness·(BBᵀ)⁻¹, where h is the mean curvature along the probes.</summary>
/// <param name="Metric">B.</param>
/// <param name="Stiffness">From 1 to the number of coordinates.</param>
internal sealed record DampedBfgs(Metric Metric, double Stiffness)
{
    // A surprise in one direction is likely in others not yet tried, so this power of it is spread over them all.
    private const double SpreadPower = 0.2;

    /// <summary>After a whitened step s, over which the gradient changed by y where the model predicted y = s.</summary>
    public DampedBfgs After(Vec s, Vec y, CurvatureSettings settings)
    {
        if (!(s.Dot(s) > 0 && y.IsFinite))
        {
            return this;
        }

        var limited = NoLongerThan(settings.MostStiffening, s, y);
        var damped = NoFlatterThan(settings.MostFlattening, s, limited);
        var believed = WithinHalfRightAngle(s, damped);

        var surprise = s.Dot(believed) / s.Dot(s);
        var spread = Math.Clamp(Stiffness * Math.Pow(surprise, SpreadPower), 1, s.Length) / Stiffness;
        return new(Metric.Updated(s, believed / spread), Stiffness * spread);
    }

    // If |y| > factor·|s|, the error y − s is cut to the length (factor − 1)·|s|.
    private static Vec NoLongerThan(double factor, Vec s, Vec y)
    {
        var error = y - s;
        return y.Norm() > factor * s.Norm() ? s.AddScaled((factor - 1) * s.Norm() / error.Norm(), error) : y;
    }

    // Powell's damping: the error is cut until sᵀy ≥ sᵀs/factor.
    private static Vec NoFlatterThan(double factor, Vec s, Vec y)
    {
        var (ss, sy) = (s.Dot(s), s.Dot(y));
        var least = 1 / factor;
        return sy < least * ss ? s.AddScaled((1 - least) * ss / (ss - sy), y - s) : y;
    }

    // The part of y across s is cut to the length of the part along it.
    private static Vec WithinHalfRightAngle(Vec s, Vec y)
    {
        var along = s.Dot(y) / s.Norm();
        var across = y.AddScaled(-s.Dot(y) / s.Dot(s), s);
        var keptShare = along / Math.Max(across.Norm(), double.Epsilon);
        return y.AddScaled(Math.Min(0, keptShare - 1), across);
    }
}
