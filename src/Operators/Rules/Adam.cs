namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Divides the gradient's running mean by its running root mean square, in each coordinate (Kingma and Ba, 2015).</summary>
    /// <remarks>The gain then sets the size of a step, whatever the units of the objective. A momentum of 0 gives RMSProp.</remarks>
    /// <param name="gradients">The estimates.</param>
    /// <param name="momentum">β₁, the memory of the mean.</param>
    /// <param name="memory">β₂, the memory of the mean square.</param>
    public static IObservable<Gradient> Adam(this IObservable<Gradient> gradients, double momentum = 0.9, double memory = 0.999)
    {
        Require.That(momentum is >= 0 and < 1, momentum, "at least 0 and below 1");
        Require.That(memory is >= 0 and < 1, memory, "at least 0 and below 1");
        return gradients.Remembering<Gradient, Gradient>(() =>
        {
            var (mean, square) = (RunningMean(momentum), RunningMean(memory));
            return g => g with { Value = mean(g.Value).Map(square(g.Value.Map(v => v * v)), (m, v) => v == 0 ? 0 : m / Math.Sqrt(v)) };
        });
    }
}
