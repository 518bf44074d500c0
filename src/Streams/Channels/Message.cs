namespace Spsa.Rx;

/// <summary>News from a peer.</summary>
/// <param name="From">The number of the agent that the news is about, even when another relays it.</param>
/// <param name="Sent">The tick at which that agent sent it. Later is newer.</param>
/// <param name="Value">The news.</param>
public readonly record struct Message<T>(int From, long Sent, T Value)
{
    // Declared here so that it comes last in JSON and in ToString, whose forms are released.

    /// <summary>The number of the agent that the news is about, even when another relays it.</summary>
    public int From { get; init; } = From;
}
