using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>A function's gradient at a point, and its curvature there along each principal direction.</summary>
internal sealed record LocalQuadratic(Vec Gradient, Vec Curvatures, Vec[] Directions)
{
    // Curvatures are known only to about this share of the largest.
    private const double Flattest = 0.01;

    public static LocalQuadratic Of(Vec gradient, Matrix<double> hessian)
    {
        if (gradient.Length == 0 || !gradient.IsFinite || !hessian.ForAll(double.IsFinite))
        {
            var zero = Vec.Repeat(0, gradient.Length);
            return new(zero, zero, [.. zero.Select((_, j) => Coordinates.Unit(zero.Length, j))]);
        }

        var eigen = hessian.Evd(Symmetricity.Symmetric);
        Vec curvatures = [.. eigen.EigenValues.Select(value => value.Real)];
        return new(gradient, curvatures, [.. eigen.EigenVectors.EnumerateColumns().Select(Vec.FromMathNet)]);
    }

    /// <summary>The curvatures' sizes, none below a share of the largest.</summary>
    public Vec Steepness()
    {
        var floor = (Flattest * Curvatures.Select(Math.Abs).DefaultIfEmpty().Max()) + 1e-100;
        return Curvatures.Map(one => Math.Max(Math.Abs(one), floor));
    }
}
