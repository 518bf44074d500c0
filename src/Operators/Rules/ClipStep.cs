namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Shortens a gradient whose step under <paramref name="gain"/> would be longer than <paramref name="longest"/>.</summary>
    public static IObservable<Gradient> ClipStep(this IObservable<Gradient> gradients, Gain gain, double longest)
    {
        Require.NotNull(gain);
        Require.Positive(longest);
        return gradients.Select(g => gain[g.At] * g.Value.Norm() is var length && length > longest ? g with { Value = longest / length * g.Value } : g);
    }
}
