namespace Spsa.Rx;

/// <summary>One member of a network: a block of variables, and the pipeline that moves it.</summary>
/// <param name="Start">The block's first value, which its peers know from the outset.</param>
/// <param name="Pipeline">Turns each of the node's views into the next iterate of the block, which the network sends on.</param>
public sealed record Agent(Vec Start, Func<Node, IObservable<Iterate>> Pipeline)
{
    /// <summary>When it acts. By default, at every tick.</summary>
    public Clock Clock { get; init; } = Clock.Periodic();
}
