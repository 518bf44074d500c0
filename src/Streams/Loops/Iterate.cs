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
    public int Failed { get => (int)(Failures >> 32); init => Failures = ((long)value << 32) | (uint)FailedInARow; }

    /// <summary>How many of the latest did so in a row.</summary>
    public int FailedInARow { get => (int)Failures; init => Failures = ((long)Failed << 32) | (uint)value; }

    /// <summary>Both counts in one word. A processor stalls when it copies a word that was just written in halves.</summary>
    internal long Failures { get; init; }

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
