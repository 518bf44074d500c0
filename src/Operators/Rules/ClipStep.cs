namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Shortens a gradient whose step a(n)·‖g‖ would be longer than <paramref name="longest"/>.</summary>
    public static IObservable<Gradient> ClipStep(this IObservable<Gradient> gradients, Gain gain, double longest)
    {
        Require.NotNull(gain);
        Require.Positive(longest);
        return gradients.Select(g =>
        {
            var length = gain[g.At] * g.Value.Norm();
            return length > longest ? g with { Value = longest / length * g.Value } : g;
        });
    }
}
