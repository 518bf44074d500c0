using System.Runtime.CompilerServices;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Narrows the iterate and its gradient to one block, so that an agent moves only its own variables.</summary>
    public static IObservable<Gradient> Only(this IObservable<Gradient> gradients, Block block) =>
        FusedSelect<Gradient>.Select<Gradient, OnlyStep>(gradients, new(block));

    /// <summary>Narrows each iterate to one block, for an agent whose stages have moved its whole view.</summary>
    public static IObservable<Iterate> Only(this IObservable<Iterate> iterates, Block block) =>
        iterates.Select(at => at with { X = block.Of(at.X) });

    private readonly struct OnlyStep(Block block) : IFusedStep<Gradient, Gradient>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public Gradient Apply(in Gradient g, Arena arena) => new()
        {
            At = new(block.Of(g.At.X), g.At.Step) { Failed = g.At.Failed, FailedInARow = g.At.FailedInARow },
            Lazy = new(block.Of(g.Value)),
            Curvature = g.Curvature?.Of(block),
        };
    }
}
