namespace Spsa.Rx;

// How a run ends: by the confirmation at the end of its budget or its time, or by a check that shows the target to be reached.
internal sealed partial class TuningRun
{
    // A check of the target has at least so many evaluations. After one that fails, the run's must grow by one in so many.
    private const int LeastCheck = 12;
    private const int CheckSpacing = 3;

    // Duels between neighbours cannot tell the lead over the start, so it is checked at every chance, from so many on.
    // Nor do many instances put off the first check for longer.
    private const int LateCheck = 100;

    // The most evaluations of a confirmation, for a budget that is meant as no limit.
    private const int MostConfirming = 1_000_000;

    private Confirming? confirmation;
    private Confirmed? confirmed;
    private long nextCheck;

    // Whether the time has cut the budget, and whether there is none left even for that.
    private bool hurried;
    private bool outOfTime;

    /// <summary>The evaluations since the run began or started afresh, without the confirmations of other budgets.</summary>
    private long Searched => asked - runStart.Evaluations;

    /// <summary>Enough to cover the instances, and to repeat some.</summary>
    private long ForInstances => 3 * options.Instances.Count / 2;

    /// <summary>
    /// Ends the search if there is no more time than its confirmation needs, and that too if there is none at all.
    /// </summary>
    /// <param name="room">How many more evaluations can end in time.</param>
    /// <param name="unbegun">The questions that it can still do without.</param>
    /// <returns>Whether it does without them.</returns>
    public bool Hurry(Room room, IReadOnlyCollection<Question> unbegun)
    {
        var begun = asked - unbegun.Count;
        var running = UnderWay.Sum(round => round.OpenCount) - unbegun.Count;
        var (forSearch, forConfirmation) = (Math.Max(0, room.Searching - running), Math.Max(0, room.Confirming - running));
        var searchEnds = confirmation is null && !hurried
            && forSearch <= Reserve(begun + forSearch, Counter.Exact)
            && begun + forSearch < budget;
        if (!searchEnds && forConfirmation > 0)
        {
            return false;
        }

        Drop(unbegun);
        var spare = Math.Min(forConfirmation, Math.Max(forSearch, Reserve(begun, exact: false)));
        (budget, hurried, outOfTime) = (Math.Min(budget, asked + spare), true, forConfirmation == 0);
        return true;
    }

    private long Reserve(long total, bool exact) => ConfirmationOfMeans.Reserve(total, options, exact);

    private void Drop(IEnumerable<Question> questions) =>
        asked -= questions.ToList().Count(question => UnderWay.Any(round => round.Drop(question)));

    // Whether a check is worth its evaluations. Until the search has had as many, a few easy instances may have misled it.
    private bool SeemsOnTarget() => Searched >= nextCheck && (options.Duels
        ? Searched >= LateCheck
        : Searched >= Math.Min(ForInstances, LateCheck)
            && UnconfirmedValue().Mean <= sign * options.Target
            && search.SeemsFeasible);

    private Round? Confirm(bool final)
    {
        var failing = Counter.KeepsFailing || Counter is { Best: null, Streak.Rounds: > 0 };
        if (confirmation is null && (failing || search.Stop == StopReason.Diverged))
        {
            Stop = search.Stop == StopReason.Diverged ? StopReason.Diverged : StopReason.KeepsFailing;
            return null;
        }

        confirmation ??= NewConfirmation(final);
        if (confirmation.Rounds.MoveNext())
        {
            return Add(confirmation.Rounds.Current, default);
        }

        var found = confirmation.Of.Result;
        var counts = found is { IsFeasible: true, FailsOnInstance: false };
        var onTarget = options.Target is { } target && counts && found.Value.IsShownAtMost(sign * target);
        if (!onTarget && !confirmation.IsFinal && budget - asked > Reserve(budget, Counter.Exact))
        {
            (confirmation, nextCheck) = (null, Searched + (Searched / CheckSpacing));
            return Begin();
        }

        confirmed = found;
        Stop = found switch
        {
            { Broken: true } => StopReason.KeepsFailing,
            _ when onTarget => StopReason.Target,
            { IsFeasible: false, Value.Count: > 0 } => StopReason.Infeasible,
            _ when hurried && search.Stop == StopReason.None => StopReason.Time,
            { NoSignal: true } => StopReason.NoSignal,
            _ => search.Stop == StopReason.None ? StopReason.Budget : StopReason.Converged,
        };
        return null;
    }

    // A check is as large as the confirmation of a run that ended here. It counts as part of the search.
    private Confirming NewConfirmation(bool final)
    {
        var least = Math.Max(LeastCheck, Math.Min(ForInstances, Searched));
        var wanted = Math.Max(Reserve(final ? budget : Searched, exact: false), final && !hurried ? 0 : least);
        var left = Math.Min(Math.Min(budget - asked, wanted), MostConfirming);
        var (confirms, draws) = final ? (budget, seed.For("confirmation").For(budget)) : (0, seed.For("check").For(steps));
        Round Ask(IEnumerable<Replicate> points) => WithInstances(Round.Of(++steps, points, draws, confirms));

        // Each confirmation has its own sample of the instances.
        var shuffled = new InstanceOrder(options.Instances, draws).Shuffled;
        IConfirmation of = !options.Duels && shuffled.Count + options.Requirements.Count > 0
            ? new ConfirmationOfMeans(search, start, shuffled, options.Requirements, left, Ask)
            : new Confirmation(search, start, startValue, left, options with { TameOutliers = search.Log.Tames }, Ask);
        return new(of, of.Rounds().GetEnumerator(), final);
    }

    /// <summary>A confirmation under way: the last one, or a check of the target, after which the search may go on.</summary>
    private sealed record Confirming(IConfirmation Of, IEnumerator<Round> Rounds, bool IsFinal);
}
