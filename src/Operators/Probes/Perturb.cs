using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>The stages of an update: perturb, probe, measure, estimate, move. Each emits one item for each it gets.</summary>
public static partial class Stages
{
    /// <summary>Draws this update's direction. Update n reads draw n, or the nth run of <paramref name="batch"/> draws.</summary>
    /// <param name="iterates">The iterates.</param>
    /// <param name="source">The source of directions.</param>
    /// <param name="batch">Directions for each update. Their estimates are averaged.</param>
    public static IObservable<Direction> Perturb(this IObservable<Iterate> iterates, Perturbation source, int batch = 1)
    {
        var variance = Require.Positive(Require.NotNull(source).Variance);
        Require.AtLeast(batch, 1);
        return FusedSelect<Iterate>.Select<Direction, PerturbStep>(iterates, new(source, variance, batch));
    }

    /// <summary>Takes the d coordinate axes as the directions, which makes the estimate one of finite differences.</summary>
    public static IObservable<Direction> PerturbEachAxis(this IObservable<Iterate> iterates) => iterates.Select(static at =>
    {
        var d = at.X.Length;
        return new Direction(at, Vec.Generate(checked(d * d), k => k / d == k % d ? 1 : 0), 1.0 / d);
    });

    private readonly struct PerturbStep(Perturbation source, double variance, int batch) : IFusedStep<Iterate, Direction>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Direction Apply(in Iterate at, Arena arena) =>
            new(at, Draw(source, at.Step, at.X.Length, batch, arena), variance, batch);

        [MethodImpl(MethodImplOptions.NoInlining)]
        private static LazyVec Draw(Perturbation source, long step, int d, int count, Arena arena)
        {
            if (d >= SignVector.Long && count == 1 && source.Signs(step + 1, d) is { } signs)
            {
                return new(signs, d);
            }

            var directions = arena.Allocate(checked(count * d), out var into);
            for (var j = 0; j < count; j++)
            {
                source.Fill((step * count) + j + 1, into.Slice(j * d, d));
            }

            return new(directions);
        }
    }
}
