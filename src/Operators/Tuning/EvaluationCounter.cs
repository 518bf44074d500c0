using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>
/// The one place where evaluations are counted. Rounds are entered whole and in order, so timing changes nothing.
/// </summary>
/// <remarks>Its values are to be minimised: those of a maximum have had their sign changed.</remarks>
/// <param name="Inherited">The evaluations that were made before it began to count.</param>
/// <param name="Failed">How many of all have failed.</param>
internal sealed record EvaluationCounter(long Inherited = 0, long Failed = 0)
{
    private const int ValuesRemembered = 1000;

    public long Evaluations { get; private init; } = Inherited;

    /// <summary>How many points have been chosen one by one, as a surrogate does.</summary>
    public long Listed { get; init; }

    public long Tamed { get; init; }

    /// <summary>Whether each evaluation compares two points.</summary>
    public bool ByDuels { get; init; }

    public string? LastFailure { get; private init; }

    public Evaluation? Best { get; private init; }

    /// <summary>The rounds in a row, and their evaluations, in which everything failed.</summary>
    public (int Rounds, int Evaluations) Streak { get; private init; }

    public Repeats Repeats { get; private init; } = Repeats.None;

    public bool Noisy { get => Repeats.Noisy; init => Repeats = Repeats with { Noisy = value }; }

    public bool Flat => Repeats.Flat;

    public bool Exact => Repeats.Exact;

    /// <summary>The later half of the values that it remembers, by when a search has mostly stopped travelling.</summary>
    public Replications Latest => new(Values.Skip(ValueCount / 2));

    /// <summary>A program that never worked is given up on sooner than one that has left its region.</summary>
    public bool KeepsFailing =>
        Values.IsEmpty ? Streak is { Rounds: >= 2, Evaluations: >= 20 } : Streak is { Rounds: >= 8, Evaluations: >= 40 };

    private ImmutableQueue<double> Values { get; init; } = [];

    private int ValueCount { get; init; }

    public EvaluationCounter After(IReadOnlyList<Evaluation> round)
    {
        if (round.Count == 0)
        {
            return this;
        }

        var worked = round.Where(one => one.Failure is null).ToList();
        return worked.Aggregate(this, (counter, one) => counter.Counting(one)) with
        {
            Evaluations = Evaluations + round.Count,
            Failed = Failed + round.Count - worked.Count,
            LastFailure = round.LastOrDefault(one => one.Failure is not null).Failure ?? LastFailure,
            Streak = worked.Count > 0 ? default : (Streak.Rounds + 1, Streak.Evaluations + round.Count),
        };
    }

    /// <summary>With a value at a point that could be the answer, which is not counted.</summary>
    public EvaluationCounter Recalling(Evaluation one) =>
        this with { Best = Best?.IsAsGoodAs(one) == true ? Best : one, Repeats = Repeats.After(one) };

    public EvaluationCounter Taming(long count) => this with { Tamed = Tamed + count };

    private EvaluationCounter Counting(Evaluation one) => Recalling(one) with
    {
        Values = (ValueCount < ValuesRemembered ? Values : Values.Dequeue()).Enqueue(one.Value),
        ValueCount = Math.Min(ValueCount + 1, ValuesRemembered),
    };
}
