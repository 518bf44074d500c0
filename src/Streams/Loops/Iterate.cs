using System.Diagnostics.CodeAnalysis;
using System.Text;
using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>Where a run stands.</summary>
/// <param name="X">The current point.</param>
/// <param name="Step">The number of updates that led here: 0 at the start.</param>
public readonly record struct Iterate([property: JsonRequired] Vec X, long Step)
{
    /// <summary>How many of those updates <c>SkipFailures</c> skipped, because a measurement failed.</summary>
    public int Failed { get; init; }

    /// <summary>How many of the latest did so in a row.</summary>
    public int FailedInARow { get; init; }

    /// <summary>The iterate one update later, at <paramref name="x"/>.</summary>
    public Iterate Next(Vec x) => this with { X = x, Step = Step + 1 };

    /// <summary>Whether the point and the step are the same. The counts of failures play no part.</summary>
    public bool Equals(Iterate other) => Step == other.Step && X == other.X;

    /// <inheritdoc/>
    public override int GetHashCode() => HashCode.Combine(X, Step);

    [SuppressMessage("Style", "IDE0051", Justification = "The record's ToString calls it.")]
    private bool PrintMembers(StringBuilder text)
    {
        text.Append($"X = {X}, Step = {Step}" + (Failed > 0 ? $", Failed = {Failed}" : ""));
        return true;
    }
}
