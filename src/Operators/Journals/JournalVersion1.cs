namespace Spsa.Rx;

/// <summary>Reads from the evaluations what a journal of version 1 does not state: an answer's value, and whether the run was over.</summary>
internal static class JournalVersion1
{
    // Its method stopped, without noise, after more than this many rounds with no gain, or when its probes had shrunk by this factor.
    private const int IdleRounds = 20;
    private const double Shrunk = 1e-11;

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
        var exact = counter.Exact && MeanAt(last.X, rounds.SelectMany(round => round)) is var value && double.IsFinite(value);
        var stop = !last.X.IsWithin(1e25 * (1 + start.Norm())) ? StopReason.Diverged
            : exact && endsWithAnswer && StandsStill(last.X, rounds) ? StopReason.Converged
            : last.Evaluations >= budget ? StopReason.Budget
            : StopReason.None;
        var blind = last.X == start && rounds.Length > 1 && (!exact || counter.Flat);
        return stop == StopReason.None ? null : last with
        {
            Stop = last.Failed == last.Evaluations ? StopReason.KeepsFailing : blind ? StopReason.NoSignal : stop,
            Value = exact ? MeanAt(last.X, rounds.SelectMany(round => round)) : last.Value,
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
        var (first, value) = (MeanAt(rounds[0][0].X, rounds[0]), MeanAt(best, rounds.SelectMany(round => round)));
        var idle = rounds.SkipWhile(round => !round.Any(one => Math.Abs(one.Value - value) <= 1e-9 * Math.Abs(first - value))).Count();
        return idle > IdleRounds || Width(rounds[^1]) <= Shrunk * Width(rounds[0]);
    }
}
