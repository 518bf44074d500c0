namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Narrows the iterate and its gradient to one block, so that an agent moves only the variables that it owns.</summary>
    public static IObservable<Gradient> Only(this IObservable<Gradient> gradients, Block block) =>
        gradients.Select(g => new Gradient(g.At with { X = block.Of(g.At.X) }, block.Of(g.Value)));
}
