namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Gives m/√v in each coordinate, for running means m of g and v of g² (Kingma and Ba, 2015).</summary>
    /// <remarks>
    /// Each mean is as in <c>Momentum</c>. The gain then sets the size of a step, whatever the units of the objective.
    /// A momentum of 0 gives RMSProp.
    /// </remarks>
    /// <param name="gradients">The estimates.</param>
    /// <param name="momentum">β₁, the memory of the mean.</param>
    /// <param name="memory">β₂, the memory of the mean square.</param>
    public static IObservable<Gradient> Adam(
        this IObservable<Gradient> gradients, double momentum = 0.9, double memory = 0.999)
    {
        Require.That(momentum is >= 0 and < 1, momentum, "at least 0 and below 1");
        Require.That(memory is >= 0 and < 1, memory, "at least 0 and below 1");
        return gradients
            .Scan(new AdamState(new(momentum), new(memory)), (state, g) => state.After(g))
            .Select(state => state.Scaled);
    }

    private readonly record struct AdamState(RunningMean Mean, RunningMean MeanSquare, Gradient Scaled = default)
    {
        public AdamState After(Gradient g)
        {
            var mean = Mean.After(g.Value);
            var meanSquare = MeanSquare.After(g.Value.Map(slope => slope * slope));
            var scaled = mean.Value.Map(meanSquare.Value, (m, v) => v == 0 ? 0 : m / Math.Sqrt(v));
            return new(mean, meanSquare, g with { Value = scaled });
        }
    }
}
