namespace Spsa.Rx;

/// <summary>A self-tuning run whose experiments you do yourself: ask for points, and tell their values in any order.</summary>
/// <remarks>
/// With a journal, the program may end between any two calls and carry on another day. It is safe on many threads.
/// </remarks>
public sealed partial class AskTell : IDisposable
{
    private readonly Lock gate = new();
    private readonly Goal goal;
    private readonly Vec start;
    private readonly OptimizeOptions options;
    private readonly Journal? journal;
    private readonly Action<Answer>? roundEnded;
    private readonly Queue<Question>? untaken;
    private TuningRun? run;
    private Answer? final;
    private bool disposed;

    /// <summary>Begins a run, or carries on with the one in the options' journal.</summary>
    /// <exception cref="ArgumentException">The settings are wrong. The message lists all that is.</exception>
    /// <exception cref="JournalException">
    /// The journal is of another problem, in use, or damaged. It is left untouched.
    /// </exception>
    public AskTell(Goal goal, Vec start, OptimizeOptions options)
        : this(goal, start, options, null, null)
    {
    }

    /// <summary>A run whose questions are got by <see cref="Take"/>.</summary>
    internal AskTell(Goal goal, Vec start, OptimizeOptions options, Action<Answer>? roundEnded)
        : this(goal, start, options, roundEnded, [])
    {
    }

