namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Replaces each gradient by a weighted mean of all so far, in which each older one counts <paramref name="momentum"/> times less.</summary>
    /// <remarks>The weights sum to 1 from the first step on, so the gain keeps its meaning.</remarks>
    public static IObservable<Gradient> Momentum(this IObservable<Gradient> gradients, double momentum = 0.9)
    {
        Require.That(momentum is >= 0 and < 1, momentum, "at least 0 and below 1");
        return gradients.Remembering<Gradient, Gradient>(() =>
        {
            var mean = RunningMean(momentum);
            return g => g with { Value = mean(g.Value) };
        });
    }

    private static Func<Vec, Vec> RunningMean(double memory)
    {
        var (mean, weight) = (default(Vec), 0.0);
        return value => mean = (weight = (memory * weight) + 1) == 1 ? value : mean.AddScaled(1 / weight, value - mean);
    }
}
