namespace Spsa.Rx;

/// <summary>A self-tuning run whose experiments you do yourself: ask for points, and tell their values in any order.</summary>
/// <remarks>With a journal, the program may end between any two calls and carry on another day. It is safe on many threads.</remarks>
public sealed class AskTell : IDisposable
{
    private readonly Lock gate = new();
    private readonly Journal? journal;
    private readonly Action<Answer>? roundEnded;
    private readonly Func<Campaign> begin;
    private Campaign campaign;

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
        journal = options.Journal is { } path ? Journal.Open(path, JournalHeader.Of(goal, start, options)) : null;
        (this.roundEnded, begin) = (roundEnded, () => new(goal, start, options, journal?.Leg ?? new(start)));
        campaign = begin();
        try
        {
            Advance();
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
                return campaign.Answer();
            }
        }
    }

    /// <summary>The points of this round that still need a value. It is empty only when the run has ended.</summary>
    public IReadOnlyList<Question> Ask()
    {
        lock (gate)
        {
            return [.. campaign.Open];
        }
    }

    /// <summary>Gives a point's value. NaN or an infinity means that the experiment failed.</summary>
    public void Tell(Question question, double value) =>
        Tell(question, value, double.IsFinite(value) ? null : FormattableString.Invariant($"The value was {value}."));

    /// <summary>Closes the journal.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            journal?.Dispose();
            campaign.Dispose();
        }
    }

    internal void Tell(Question question, double value, string? failure)
    {
        lock (gate)
        {
            Require.That(campaign.IsOpen(Require.NotNull(question)), question, "one that Ask gave, and that has no value yet");
            var evaluation = new Evaluation(question.X, failure is null ? value : double.NaN, failure);
            journal?.Add(question, evaluation);
            campaign.Enter(question, evaluation);
            Advance();
        }
    }

    // Ends each round that is complete, and fills the next from the journal, until a value is needed that nobody has yet.
    private void Advance()
    {
        for (Replay(); campaign is { Stop: StopReason.None, IsComplete: true }; Replay())
        {
            var step = campaign.EndRound();
            if (journal is null && roundEnded is null)
            {
                continue;
            }

            var answer = campaign.Answer();
            journal?.AddAnswer(step, answer.X);
            if (campaign.Stop == StopReason.KeepsFailing)
            {
                journal?.Retry(campaign.FailingSince);
            }

            if (campaign.Stop == StopReason.None)
            {
                roundEnded?.Invoke(answer);
            }
        }
    }

    // A journal from a release or a processor that chose other points cannot be replayed. The run goes on from its last answer.
    private void Replay()
    {
        if (journal is null || campaign is not { Stop: StopReason.None, IsFresh: true })
        {
            return;
        }

        var known = campaign.Open.Select(question => (Question: question, Evaluation: journal.Find(question))).Where(one => one.Evaluation is not null).ToList();
        if (known.Exists(one => one.Evaluation!.Value.X != one.Question.X) || journal.IsForeign(campaign.Step, campaign.RoundSize))
        {
            journal.Restart();
            campaign.Dispose();
            campaign = begin();
            return;
        }

        known.ForEach(one => campaign.Enter(one.Question, one.Evaluation!.Value));
    }
}