    private AskTell(Goal goal, Vec start, OptimizeOptions options, Action<Answer>? roundEnded, Queue<Question>? untaken)
    {
        Require.NotNull(options).Validate(start).OrThrow();
        (this.goal, this.start, this.options) = (goal, start, options);
        this.roundEnded = roundEnded;
        this.untaken = untaken;
        journal = options.Journal is { } path ? Journal.Open(path, goal, start, options) : null;
        try
        {
            Open();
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
                return (final ?? run!.Answer()) with { FreshStarts = journal?.Contents.Restarts ?? 0 };
            }
        }
    }

    /// <summary>The ids of the questions that <see cref="Ask"/> would give. Reading them hands nothing out.</summary>
    public IReadOnlyList<string> OpenIds
    {
        get
        {
            lock (gate)
            {
                return [.. OpenQuestions.Select(question => Named(question).Id)];
            }
        }
    }

    private IEnumerable<Question> OpenQuestions => run?.UnderWay.SelectMany(round => round.Open) ?? [];

    /// <summary>Begins or carries on a run of duels. Each question then has a point <see cref="Question.Against"/>.</summary>
    public static AskTell ByDuels(Goal goal, Vec start, OptimizeOptions options) =>
        new(goal, start, Require.NotNull(options) with { Duels = true });

    /// <summary>
    /// The points that still need a value, of all the rounds under way. It is empty only when the run has ended.
    /// </summary>
    /// <remarks>A journal records each, so that its id stands for that point for good.</remarks>
    public IReadOnlyList<Question> Ask()
    {
        lock (gate)
        {
            Question[] questions = [.. OpenQuestions.Select(Named)];
            if (!disposed)
            {
                journal?.AddQuestions(questions);
            }

            return questions;
        }
    }

    /// <summary>Gives a point's value. NaN or an infinity means that the experiment failed.</summary>
    /// <remarks>A recorded question that is no longer open is taken as by <see cref="TellAt(Vec, double)"/>.</remarks>
    public void Tell(Question question, double value) => Tell(question, value, outputs: default);

    /// <summary>The same, with an output for each of the options' requirements.</summary>
    public void Tell(Question question, double value, Vec outputs)
    {
        Require.NotNull(question);
        lock (gate)
        {
            var plain = question.Alias is null ? question : question with { Alias = null };
            if (RoundOf(plain) is not null && Named(plain).Alias == question.Alias)
            {
                Tell(plain, Told(plain.X, value, outputs), room: null);
                return;
            }

            var recorded = journal?.Ids.Awaited(question.Id) is { } point && question.IsOf(point);
            Require.That(recorded && TryTell(question.Id, value, outputs), question, "one that Ask gave, and has no value yet");
        }
    }

    /// <summary>As <see cref="Tell(Question, double)"/>, by the question's <see cref="Question.Id"/>.</summary>
    /// <returns>False if it has a value already, or if <see cref="Ask"/> is not known to have given it.</returns>
    public bool TryTell(string id, double value) => TryTell(id, value, outputs: default);

    /// <summary>The same, with an output for each of the options' requirements.</summary>
    public bool TryTell(string id, double value, Vec outputs)
    {
        Require.NotNull(id);
        lock (gate)
        {
            if (journal?.Ids.WasAsked(id) != false && OpenQuestions.FirstOrDefault(open => Named(open).Id == id) is { } question)
            {
                Tell(question, Told(question.X, value, outputs), room: null);
                return true;
            }

            if (journal?.Ids.Awaited(id) is not { } point)
            {
                return false;
            }

            GiveLate([GivenEvaluations.Marked(Told(point, value, outputs), options)], id);
            return true;
        }
    }

    /// <summary>Gives a measurement that was not asked for, as <see cref="OptimizeOptions.Given"/> does at first.</summary>
    /// <remarks>It costs no budget, and is first used when the next round ends.</remarks>
    /// <exception cref="ArgumentException">The point does not fit the parameters, or this is a run of duels.</exception>
    public void TellAt(Vec x, double value) => TellAt(x, value, outputs: default);

    /// <summary>The same, with an output for each of the options' requirements. With instances, it is a mean over all.</summary>
    public void TellAt(Vec x, double value, Vec outputs)
    {
        if ((options.Duels ? GivenEvaluations.NotInDuels : GivenEvaluations.Fault(x, options.Describe(start))) is { } fault)
        {
            throw new ArgumentException(fault, nameof(x));
        }

        lock (gate)
        {
            GiveLate([GivenEvaluations.Marked(Told(x, value, outputs), options)]);
        }
    }

    /// <summary>Gives a new value in place of one that was wrong. The journal keeps both.</summary>
    /// <param name="id">A question's <see cref="Question.Id"/>, or g1, g2 and so on for the given measurements in turn.</param>
    /// <param name="value">The right value. NaN or an infinity means that the experiment failed.</param>
    /// <param name="outputs">An output for each of the options' requirements.</param>
    /// <returns>False if the id has no value.</returns>
    /// <remarks>
    /// If the right value would have led to other evaluations, the run makes a fresh start from the best point measured.
    /// Questions that were handed out can still be told.
    /// </remarks>
    /// <exception cref="InvalidOperationException">The run has no journal.</exception>
    public bool TryCorrect(string id, double value, Vec outputs = default)
    {
        Require.NotNull(id);
        if (journal is null)
        {
            throw new InvalidOperationException("Only a run with a journal can correct a value. Set the options' Journal.");
        }

        lock (gate)
        {
            if (journal.Find(id) is not { } old)
            {
                return false;
            }

            var corrected = Told(old, value, outputs);
            if (!corrected.Value.Equals(old.Value) || corrected.Outputs != old.Outputs)
            {
                journal.Correct(id, corrected);
                Resume();
            }

            return true;
        }
    }

    /// <summary>Closes the journal.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            disposed = true;
            journal?.Dispose();
        }
    }

    /// <summary>The next question that this has not given before, if there is one yet.</summary>
    internal Question? Take()
    {
        lock (gate)
        {
            return untaken!.TryDequeue(out var question) ? question : null;
        }
    }

    /// <summary>Ends the run with what has been measured, when the time is up.</summary>
    internal Answer OutOfTime()
    {
        lock (gate)
        {
            run?.Hurry(room: default, [.. OpenQuestions]);
            Advance();
            return Answer;
        }
    }

    /// <summary>Gives the outcome of a question as its round has it, and how many more evaluations there is time for.</summary>
    internal void Tell(Question question, Evaluation outcome, Room? room)
    {
        lock (gate)
        {
            var evaluation = outcome with { Against = question.Against, Seed = question.Seed, Instance = question.Instance };
            var round = RoundOf(question)!;
            journal?.Add(Named(question), evaluation);
            run!.Enter(round, question, evaluation with { Duration = null });
            if (room is { } left && replayed >= (journal?.Contents.Evaluations.Count ?? 0) && run.Hurry(left, untaken!))
            {
                untaken!.Clear();
            }

            Advance();
            options.OnEvaluation?.Invoke(evaluation);
        }
    }

    private Evaluation Told(Vec x, double value, Vec outputs)
    {
        var fits = outputs.Length == options.Requirements.Count || !double.IsFinite(value);
        Require.That(fits, outputs, "one number for each requirement");
        return Evaluation.Of(x, new(value, outputs), options.Requirements);
    }

    private Evaluation Told(Evaluation point, double value, Vec outputs) =>
        Told(point.X, value, outputs) with { Against = point.Against, Seed = point.Seed, Instance = point.Instance };

    private Round? RoundOf(Question question) =>
        run?.UnderWay.FirstOrDefault(round => round.Step == question.Step && round.IsOpen(question));

    private Question Named(Question question) => journal?.Ids.Name(question, journal.Contents.Restarts) ?? question;
}
