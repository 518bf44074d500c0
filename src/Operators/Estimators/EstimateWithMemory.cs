namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Keeps a gradient h, and corrects it along each direction: h ← h + (slope − h·ξ)·ξ / E‖ξ‖² (Hanzely, Mishchenko and Richtárik, 2018).</summary>
    /// <remarks>
    /// It lags by about d updates, but its scatter vanishes as the iterate settles, even where the gradient does not.
    /// A failed measurement gives NaN, and leaves the memory as it was.
    /// </remarks>
    public static IObservable<Gradient> EstimateWithMemory(this IObservable<Measurement> measurements) => measurements.Remembering<Measurement, Gradient>(() =>
    {
        Vec memory = [];
        return measured =>
        {
            var along = measured.Probe.Direction;
            var next = memory = memory.Length == 0 ? Vec.Repeat(0, along.At.X.Length) : memory;
            for (var j = 0; j < along.Count; j++)
            {
                var corrected = Arena.Current.Allocate(next.Length, out var into);
                Kernels.AddScaled(next.AsSpan(), (measured.Slope(j) - next.Dot(along[j])) / (along.Variance * next.Length), along[j].AsSpan(), into);
                next = corrected;
            }

            memory = next.IsFinite ? next : memory;
            return new(measured.At, next) { Curvature = measured.Curvature };
        };
    });
}
