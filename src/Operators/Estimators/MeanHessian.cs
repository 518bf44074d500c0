using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>The mean H of n estimates of the Hessian.</summary>
/// <param name="Sum">Their sum, if there are any. It is never written to.</param>
/// <param name="Rounding">How much of that sum's 1-norm may be due to rounding.</param>
/// <param name="Count">n.</param>
internal sealed record MeanHessian(Matrix<double>? Sum, double Rounding, long Count)
{
    // MathNet's eigensolver takes any number below 1e-15 for zero, and multiplies entries together. It is safe from both with
    // a norm of about 2¹⁰⁰, and scaling by a power of two changes no other bit of its result.
    private const int SolverExponent = 100;

    public static MeanHessian Empty { get; } = new(null, 0, 0);

    /// <summary>With one more estimate, unless it failed or a damped eigenvalue could then overflow.</summary>
    public MeanHessian After(HessianSample sample)
    {
        var sum = Sum is null ? sample.Value : Sum + sample.Value;
        var usable = sum.ForAll(double.IsFinite) && double.IsFinite(2 * sum.L1Norm());
        return usable ? new(sum, Rounding + sample.Rounding, Count + 1) : this;
    }

    /// <summary>Whether H stands out from rounding: that of its own estimates, and that to be expected at this slope.</summary>
    public bool IsResolvedFor(Gradient g, double radius)
    {
        var norm = Sum?.L1Norm() ?? 0;
        var slopeChange = norm / Count * Math.Abs(radius);
        var leastShare = HessianSample.LeastShareOfSlope(g.At.X, radius);
        return norm > Rounding && slopeChange > leastShare * g.Value.MaxNorm();
    }

    /// <summary>V·diag(1 / (|λ| + max|λ|/√n))·Vᵀ·g, where H = V·diag(λ)·Vᵀ. H must be resolved.</summary>
    public Vec Solve(Vec gradient)
    {
        var mean = Sum! / Count;
        var shift = SolverExponent - Math.ILogB(Math.Max(mean.L1Norm(), double.Epsilon));
        var eigen = mean.Map(entry => Math.ScaleB(entry, shift)).Evd(Symmetricity.Symmetric);
        var sizes = eigen.D.Diagonal().Map(value => Math.ScaleB(Math.Abs(value), -shift));
        var damping = sizes.Maximum() / Math.Sqrt(Count);
        var along = eigen.EigenVectors.TransposeThisAndMultiply(gradient.ToMathNet());
        return Vec.FromMathNet(eigen.EigenVectors * along.PointwiseDivide(sizes + damping));
    }
}
