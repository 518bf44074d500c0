namespace Spsa.Rx.Runner;

/// <summary>Some of a run's variables, and the agents whose mean objective they are to improve.</summary>
/// <param name="Places">The variables' places in the whole state.</param>
/// <param name="Agents">The agents.</param>
/// <param name="Bounds">The variables' bounds.</param>
/// <param name="Mover">The settings of an agent that moves them.</param>
/// <param name="Budget">About the most evaluations that a search may spend.</param>
internal sealed record Subproblem(int[] Places, IReadOnlyList<int> Agents, Box Bounds, AgentOptions Mover, long Budget)
{
    /// <summary>The variables at each checkpoint so far.</summary>
    public List<(long Tick, Vec X)> Path { get; } = [];

    public Vec Of(Vec state) => Vec.Generate(Places.Length, i => state[Places[i]]);
}
