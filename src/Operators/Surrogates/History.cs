using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>What has been measured, oldest first, at the points that were really evaluated.</summary>
/// <remarks>It is immutable. Past ten million coordinates it forgets the oldest evaluations.</remarks>
public sealed record History
{
    private const int MostNumbers = 10_000_000;

    // What an evaluation takes up besides its point, in numbers.
    private const int Overhead = 20;

    private History()
    {
    }

    /// <summary>No evaluations.</summary>
    public static History Empty { get; } = new();

    /// <summary>The evaluations.</summary>
    public IReadOnlyList<Evaluation> Evaluations => All;

    /// <summary>The iterate when the newest came.</summary>
    public Iterate At { get; init; }

    /// <summary>How many of the first evaluations came before the search began afresh, to look for another valley.</summary>
    internal int BeforeFreshStart { get; init; }

    internal ImmutableList<Evaluation> All { get; private init; } = [];

    /// <summary>How many evaluations it has been given, those that it has forgotten too.</summary>
    internal long Total { get; private init; }

    internal Repeats Repeats { get; init; } = Repeats.None;

    /// <summary>The place of the evaluation from which it began afresh, or −1.</summary>
    internal int Anchor { get; init; } = -1;

    /// <summary>A value that is taken for a failure.</summary>
    internal double? Ignored { get; init; }

    internal bool HasInstances => All is [.., { Instance: not null }];

    /// <summary>The history with one more evaluation. One whose value is not finite has failed.</summary>
    public History Add(Evaluation evaluation) => (this with { Repeats = Repeats.After(evaluation) }).Append(evaluation);

    /// <summary>Whether an evaluation gave a value that is to be believed.</summary>
    internal bool Counts(Evaluation evaluation) => double.IsFinite(evaluation.Value) && evaluation.Value != Ignored;

    internal History Append(Evaluation evaluation)
    {
        var added = this with { All = All.Add(evaluation), Total = Total + 1 };
        return (long)All.Count * (evaluation.X.Length + Overhead) < MostNumbers ? added : added.WithoutOldest();
    }

    private History WithoutOldest() =>
        this with { All = All.RemoveAt(0), BeforeFreshStart = Math.Max(0, BeforeFreshStart - 1), Anchor = Anchor - 1 };
}
