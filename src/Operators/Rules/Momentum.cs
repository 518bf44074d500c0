namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Replaces each gradient by a weighted mean of all so far, in which each older one counts <paramref name="momentum"/> times less.</summary>
    /// <remarks>The weights sum to 1 from the first step on, so the gain keeps its meaning.</remarks>
    public static IObservable<Gradient> Momentum(this IObservable<Gradient> gradients, double momentum = 0.9)
    {
        Require.That(momentum is >= 0 and < 1, momentum, "at least 0 and below 1");
        return gradients
            .Scan((Mean: default(Gradient), Weight: 0.0), (past, g) => (momentum * past.Weight) + 1 is var weight && weight == 1
                ? (g, weight)
                : (g with { Value = past.Mean.Value.AddScaled(1 / weight, g.Value - past.Mean.Value) }, weight))
            .Select(now => now.Mean);
    }
}
