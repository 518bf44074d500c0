namespace Spsa.Rx.Nats;

/// <summary>A point that a worker is to evaluate.</summary>
/// <param name="X">The point.</param>
/// <param name="Seed">A seed for the experiment's own randomness.</param>
/// <param name="Parameters">Each coordinate's name, whether it is whole, and any choices. Nothing else travels.</param>
/// <param name="Timeout">How long the run allows for it, if there is a limit.</param>
public sealed record EvaluationJob(Vec X, Seed Seed, IReadOnlyList<Parameter> Parameters, TimeSpan? Timeout)
{
    /// <summary>
    /// For a duel, the second point: what is wanted is the value at <see cref="X"/> less that here. Otherwise empty.
    /// </summary>
    public Vec Against { get; init; }

    /// <summary>The instance to evaluate it on, or null if the run has none.</summary>
    public string? Instance { get; init; }

    /// <summary>Each requirement's <see cref="Requirement.Text"/>. Each needs an output, in this order.</summary>
    public IReadOnlyList<string> Requirements { get; init; } = [];
}
