namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Estimates the gradient as slope·ξ / Var(ξ), averaged over a batch. It is unbiased on a quadratic.</summary>
    /// <remarks>
    /// The slope is (y₊ − y₋)/2c, (y₊ − y₀)/c or y₊/c, by the probe's stencil. For ±1 directions, multiplying by ξ is
    /// Spall's division by it. Unlike division, it also works for directions that come near zero.
    /// </remarks>
    public static IObservable<Gradient> Estimate(this IObservable<Measurement> measurements) =>
        measurements.Select(static measurement =>
        {
            var direction = measurement.Probe.Direction;
            var share = direction.Count * direction.Variance;
            var sum = measurement.Slope(0) / share * direction[0];
            for (var j = 1; j < direction.Count; j++)
            {
                sum = sum.AddScaled(measurement.Slope(j) / share, direction[j]);
            }

            return new Gradient(direction.At, sum);
        });
}
