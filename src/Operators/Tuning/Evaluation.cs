using System.Text.Json.Serialization;
using static System.FormattableString;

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

    /// <summary>The instance that it was made on, if the run has any.</summary>
    public string? Instance { get; init; }

    /// <summary>What it measured for each requirement. Empty if there are none, or if it failed.</summary>
    public Vec Outputs { get; init; }

    /// <summary>How long it took, if that is known. No choice depends on it.</summary>
    public TimeSpan? Duration { get; init; }

    /// <summary>Whether it was given to the run, rather than made for it, and so cost no budget.</summary>
    [JsonInclude]
    public bool IsGiven { get; internal init; }

    /// <summary>One of its outputs, or NaN if it failed.</summary>
    internal double Output(int index) => Outputs.Length > 0 ? Outputs[index] : double.NaN;

    /// <summary>In a search, whose outputs are excesses over their limits, the sum of those above 0.</summary>
    internal double Violation => Outputs.Length == 0 ? 0 : Outputs.Sum(excess => Math.Max(0, excess));

    /// <summary>In a search, whether it is nearer to the limits than another, or as near and no higher.</summary>
    internal bool IsAsGoodAs(Evaluation other) => (Violation, Value).CompareTo((other.Violation, other.Value)) <= 0;

    /// <summary>How many outputs those of some evaluations have that worked.</summary>
    internal static int OutputCount(IEnumerable<Evaluation> some) =>
        some.Select(one => one.Outputs.Length).DefaultIfEmpty().Max();

    /// <summary>An evaluation that has failed unless its value is finite.</summary>
    internal static Evaluation Of(Vec x, double value) =>
        double.IsFinite(value) ? new(x, value) : new(x, double.NaN, Invariant($"The value was {value}."));

    /// <summary>The same, unless it has a finite output for each requirement too.</summary>
    internal static Evaluation Of(Vec x, Observation outcome, IReadOnlyList<Requirement> requirements)
    {
        var (value, outputs) = outcome;
        if (!double.IsFinite(value))
        {
            return Of(x, value);
        }

        var faults =
            from one in outputs.Index()
            where !double.IsFinite(one.Item)
            select Invariant($"The output for '{requirements[one.Index].Text}' was {one.Item}.");
        var failure = outputs.Length == requirements.Count
            ? faults.FirstOrDefault()
            : Invariant($"There were {outputs.Length} outputs for {requirements.Count} requirements. Give one for each.");
        return failure is null ? new(x, value) { Outputs = outputs } : new(x, double.NaN, failure);
    }
}
