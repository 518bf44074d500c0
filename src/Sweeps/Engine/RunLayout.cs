namespace Spsa.Rx.Sweeps;

/// <summary>Who takes part in a run, and what is measured of it.</summary>
internal sealed record RunLayout
{
    public required IEnumerable<string> Variables { get; init; }

    public required Topology Topology { get; init; }

    /// <summary>The agents whose iterates count.</summary>
    public required IEnumerable<int> Judged { get; init; }

    public required Func<int, string> NameOf { get; init; }

    public required Func<int, bool> IsLiveAtEnd { get; init; }

    /// <summary>Whether the agents use their links.</summary>
    public required bool Sends { get; init; }

    public required bool SharesVector { get; init; }

    public required bool HasOptimum { get; init; }

    /// <summary>The size beyond which a variable has diverged.</summary>
    public required double? Limit { get; init; }

    /// <summary>The ticks of silence after which a peer is left out.</summary>
    public required long? Forget { get; init; }
}
