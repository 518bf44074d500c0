namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Replaces each gradient by a weighted mean of all so far: w ← βw + 1, and then m ← m + (g − m)/w.</summary>
    /// <remarks>The weights sum to 1 from the first step on, so the gain keeps its meaning.</remarks>
    /// <param name="gradients">The estimates.</param>
    /// <param name="momentum">β. Each older gradient counts this many times as much as the next.</param>
    public static IObservable<Gradient> Momentum(this IObservable<Gradient> gradients, double momentum = 0.9)
    {
        Require.That(momentum is >= 0 and < 1, momentum, "at least 0 and below 1");
        return gradients
            .Scan(new MomentumState(new(momentum)), (state, g) => state.After(g))
            .Select(state => state.Smoothed);
    }

    private readonly record struct MomentumState(RunningMean Mean, Gradient Smoothed = default)
    {
        public MomentumState After(Gradient g)
        {
            var mean = Mean.After(g.Value);
            return new(mean, g with { Value = mean.Value });
        }
    }
}
