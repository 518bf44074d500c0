namespace Spsa.Rx;

// Turns the run's rounds, first from the journal and then as values are told. Both go the same way, so a resumed run is exact.
public sealed partial class AskTell
{
    // Measurements that were given while the run was under way, by the number of rounds that had ended.
    private readonly Dictionary<long, List<Evaluation>> late = [];

    // Those of the options' that the journal does not have.
    private List<Evaluation> unstored = [];
    private long roundsEnded;
    private long replayed;
    private long shown;

    private void Open()
    {
        var contents = journal?.Contents;
        var given = options.Given.Select(one => GivenEvaluations.Marked(one, options));
        unstored = GivenEvaluations.Beyond([.. given], contents?.Evaluations.Ever ?? []);
        Announce(contents?.Evaluations.All ?? []);
        Resume();
    }

    private void Resume()
    {
        var contents = journal?.Contents;
        run = null;
        final = contents?.FinalAnswer(options.Budget);
        if (final is not null)
        {
            ShowHistory(long.MaxValue);
        }
        else if (contents is { CanBeReplayed: false } or { StartIsInDoubt: true })
        {
            Restart();
        }
        else
        {
            ShowHistory(contents?.BeforeRestart ?? 0);
            Begin();
        }

        Advance();
        if (run is not null)
        {
            journal?.NoteBudget(options.Budget);
        }

        GiveLate(TakeUnstored());
    }

    private void Begin()
    {
        var given = journal is { Contents.HasBegun: true } ? [] : TakeUnstored();
        journal?.AddGiven(given, rounds: null);
        Announce(given);
        var beginning = journal?.Contents.BeginningFor(options.Budget) ?? new(start, options.Overlap) { Known = given };
        run = new(goal, start, options, beginning with { Known = [.. beginning.Known.Where(Fits)] });
        replayed = beginning.Evaluations;
        roundsEnded = 0;
        late.Clear();
        foreach (var (rounds, evaluation) in journal?.Contents.Evaluations.Late ?? [])
        {
            Postpone(evaluation, rounds);
        }
    }

    // Begins what rounds it may, and ends the oldest, in strict turns. So timing changes no choice.
    private void Advance()
    {
        while (run is not null)
        {
            if (run.Begin() is { } begun)
            {
                Replay(begun);
            }
            else if (run.Stop == StopReason.None && EndRound(run))
            {
                continue;
            }
            else if (replayed < journal?.Contents.Evaluations.Count)
            {
                // The journal has evaluations that this run would not have asked for.
                Restart();
            }
            else
            {
                FinishIfStopped(run);
                return;
            }
        }
    }

    private void FinishIfStopped(TuningRun going)
    {
        if (going.Stop != StopReason.None)
        {
            final = going.Answer();
            run = null;
            journal?.Finish(final, going.FailingSince);
        }
    }

    private bool EndRound(TuningRun going)
    {
        if (late.Count > 0 && going.UnderWay.FirstOrDefault() is { IsComplete: true } && late.Remove(roundsEnded, out var due))
        {
            due.ForEach(going.Recall);
        }

        if (going.End() is not { } ended)
        {
            return false;
        }

        roundsEnded++;
        var unrecorded = ended.Step > journal?.Contents.LastAnswerStep;
        if (ended is { Confirms: 0, Count: > 0 } && (unrecorded || roundEnded is not null))
        {
            var answer = going.Answer(withOpenRounds: false);
            journal?.AddAnswer(ended.Step, answer);
            Show(answer);
        }

        return true;
    }

    private void Replay(Round round)
    {
        var stored = journal?.Contents.Evaluations.Find(round) ?? [];
        var lacksRoom = stored.Count < round.Count && journal?.Contents.Evaluations.Count >= options.Budget;
        if (lacksRoom || stored.Exists(one => !one.Question.IsOf(one.Evaluation)))
        {
            Restart();
            return;
        }

        stored.ForEach(one => run!.Enter(round, one.Question, one.Evaluation with { Duration = null }));
        replayed += stored.Count;
        foreach (var question in round.Open)
        {
            untaken?.Enqueue(question);
        }
    }

    // A journal from a release, a pipeline or a processor that chose other points cannot be replayed.
    // The run goes on from its last answer, knowing all its evaluations.
    private void Restart()
    {
        ShowHistory(long.MaxValue);
        untaken?.Clear();
        if (journal!.Contents.IsCorrected)
        {
            RestartAfterCorrection(journal);
            return;
        }

        if (journal.Contents.Evaluations.Count >= options.Budget)
        {
            final = journal.Contents.LastAnswer with { Stop = StopReason.Budget };
            run = null;
            return;
        }

        journal.Restart();
        Begin();
    }

    // The answers since the wrong value are void, but the evaluations are not.
    private void RestartAfterCorrection(Journal corrected)
    {
        var contents = corrected.Contents;
        var best = BestMeasured.Among(contents.Evaluations.All, contents.LastAnswer, goal, start, options);
        corrected.Restart(best);
        if (contents.Evaluations.Count < options.Budget)
        {
            Begin();
            return;
        }

        var breaksLimit = best.Requirements.Any(one => !one.IsMet && !double.IsNaN(one.Value));
        final = best with { Stop = breaksLimit ? StopReason.Infeasible : StopReason.Budget };
        run = null;
        corrected.Finish(final, failingSince: 0);
    }

    private void GiveLate(List<Evaluation> given, string? id = null)
    {
        // A finished run is extended from the end of its search.
        var rounds = run is null ? journal?.LastAnswerStep ?? 0 : roundsEnded;
        journal?.AddGiven(given, rounds, id);
        given.ForEach(evaluation => Postpone(evaluation, rounds));
        Announce(given);
    }

    private void Postpone(Evaluation evaluation, long rounds)
    {
        if (Fits(evaluation))
        {
            late.TryAdd(rounds, []);
            late[rounds].Add(evaluation);
        }
    }

    // Only an edited journal has points that do not.
    private bool Fits(Evaluation evaluation) => options.Parameters.Count == 0
        ? evaluation.X.All(x => Math.Abs(x) <= 1e150)
        : GivenEvaluations.Fault(evaluation.X, options.Parameters) is null;

    private List<Evaluation> TakeUnstored()
    {
        var taken = unstored;
        unstored = [];
        return taken;
    }

    private void Announce(IEnumerable<Evaluation> evaluations)
    {
        foreach (var evaluation in evaluations)
        {
            options.OnEvaluation?.Invoke(evaluation);
        }
    }

    private void ShowHistory(long upTo) =>
        journal?.Contents.History.Where(answer => answer.Evaluations <= upTo).ToList().ForEach(Show);

    private void Show(Answer answer)
    {
        if (answer.Evaluations > shown)
        {
            shown = answer.Evaluations;
            roundEnded?.Invoke(answer with { FreshStarts = journal?.Contents.Restarts ?? 0 });
        }
    }
}
