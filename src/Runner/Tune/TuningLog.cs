using System.Diagnostics;

namespace Spsa.Rx.Runner;

/// <summary>How far a run that is under way has come.</summary>
internal sealed record TuningProgress(long Evaluations, long Failed, string? LastFailure, TimeSpan? Left);

/// <summary>A run's answers on the way, thinned evenly, and its pace. It is safe on many threads.</summary>
/// <param name="budget">The run's budget.</param>
/// <param name="show">Told of the share that is done, and a caption.</param>
internal sealed class TuningLog(long budget, Action<double, string> show)
{
    private const int RoundsKept = 400;

    private readonly Lock gate = new();
    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly Thinned<Answer> history = new(RoundsKept);
    private Answer? newest;
    private (long Evaluations, long Failed) fresh;
    private (long Evaluations, long Failed) replayed;
    private string? lastFailure;

    public ValueSample Values { get; } = new();

    /// <summary>Told, as soon as an answer shows it, that the run has made a fresh start.</summary>
    public Action<string>? Announce { get; init; }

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
            show((double)(replayed.Evaluations + fresh.Evaluations) / budget, caption);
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

    public List<Answer> EndingWith(Answer? last)
    {
        lock (gate)
        {
            return (last ?? newest) is { } end ? [.. history.Items.Where(answer => !ReferenceEquals(answer, end)), end] : [];
        }
    }

    public TuningProgress Progress()
    {
        lock (gate)
        {
            var done = Math.Max(replayed.Evaluations + fresh.Evaluations, newest?.Evaluations ?? 0);
            var seconds = clock.Elapsed.TotalSeconds * Math.Max(0, budget - done) / fresh.Evaluations;
            TimeSpan? left = seconds < 1e11 ? TimeSpan.FromSeconds(seconds) : null;
            return new(done, replayed.Failed + fresh.Failed, lastFailure ?? newest?.LastFailure, left);
        }
    }
}
