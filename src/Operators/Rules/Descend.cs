namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Steps against the gradient: x ← x − a(n)·g.</summary>
    /// <remarks>The usual conditions are Σa(n) = ∞ and Σa(n)² &lt; ∞ (Robbins and Monro, 1951).</remarks>
    public static IObservable<Iterate> Descend(this IObservable<Gradient> gradients, Gain gain) => gradients.Move(-1, gain);

    /// <summary>Steps along the gradient: x ← x + a(n)·g.</summary>
    public static IObservable<Iterate> Ascend(this IObservable<Gradient> gradients, Gain gain) => gradients.Move(1, gain);

    private static IObservable<Iterate> Move(this IObservable<Gradient> gradients, double sign, Gain gain)
    {
        Require.NotNull(gain);
        return gradients.Select(g => g.At.Next(g.At.X.AddScaled(sign * gain[g.At], g.Value)));
    }
}
