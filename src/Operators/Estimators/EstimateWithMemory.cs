namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Keeps a gradient h, and corrects it along each direction: h ← h + (slope − h·ξ)·ξ / E‖ξ‖².</summary>
    /// <remarks>
    /// It is from Hanzely, Mishchenko and Richtárik (2018). It lags by about d updates, but its scatter vanishes as the iterate
    /// settles, even where the gradient does not. A failed measurement gives NaN, and leaves the memory as it was.
    /// </remarks>
    public static IObservable<Gradient> EstimateWithMemory(this IObservable<Measurement> measurements) =>
        FusedSelect<Measurement>.Select<Gradient, MemoryStep>(measurements, default);

    // A scan of Corrected. Each subscription has its own copy of the step, and so of what it keeps.
    private struct MemoryStep : IFusedStep<Measurement, Gradient>
    {
        private Vec kept;

        public Gradient Apply(in Measurement measured, Arena arena)
        {
            var h = Corrected(kept, measured, arena);
            kept = h.IsFinite ? h : kept;
            return new(measured.At, h) { Curvature = measured.Curvature };
        }

        private static Vec Corrected(Vec kept, in Measurement measured, Arena arena)
        {
            var along = measured.Probe.Direction;
            var before = kept.Length == 0 ? Vec.Repeat(0, along.At.X.Length) : kept;
            var meanSquareLength = along.Variance * before.Length;
            var h = before;
            for (var j = 0; j < along.Count; j++)
            {
                var residual = measured.Slope(j) - h.Dot(along[j]);
                var corrected = arena.Allocate(h.Length, out var into);
                Kernels.AddScaled(h.AsSpan(), residual / meanSquareLength, along[j].AsSpan(), into);
                h = corrected;
            }

            return h;
        }
    }
}
