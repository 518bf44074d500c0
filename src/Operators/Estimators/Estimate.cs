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
            var along = measurement.Probe.Direction;
            var (stencil, radius) = (measurement.Probe.Stencil, measurement.Probe.Radius);
            var sum = Sum(measurement.Values, along.Lazy, along.Count, along.At.X.Length, along.Variance, stencil, radius, arena);
            return new() { At = along.At, Lazy = sum, Curvature = measurement.Curvature };
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static LazyVec Sum(
            Vec values, LazyVec directions, int count, int d, double variance, Stencil stencil, double radius, Arena arena)
        {
            var divisor = count * variance;
            var first = Measurement.Slope(values, 0, stencil, count, radius) / divisor;
            if (directions.Signs is { } signs)
            {
                return new(signs.Times(first), d);
            }

            var all = directions.Value.AsSpan();
            var sum = arena.Allocate(d, out var into);
            Kernels.Scale(first, all[..d], into);
            for (var j = 1; j < count; j++)
            {
                var slope = Measurement.Slope(values, j, stencil, count, radius);
                Kernels.AddScaled(into, slope / divisor, all.Slice(j * d, d), into);
            }

            return new(sum);
        }
    }
}
