using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>One call of the objective, at the point that was really evaluated.</summary>
/// <param name="X">The point.</param>
/// <param name="Value">What was measured, or NaN if it failed.</param>
/// <param name="Failure">What went wrong, if it failed.</param>
public readonly record struct Evaluation(Vec X, double Value, string? Failure = null)
{
    /// <summary>In a duel, the second point. Otherwise empty.</summary>
    public Vec Against { get; init; }

    /// <summary>The seed that it was given, if that is known.</summary>
    public Seed? Seed { get; init; }

    /// <summary>How long it took, if that is known. No choice depends on it.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Whether it was given to the run, rather than made for it, and so cost no budget.</summary>
    [JsonInclude]
    public bool IsGiven { get; internal init; }

    /// <summary>An evaluation that has failed unless its value is finite.</summary>
    internal static Evaluation Of(Vec x, double value) =>
        double.IsFinite(value) ? new(x, value) : new(x, double.NaN, FormattableString.Invariant($"The value was {value}."));
}
