namespace Spsa.Rx;

/// <summary>The one place where evaluations are counted. Rounds are entered whole and in order, so timing changes nothing.</summary>
internal sealed record Ledger(double Sign, long Evaluations, long Failed)
{
    private const int PointsRemembered = 1000;

    public string? LastFailure { get; private init; }

    public Evaluation? Best { get; private init; }

    /// <summary>The rounds in a row, and their evaluations, in which everything failed.</summary>
    public (int Rounds, int Evaluations) Streak { get; private init; }

    /// <summary>Whether points have been evaluated twice, and always gave the same value.</summary>
    public bool Exact => Repeated && !Disagreed;

    /// <summary>A program that never worked is given up on sooner than one that has left its region.</summary>
    public bool KeepsFailing => Best is null ? Streak.Evaluations >= 20 : Streak is { Rounds: >= 8, Evaluations: >= 40 };

    private bool Repeated { get; init; }

    private bool Disagreed { get; init; }

    private System.Collections.Immutable.ImmutableDictionary<Vec, double> Seen { get; init; } = [];

    /// <param name="round">The finished evaluations.</param>
    /// <param name="mayRepeat">How many of the first few may be of points that come again.</param>
    public Ledger With(IReadOnlyList<Evaluation> round, int mayRepeat)
    {
        var good = round.Where(one => one.Failure is null).ToList();
        var (seen, repeated, disagreed) = (Seen.Count > PointsRemembered ? [] : Seen, Repeated, Disagreed);
        foreach (var one in round.Take(disagreed ? 0 : mayRepeat).Where(one => one.Failure is null))
        {
            var again = seen.TryGetValue(one.X, out var before);
            (seen, repeated, disagreed) = (seen.SetItem(one.X, one.Value), repeated || again, disagreed || (again && before != one.Value));
        }

        return this with
        {
            Evaluations = Evaluations + round.Count,
            Failed = Failed + round.Count - good.Count,
            LastFailure = round.LastOrDefault(one => one.Failure is not null).Failure ?? LastFailure,
            Best = good.Aggregate(Best, (best, one) => best is { } known && Sign * known.Value <= Sign * one.Value ? best : one),
            Streak = good.Count > 0 ? default : (Streak.Rounds + 1, Streak.Evaluations + round.Count),
            Seen = seen,
            Repeated = repeated,
            Disagreed = disagreed,
        };
    }
}
