namespace Spsa.Rx;

/// <summary>One member of a network: a block of variables, and the pipeline that moves it.</summary>
/// <param name="Start">The block's first value, which its peers know from the outset.</param>
/// <param name="Pipeline">Turns each of the node's views into the next iterate of the block, which the network sends on.</param>
public sealed record Agent(Vec Start, Func<Node, IObservable<Iterate>> Pipeline)
{
    /// <summary>When it acts. By default, at every tick.</summary>
    public Clock Clock { get; init; } = Clock.Periodic();

    /// <summary>Turns its iterates into the blocks that its listeners get. By default, each iterate is sent as it is.</summary>
    /// <remarks>
    /// It may leave any out, or send other values of the block's length. Only what it sends is counted, and the agent's own
    /// iterates stay as they are. An agent that is silent for <see cref="Network.ForgetAfter"/> ticks counts as gone.
    /// </remarks>
    /// <example><c>Sends = (node, iterates) => iterates.Where(at => at.Step % 10 == 0).Select(at => at.X)</c></example>
    public Func<Node, IObservable<Iterate>, IObservable<Vec>>? Sends { get; init; }

    /// <summary>The first tick at which it acts.</summary>
    /// <remarks>If that is after its crash, it restarts from where it was, with a new pipeline and its counts at zero.</remarks>
    public long? Join { get; init; }

    /// <summary>The first tick at which it no longer acts or sends.</summary>
    public long? Crash { get; init; }

    /// <summary>The stretches of ticks in which it acts, each without its end.</summary>
    internal (long From, long Until)[] Lives => Join > Crash
        ? [(0, Crash.Value), (Join.Value, long.MaxValue)]
        : [(Join ?? 0, Crash ?? long.MaxValue)];

    /// <summary>Whether it has joined, and not crashed, at a tick.</summary>
    public bool IsLive(long tick) => Join > Crash ? tick < Crash || tick >= Join : !(tick < Join || tick >= Crash);
}
