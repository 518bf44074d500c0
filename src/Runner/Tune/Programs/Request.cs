namespace Spsa.Rx.Runner;

/// <summary>What one evaluation of a program is asked.</summary>
/// <param name="Parameters">The parameters' names and types.</param>
/// <param name="X">The point, or a duel's first.</param>
/// <param name="Against">A duel's second point, or else empty.</param>
/// <param name="Seed">The evaluation's seed.</param>
internal sealed record Request(ParameterList Parameters, Vec X, Vec Against, Seed Seed)
{
    public string? Instance { get; init; }

    /// <summary>Each needs an output beside the value.</summary>
    public IReadOnlyList<RequirementText> Requirements { get; init; } = [];
}
