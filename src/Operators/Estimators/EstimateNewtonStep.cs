namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>As <c>Estimate</c>, but times the inverse of the mean of all Hessian estimates so far (Spall, 2000).</summary>
    /// <remarks>
    /// It measures each side again, moved along a second direction: two more evaluations and O(d³) time a step. Each eigenvalue
    /// λ of the mean is replaced by |λ| + max|λ|/√n, which keeps early steps safe and always points downhill.
    /// While the mean cannot be told from rounding, the gradient passes as it is. If that is over 10,000 times the start's
    /// size, it is shortened to the radius. A Hessian estimate that fails or overflows is left out.
    /// </remarks>
    /// <param name="measurements">Two-sided measurements along a single direction.</param>
    /// <param name="oracle">The same oracle.</param>
    /// <param name="source">The second directions, which must be independent of the first.</param>
    public static IObservable<Gradient> EstimateNewtonStep(
        this IObservable<Measurement> measurements, Oracle oracle, Perturbation source)
    {
        Require.NotNull(oracle);
        Require.NotNull(source);
        return measurements
            .Select(measured => (Measured: measured, Sample: HessianSample.Measure(measured, oracle, source)))
            .Scan(new NewtonState(MeanHessian.Empty), (state, seen) => state.After(seen.Measured, seen.Sample))
            .Select(state => state.Step);
    }

    private sealed record NewtonState(MeanHessian Hessian, double? StartSize = null, Gradient Step = default)
    {
        // The gain is chosen for a step in the units of x. A gradient this many times the start's size is in other units.
        private const double LongestGradient = 1e4;

        public NewtonState After(Measurement measured, HessianSample sample)
        {
            var g = default(EstimateStep).Apply(measured, Arena.Current);
            var radius = measured.Probe.Radius;
            var hessian = Hessian.After(sample);
            var startSize = StartSize ?? (g.At.X.MaxNorm() + Math.Abs(radius));
            var step = hessian.IsResolvedFor(g, radius) ? hessian.Solve(g.Value) : Guarded(g.Value, startSize, radius);
            return new(hessian, startSize, g with { Value = step });
        }

        private static Vec Guarded(Vec gradient, double startSize, double radius)
        {
            var steepest = gradient.MaxNorm();
            var tooLong = gradient.IsFinite && steepest > LongestGradient * startSize;
            return tooLong ? Math.Abs(radius) * (gradient / steepest) : gradient;
        }
    }
}
