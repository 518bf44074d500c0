namespace Spsa.Rx;

/// <summary>A self-tuning run whose experiments you do yourself: ask for points, and tell their values in any order.</summary>
/// <remarks>With a journal, the program may end between any two calls and carry on another day. It is safe on many threads.</remarks>
public sealed class AskTell : IDisposable
{
    private readonly Lock gate = new();
    private readonly Journal? journal;
    private readonly Action<Answer>? roundEnded;
    private readonly Func<TuningRun> begin;
    private readonly Queue<Question> untaken = [];
    private readonly long budget;
    private TuningRun? run;
    private Answer? final;
    private long shown;

    /// <summary>Begins a run, or carries on with the one in the options' journal.</summary>
    /// <exception cref="ArgumentException">The settings are wrong. The message lists all that is.</exception>
    /// <exception cref="JournalException">The journal is of another problem, in use, or damaged. It is left untouched.</exception>
    public AskTell(Goal goal, Vec start, OptimizeOptions options)
        : this(goal, start, options, null)
    {
    }

    internal AskTell(Goal goal, Vec start, OptimizeOptions options, Action<Answer>? roundEnded)
    {
        Require.NotNull(options).Validate(start).OrThrow();
        journal = options.Journal is { } path ? Journal.Open(path, goal, start, options) : null;
        (this.roundEnded, budget) = (roundEnded, options.Budget);
        begin = () => new(goal, start, options, journal?.Contents.BeginningFor(budget) ?? new(start, options.Overlap));
        try
        {
            final = journal?.Contents.FinalAnswer(budget);
            if (final is not null || journal?.Contents.CanBeReplayed == false)
            {
                Restart();
            }
            else
            {
                ShowHistory(journal?.Contents.BeforeRestart ?? 0);
                run = begin();
            }

            Advance();
            if (run is not null)
            {
                journal?.NoteBudget(budget);
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>The best answer so far. Its <c>Stop</c> says whether the run has ended.</summary>
    public Answer Answer
    {
        get
        {
            lock (gate)
            {
                return final ?? run!.Answer();
            }
        }
    }

    /// <summary>Begins or carries on a run of duels. Each question then has a point <see cref="Question.Against"/> which to measure it.</summary>
    public static AskTell ByDuels(Goal goal, Vec start, OptimizeOptions options) => new(goal, start, Require.NotNull(options) with { Duels = true });

    /// <summary>The points that still need a value, of all the rounds under way. It is empty only when the run has ended.</summary>
    public IReadOnlyList<Question> Ask()
    {
        lock (gate)
        {
            return [.. run?.UnderWay.SelectMany(round => round.Open) ?? []];
        }
    }

    /// <summary>Gives a point's value. NaN or an infinity means that the experiment failed.</summary>
    public void Tell(Question question, double value) => Tell(question, Evaluation.Of(Require.NotNull(question).X, value));

    /// <summary>Closes the journal.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            journal?.Dispose();
        }
    }

    /// <summary>The next question that this has not given before, if there is one yet.</summary>
    internal Question? Take()
    {
        lock (gate)
        {
            return untaken.TryDequeue(out var question) ? question : null;
        }
    }

    internal void Tell(Question question, Evaluation evaluation)
    {
        lock (gate)
        {
            var round = run?.UnderWay.FirstOrDefault(round => round.Step == question.Step && round.IsOpen(question));
            Require.That(round is not null, question, "one that Ask gave, and that has no value yet");
            journal?.Add(round!, question, evaluation);
            run!.Enter(round!, question, evaluation);
            _ = untaken.TryPeek(out var first) && first == question && untaken.TryDequeue(out _);
            Advance();
        }
    }

    // Begins what rounds it may, and ends the oldest, in strict turns. So each round is chosen from the same results on any timing.
    private void Advance()
    {
        while (run is not null)
        {
            if (run.Begin() is { } begun)
            {
                Replay(begun);
            }
            else if (run.Stop != StopReason.None)
            {
                (final, var failingSince, run) = (run.Answer(), run.FailingSince, null);
                journal?.Finish(final, failingSince);
            }
            else if (run.End() is not { } ended)
            {
                return;
            }
            else if (ended.Confirms == 0 && (journal is not null || roundEnded is not null))
            {
                var answer = run.Answer(withOpenRounds: false);
                journal?.AddAnswer(ended.Step, answer);
                Show(answer);
            }
        }
    }

    private void Replay(Round round)
    {
        var known = journal?.Contents.Find(round) ?? [];
        if (known.Exists(one => one.Evaluation.X != one.Question.X) || journal?.Contents.LacksRoomFor(round.Count - known.Count, budget) == true)
        {
            final = journal!.Contents.Evaluations >= budget ? journal.Contents.LastAnswer with { Stop = StopReason.Budget } : null;
            Restart();
            return;
        }

        known.ForEach(one => run!.Enter(round, one.Question, one.Evaluation));
        round.Open.ToList().ForEach(untaken.Enqueue);
    }

    // A journal from a release, a pipeline or a processor that chose other points cannot be replayed. The run goes on from its last answer.
    private void Restart()
    {
        ShowHistory(long.MaxValue);
        untaken.Clear();
        if (final is null)
        {
            journal!.Restart();
        }

        run = final is null ? begin() : null;
    }

    private void ShowHistory(long upTo) => journal?.Contents.History.Where(answer => answer.Evaluations <= upTo).ToList().ForEach(Show);

    private void Show(Answer answer)
    {
        if (answer.Evaluations > shown)
        {
            shown = answer.Evaluations;
            roundEnded?.Invoke(answer);
        }
    }
}
