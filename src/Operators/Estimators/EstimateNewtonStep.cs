using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>As <c>Estimate</c>, but times the inverse of a running estimate of the Hessian: second-order SPSA (Spall, 2000).</summary>
    /// <remarks>
    /// It measures each side again, moved along a second direction: two more evaluations and O(d³) time a step. Each eigenvalue λ
    /// of the mean Hessian is replaced by |λ| + max|λ|/√n, which keeps early steps safe and always points downhill.
    /// </remarks>
    /// <param name="measurements">Two-sided measurements along a single direction.</param>
    /// <param name="oracle">The same oracle.</param>
    /// <param name="source">The second directions, which must be independent of the first.</param>
    public static IObservable<Gradient> EstimateNewtonStep(this IObservable<Measurement> measurements, Oracle oracle, Perturbation source)
    {
        Require.NotNull(oracle);
        Require.NotNull(source);
        return Observable.Defer(() =>
        {
            var (sum, count) = (default(Matrix<double>), 0L);
            return measurements
                .Do(measured => (sum, count) = Hessian(measured, oracle, source) is var one && double.IsFinite(one.L1Norm()) ? (sum is null ? one : sum + one, count + 1) : (sum, count))
                .Estimate()
                .Select(g => sum is null || sum.L1Norm() == 0 ? g : g with { Value = Solve(sum / count, count, g.Value) });
        });
    }

    private static Matrix<double> Hessian(Measurement measured, Oracle oracle, Perturbation source)
    {
        var probe = Require.That(measured.Probe is { Stencil: Stencil.BothSides, Count: 2 }, measured.Probe, "made by ProbeBothSides, with a batch of 1", "probes");
        var (c, second) = (probe.Radius, source.Draw(probe.At.Step + 1, probe.At.X.Length));
        double Rise(int side) => oracle.Measure(probe[side] with { X = probe[side].X.AddScaled(c, second), Index = 2 + side }) - measured.Values[side];
        var outer = second.ToMathNet().OuterProduct(probe.Direction.Value.ToMathNet());
        return (Rise(0) - Rise(1)) / (4 * c * c * source.Variance * probe.Direction.Variance) * (outer + outer.Transpose());
    }

    private static Vec Solve(Matrix<double> hessian, long samples, Vec gradient)
    {
        var evd = hessian.Evd(Symmetricity.Symmetric);
        var sizes = evd.D.Diagonal().PointwiseAbs();
        var along = evd.EigenVectors.TransposeThisAndMultiply(gradient.ToMathNet());
        return Vec.FromMathNet(evd.EigenVectors * along.PointwiseDivide(sizes + (sizes.Maximum() / Math.Sqrt(samples))));
    }
}
