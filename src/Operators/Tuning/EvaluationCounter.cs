namespace Spsa.Rx;

/// <summary>The one place where evaluations are counted. Rounds are entered whole and in order, so timing changes nothing.</summary>
/// <remarks>Its values are to be minimised: those of a maximum have had their sign changed.</remarks>
internal sealed class EvaluationCounter(long evaluations = 0, long failed = 0)
{
    private const int ValuesRemembered = 1000;

    private readonly Queue<double> latest = [];

    public long Evaluations { get; private set; } = evaluations;

    /// <summary>Those that were made before it began to count.</summary>
    public long Inherited { get; } = evaluations;

    public long Failed { get; private set; } = failed;

    /// <summary>How many points have been chosen one by one, as a surrogate does.</summary>
    public long Listed { get; set; }

    public long Tamed { get; set; }

    /// <summary>Whether each evaluation compares two points.</summary>
    public bool ByDuels { get; init; }

    public string? LastFailure { get; private set; }

    public Evaluation? Best { get; private set; }

    /// <summary>The rounds in a row, and their evaluations, in which everything failed.</summary>
    public (int Rounds, int Evaluations) Streak { get; private set; }

    public Repeats Repeats { get; private set; } = Repeats.None;

    public bool Noisy { get => Repeats.Noisy; set => Repeats = Repeats with { Noisy = value }; }

    public bool Flat => Repeats.Flat;

    public bool Exact => Repeats.Exact;

    /// <summary>The later half of the values that it remembers, by when a search has mostly stopped travelling.</summary>
    public Replications Latest => new(latest.Skip(latest.Count / 2));

    /// <summary>A program that never worked is given up on sooner than one that has left its region.</summary>
    public bool KeepsFailing =>
        latest.Count == 0 ? Streak is { Rounds: >= 2, Evaluations: >= 20 } : Streak is { Rounds: >= 8, Evaluations: >= 40 };

    public void Add(IReadOnlyList<Evaluation> round)
    {
        foreach (var one in round.Where(one => one.Failure is null))
        {
            Recall(one);
            latest.Enqueue(one.Value);
            _ = latest.Count > ValuesRemembered && latest.TryDequeue(out _);
        }

        var failures = round.Count(one => one.Failure is not null);
        Evaluations += round.Count;
        Failed += failures;
        LastFailure = round.LastOrDefault(one => one.Failure is not null).Failure ?? LastFailure;
        if (round.Count > 0)
        {
            Streak = failures < round.Count ? default : (Streak.Rounds + 1, Streak.Evaluations + round.Count);
        }
    }

    /// <summary>Takes note of a value at a point that could be the answer, without counting it.</summary>
    public void Recall(Evaluation one)
    {
        Best = Best?.Value <= one.Value ? Best : one;
        Repeats = Repeats.After(one);
    }
}
