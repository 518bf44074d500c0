using System.Runtime.CompilerServices;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Estimates the gradient as slope·ξ / Var(ξ), averaged over a batch. It is unbiased on a quadratic.</summary>
    /// <remarks>
    /// The slope is (y₊ − y₋)/2c, (y₊ − y₀)/c or y₊/c, by the probe's stencil. For ±1 directions, multiplying by ξ is
    /// Spall's division by it. Unlike division, it also works for directions that come near zero.
    /// </remarks>
    public static IObservable<Gradient> Estimate(this IObservable<Measurement> measurements) =>
        FusedSelect<Measurement>.Select<Gradient, EstimateStep>(measurements, default);

    private readonly struct EstimateStep : IFusedStep<Measurement, Gradient>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Gradient Apply(in Measurement measurement, Arena arena)
        {
            var direction = measurement.Probe.Direction;
            var share = direction.Count * direction.Variance;
            var sum = arena.Allocate(direction.At.X.Length, out var into);
            Kernels.Scale(measurement.Slope(0) / share, direction[0].AsSpan(), into);
            for (var j = 1; j < direction.Count; j++)
            {
                Kernels.AddScaled(into, measurement.Slope(j) / share, direction[j].AsSpan(), into);
            }

            return new(direction.At, sum) { Curvature = measurement.Curvature };
        }
    }
}
