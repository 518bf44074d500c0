namespace Spsa.Rx;

/// <summary>The one place where evaluations are counted. Rounds are entered whole and in order, so timing changes nothing.</summary>
/// <remarks>Its values are to be minimised: those of a maximum have had their sign changed.</remarks>
internal sealed class EvaluationCounter(long evaluations = 0, long failed = 0)
{
    private const int PointsRemembered = 1000;

    private readonly Dictionary<ulong, double> seen = [];
    private readonly HashSet<double> levels = [];
    private readonly Queue<double> latest = [];
    private int repeats;

    public long Evaluations { get; private set; } = evaluations;

    /// <summary>Those that were made before it began to count.</summary>
    public long Inherited { get; } = evaluations;

    public long Failed { get; private set; } = failed;

    public long Tamed { get; set; }

    public string? LastFailure { get; private set; }

    public Evaluation? Best { get; private set; }

    /// <summary>The rounds in a row, and their evaluations, in which everything failed.</summary>
    public (int Rounds, int Evaluations) Streak { get; private set; }

    /// <summary>Whether a point has given two different values.</summary>
    public bool Noisy { get; set; }

    /// <summary>Whether there have been several values, and all the same.</summary>
    public bool Flat => levels.Count == 1 && latest.Count > 1;

    /// <summary>The later half of the values that it remembers, by when a search has mostly stopped travelling.</summary>
    public Replications Latest => new(latest.Skip(latest.Count / 2));

    /// <summary>Whether repeated points have always given the same value. The fewer values there are, the more often that must have happened.</summary>
    public bool Exact => !Noisy && repeats >= (levels.Count > 20 ? 2 : 12);

    /// <summary>A program that never worked is given up on sooner than one that has left its region.</summary>
    public bool KeepsFailing => Best is null ? Streak is { Rounds: >= 2, Evaluations: >= 20 } : Streak is { Rounds: >= 8, Evaluations: >= 40 };

    /// <param name="round">The finished evaluations.</param>
    /// <param name="unique">How many of the first are of points that will not come again.</param>
    public void Add(IReadOnlyList<Evaluation> round, int unique = 0)
    {
        var failedBefore = Failed;
        foreach (var (k, one) in round.Index())
        {
            (Evaluations, Failed, LastFailure) = (Evaluations + 1, Failed + (one.Failure is null ? 0 : 1), one.Failure ?? LastFailure);
            if (one.Failure is null)
            {
                Best = Best?.Value <= one.Value ? Best : one;
                _ = levels.Count < PointsRemembered && levels.Add(one.Value);
                latest.Enqueue(one.Value);
                _ = latest.Count > PointsRemembered && latest.TryDequeue(out _);
                if (k >= unique && !Noisy)
                {
                    Compare(one);
                }
            }
        }

        Streak = Failed - failedBefore < round.Count ? default : (Streak.Rounds + 1, Streak.Evaluations + round.Count);
    }

    private void Compare(Evaluation one)
    {
        var key = one.X.Aggregate(new Seed(0), (hash, value) => hash.For(BitConverter.DoubleToInt64Bits(value))).Value;
        if (seen.TryGetValue(key, out var before))
        {
            (repeats, Noisy) = (repeats + 1, before != one.Value);
        }
        else if (seen.Count == PointsRemembered)
        {
            seen.Clear();
        }

        seen[key] = one.Value;
    }
}
