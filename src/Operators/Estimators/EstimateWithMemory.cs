namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Keeps a gradient h, and corrects it along each direction: h ← h + (slope − h·ξ)·ξ / E‖ξ‖².</summary>
    /// <remarks>
    /// It is from Hanzely, Mishchenko and Richtárik (2018). It lags by about d updates, but its scatter vanishes as the iterate
    /// settles, even where the gradient does not. A failed measurement gives NaN, and leaves the memory as it was.
    /// </remarks>
    public static IObservable<Gradient> EstimateWithMemory(this IObservable<Measurement> measurements) => measurements
        .Scan(default(GradientMemory), (memory, measured) => memory.After(measured))
        .Select(memory => memory.Latest);

    private readonly record struct GradientMemory(Vec Kept, Gradient Latest)
    {
        public GradientMemory After(in Measurement measured)
        {
            var along = measured.Probe.Direction;
            var before = Kept.Length == 0 ? Vec.Repeat(0, along.At.X.Length) : Kept;
            var meanSquareLength = along.Variance * before.Length;
            var h = before;
            for (var j = 0; j < along.Count; j++)
            {
                var residual = measured.Slope(j) - h.Dot(along[j]);
                var corrected = Arena.Current.Allocate(h.Length, out var into);
                Kernels.AddScaled(h.AsSpan(), residual / meanSquareLength, along[j].AsSpan(), into);
                h = corrected;
            }

            return new(h.IsFinite ? h : before, new(measured.At, h) { Curvature = measured.Curvature });
        }
    }
}
