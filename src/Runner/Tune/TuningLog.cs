using System.Diagnostics;

namespace Spsa.Rx.Runner;

/// <summary>How far a run that is under way has come.</summary>
internal sealed record TuningProgress(long Evaluations, long Failed, string? LastFailure, TimeSpan? Left);

/// <summary>A run's answers on the way, thinned evenly, and its pace. It is safe on many threads.</summary>
/// <param name="options">The run's settings.</param>
/// <param name="show">Told of the share that is done, and a caption.</param>
internal sealed class TuningLog(OptimizeOptions options, Action<double, string> show)
{
    private const int RoundsKept = 400;

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Thinned<Answer> history = new(RoundsKept);
    private readonly long began = Stopwatch.GetTimestamp();
    private readonly ValueSample values = new();
    private readonly ValueSample[] outputs = [.. options.Requirements.Select(_ => new ValueSample())];
    private Answer? newest;
    private (long Evaluations, long Failed) fresh;
    private (long Evaluations, long Failed) replayed;
    private string? lastFailure;

    /// <summary>Told, as soon as an answer shows it, that the run has made a fresh start.</summary>
    public Action<string>? Announce { get; init; }

    private double SecondsAllowed => options.MaxTime?.TotalSeconds ?? double.PositiveInfinity;

    private double SecondsSpent => Stopwatch.GetElapsedTime(began).TotalSeconds;

    /// <summary>Keeps an evaluation's numbers for the charts.</summary>
    public void Record(Evaluation evaluation)
    {
        lock (gate)
        {
            values.Add(evaluation);
            foreach (var (j, sample) in outputs.Index())
            {
                sample.Add(evaluation with { Value = j < evaluation.Outputs.Length ? evaluation.Outputs[j] : double.NaN });
            }
        }
    }

    public void Evaluated(string? failure)
    {
        lock (gate)
        {
            var isFirstFailure = failure is not null && fresh.Failed == 0;
            Terminal.SayIf(isFirstFailure, $"An evaluation failed, and the run goes on without it. {failure}");
            fresh = (fresh.Evaluations + 1, fresh.Failed + (failure is null ? 0 : 1));
            lastFailure = failure ?? lastFailure;
            var caption = newest is null
                ? "Measuring the start"
                : $"{newest.Evaluations} evaluations, value {Numbers.Short(newest.Value)}";
            var ofBudget = (double)(replayed.Evaluations + fresh.Evaluations) / options.Budget;
            show(Math.Max(ofBudget, Math.Min(1, SecondsSpent / SecondsAllowed)), caption);
        }
    }

    public void Add(Answer answer)
    {
        lock (gate)
        {
            if (answer.FreshStarts > (newest?.FreshStarts ?? 0))
            {
                Announce?.Invoke(TuningWarnings.FreshStart(answer)!);
            }

            newest = answer;
            if (fresh.Evaluations == 0)
            {
                replayed = (answer.Evaluations, answer.Failed);
                clock.Restart();
            }

            if (answer.Stop == StopReason.None)
            {
                history.Add(answer);
            }
        }
    }

    /// <summary>The run up to an answer, or else up to the newest. Before the first, its history is empty.</summary>
    public TuningResult Result(TuningProblem problem, Answer? last = null)
    {
        lock (gate)
        {
            var end = last ?? newest;
            Answer[] answers = end is null ? [] : [.. history.Items.Where(answer => !ReferenceEquals(answer, end)), end];
            return new(problem, answers, values.Read(), [.. outputs.Select(sample => sample.Read())]);
        }
    }

    public TuningProgress Progress()
    {
        lock (gate)
        {
            var done = Math.Max(replayed.Evaluations + fresh.Evaluations, newest?.Evaluations ?? 0);
            var forBudget = clock.Elapsed.TotalSeconds * Math.Max(0, options.Budget - done) / fresh.Evaluations;
            var seconds = Math.Min(forBudget, Math.Max(0, SecondsAllowed - SecondsSpent));
            TimeSpan? left = seconds < 1e11 ? TimeSpan.FromSeconds(seconds) : null;
            return new(done, replayed.Failed + fresh.Failed, lastFailure ?? newest?.LastFailure, left);
        }
    }
}
