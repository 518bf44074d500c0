namespace Spsa.Rx;

/// <summary>
/// Reads from the evaluations what a journal of version 1 does not state: an answer's value, and whether the run was over.
/// </summary>
internal static class JournalVersion1
{
    // Its method stopped, without noise, after more than this many rounds with no gain, or when its probes had shrunk by this
    // factor.
    private const int IdleRounds = 20;
    private const double Shrunk = 1e-11;

    // A gain counted only above this share of the whole improvement.
    private const double LeastGain = 1e-9;

    // It had diverged beyond this many times the start's size.
    private const double Farthest = 1e25;

    /// <summary>The round's value at the answer, or at the one before, or else that one's.</summary>
    public static double ValueNear(Vec answer, IEnumerable<Evaluation> round, Answer? before)
    {
        var fallback = before?.Value ?? MeanAt(round.FirstOrDefault().X, round);
        double[] values = [MeanAt(answer, round), MeanAt(before?.X, round), fallback];
        return values.FirstOrDefault(double.IsFinite, double.NaN);
    }

    /// <summary>The stored answer with the reason why the run ended, or null if it had not.</summary>
    public static Answer? FinalAnswer(Answer last, Vec start, long budget, bool endsWithAnswer, Evaluation[][] rounds)
    {
        var counter = rounds.Aggregate(new EvaluationCounter(), (sum, round) => sum.After(round));
        var value = MeanAt(last.X, rounds.SelectMany(round => round));
        var exact = counter.Exact && double.IsFinite(value);
        var diverged = !last.X.IsWithin(Farthest * (1 + start.Norm()));
        var converged = !diverged && exact && endsWithAnswer && StandsStill(last.X, rounds);
        if (!diverged && !converged && last.Evaluations < budget)
        {
            return null;
        }

        var blind = last.X == start && rounds.Length > 1 && (!exact || counter.Flat);
        return last with
        {
            Stop = last switch
            {
                _ when last.Failed == last.Evaluations => StopReason.KeepsFailing,
                _ when blind => StopReason.NoSignal,
                _ when diverged => StopReason.Diverged,
                _ when converged => StopReason.Converged,
                _ => StopReason.Budget,
            },
            Value = exact ? value : last.Value,
            StandardError = exact ? 0 : double.NaN,
            Noise = exact ? 0 : double.NaN,
        };
    }

    private static double MeanAt(Vec? x, IEnumerable<Evaluation> evaluations) =>
        evaluations.Where(one => one.X == x && one.Failure is null).Select(one => one.Value).ToList() is [var first, ..] all
            ? first + all.Average(value => value - first)
            : double.NaN;

    private static bool StandsStill(Vec best, Evaluation[][] rounds)
    {
        static double Width(Evaluation[] round) => round.Max(one => (one.X - round[0].X).Norm());
        var first = MeanAt(rounds[0][0].X, rounds[0]);
        var value = MeanAt(best, rounds.SelectMany(round => round));
        var tolerance = LeastGain * Math.Abs(first - value);
        var idle = rounds.SkipWhile(round => !round.Any(one => Math.Abs(one.Value - value) <= tolerance)).Count();
        return idle > IdleRounds || Width(rounds[^1]) <= Shrunk * Width(rounds[0]);
    }
}
