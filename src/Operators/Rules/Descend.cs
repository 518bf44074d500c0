using System.Runtime.CompilerServices;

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
        if (Require.NotNull(gain).AutoSettings is not { } settings)
        {
            return FusedSelect<Gradient>.Select<Iterate, GradientStep>(gradients, new(sign, gain));
        }

        return gradients.MapFold(new AdaptiveGain(settings), (state, g) =>
        {
            var (next, step) = state.After(g);
            return (next, g.At.Next(g.At.X.AddScaled(sign, step)));
        });
    }

    private readonly struct GradientStep(double sign, Gain gain) : IFusedStep<Gradient, Iterate>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Iterate Apply(in Gradient g, Arena arena)
        {
            var at = g.At;
            var x = Moved(at.X, sign * gain[at.Step + 1], g.Lazy, arena);
            return new(x, at.Step + 1) { Failed = at.Failed, FailedInARow = at.FailedInARow };
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static Vec Moved(Vec x, double scale, LazyVec along, Arena arena)
        {
            var length = x.Length == along.Length ? x.Length : x.LengthSharedWith(along.Value);
            var next = arena.Lasting.Allocate(length, out var into);
            if (along.Signs is { } signs)
            {
                signs.AddScaledTo(x.AsSpan(), scale, into);
            }
            else
            {
                Kernels.AddScaled(x.AsSpan(), scale, along.Value.AsSpan(), into);
            }

            return next;
        }
    }
}
