namespace Spsa.Rx;

/// <summary>
/// Puts the search's probes, and then the confirmation's, as questions within the budget, and says what has been found.
/// </summary>
/// <remarks>Nothing but where the search is cut depends on the budget, so a larger one extends the very same search.</remarks>
internal sealed class TuningRun
{
    // The value so far is a mean over the last fifth of the iterates, but over no more than this many.
    private const int MostRecent = 30;

    // A check of the target has at least so many evaluations. After one that fails, they must grow by one in so many.
    private const int LeastCheck = 12;
    private const int CheckSpacing = 3;

    private readonly Vec start;
    private readonly OptimizeOptions options;
    private readonly RestartPoint runStart;
    private readonly double sign;
    private readonly Seed seed;
    private readonly RestartingSearch search;
    private readonly Queue<(Round Round, Probe Probe)> underWay = [];
    private readonly List<Evaluation> recalled = [];
    private readonly Queue<double> recent = [];
    private InstanceOrder instances;
    private Confirming? confirmation;
    private Confirmed? confirmed;
    private Probe? lastProbe;
    private double startValue = double.NaN;
    private long budget;
    private bool hurried;
    private bool outOfTime;
    private long nextCheck;
    private long asked;
    private long steps;
    private long centres;

    public TuningRun(Goal goal, Vec start, OptimizeOptions options, RestartPoint runStart)
    {
        this.start = start;
        this.options = options;
        this.runStart = runStart;
        sign = goal == Goal.Maximize ? -1 : 1;
        seed = options.Seed.For(runStart.Restarts);
        (budget, asked) = (options.Budget, runStart.Evaluations);
        instances = new(options.Instances, seed.For("instances"));
        var space = Space.Of(options.Describe(start), start, options.Constraints);
        var counter = new EvaluationCounter(asked, runStart.Failed) { Noisy = options.Duels, ByDuels = options.Duels };
        var known = runStart.Known.Where(_ => !options.Duels).Select(Signed);

        // A hard instance is no outlier.
        var tames = options.TameOutliers && options.Instances.Count == 0;
        search = new(space, runStart.Start, seed, options.Pipeline, counter, tames, known);
    }

    public StopReason Stop { get; private set; }

    /// <summary>The first of the rounds in a row in which everything failed.</summary>
    public long FailingSince { get; private set; } = 1;

    public IEnumerable<Round> UnderWay => underWay.Select(one => one.Round);

    private EvaluationCounter Counter => search.Counter;

    /// <summary>A further round, if one may begin now.</summary>
    public Round? Begin()
    {
        var ahead = underWay.Skip(1).Sum(one => one.Probe.Count);
        var mustWait = underWay.Count > 0 && (confirmation is not null || ahead >= runStart.Overlap);
        if (Stop != StopReason.None || mustWait)
        {
            return null;
        }

        // The search leaves a reserve for the confirmation, but is never cut short of what it has done before.
        var beforeReserve = budget - Reserve(budget, Counter.Exact);
        var searchedBefore = Math.Min(budget, runStart.Evaluations + runStart.Searched);
        var limit = Math.Max(beforeReserve, searchedBefore);
        var searching = confirmation is null && search.Stop == StopReason.None && !Counter.KeepsFailing;
        var goesOn = searching && asked < limit && !hurried;
        var checks = goesOn && options.Target is not null && SeemsOnTarget();
        if (goesOn && !checks && search.Ask() is { } probe)
        {
            var draws = seed.For("trial").For(++steps);

            // A probe that lists its points knows which it repeats. A pair that is all but a repeat shows noise too.
            var quiet = Counter.Exact && search.Log.Tames && options.Requirements.Count == 0 && !(search.Model?.Noise > 0);
            var exact = quiet && search.IsDefault && probe.Listing is null;
            var round = options.Duels
                ? Round.OfDuels(steps, probe, search.Space, draws, limit - asked)
                : Round.Of(steps, probe, search.Space, draws, limit - asked, exact ? Counter.Repeats : null);
            return Add(round, probe);
        }

        return underWay.Count > 0 ? null : Confirm(final: !checks);
    }

    /// <summary>
    /// Ends the search if there is no more time than its confirmation needs, and that too if there is none at all.
    /// </summary>
    /// <param name="room">How many more evaluations can end in time.</param>
    /// <param name="unbegun">The questions that it can still do without.</param>
    /// <returns>Whether it does without them.</returns>
    public bool Hurry(long room, IReadOnlyCollection<Question> unbegun)
    {
        var begun = asked - unbegun.Count;
        var running = UnderWay.Sum(round => round.OpenCount) - unbegun.Count;
        var spare = Math.Max(0, room - running);
        var needed = confirmation is null && !hurried ? Reserve(begun + spare, Counter.Exact) : 0;
        if (spare > needed || (spare > 0 && begun + spare >= budget))
        {
            return false;
        }

        Drop(unbegun);
        (budget, hurried, outOfTime) = (Math.Min(budget, asked + spare), true, spare == 0);
        return true;
    }

    /// <summary>
    /// Takes a measurement that was not asked for. It costs no budget, and is first used when the oldest round ends.
    /// </summary>
    public void Recall(Evaluation evaluation) => recalled.AddRange(options.Duels ? [] : [Signed(evaluation)]);

    public void Enter(Round round, Question question, Evaluation evaluation) => round.Enter(question, Signed(evaluation));

    /// <summary>Learns from the oldest round, if it is complete, and gives it.</summary>
    public Round? End()
    {
        if (!underWay.TryPeek(out var oldest) || !oldest.Round.IsComplete)
        {
            return null;
        }

        var (round, probe) = underWay.Dequeue();
        if (confirmation is not null)
        {
            search.Counter = Counter.After(round.Evaluations);
            return round;
        }

        recalled.ForEach(search.Recall);
        recalled.Clear();
        search.Tell(round.Evaluations, round.Values(probe), options.Duels);
        if (round.Step == 1 && round.Evaluations.Where(one => one.X == start).ToList() is [var first, ..])
        {
            startValue = first.Value;
        }

        lastProbe = probe;
        FailingSince = Counter.Streak.Rounds == 0 ? round.Step + 1 : FailingSince;
        NoteRecentValue(round, probe);
        return round;
    }

    /// <summary>
    /// The answer so far. Until it is confirmed, its value is that of the last few iterates and has no error bar.
    /// </summary>
    public Answer Answer(bool withOpenRounds = true)
    {
        var entered = UnderWay.Where(_ => withOpenRounds).SelectMany(round => round.Evaluations).ToList();
        var x = Counter.Best is null ? runStart.Start : confirmed?.X ?? search.X;
        var value = confirmed?.Value is { Mean: not double.NaN } fresh ? fresh : UnconfirmedValue();
        var reach = lastProbe is { } probe ? Reach(probe) : Vec.Repeat(Axis.FirstRadius, search.Space.Axes.Count);
        return new()
        {
            X = x,
            Value = sign * value.Mean,
            StandardError = value.StandardError,
            Noise = value.Noise,
            Improvement = confirmed?.Improvement ?? Improvement.Unknown,
            Requirements = [.. options.Requirements.Select(ResultOf)],
            StartIsInfeasible = confirmed?.StartIsInfeasible ?? false,
            InstancesCovered = confirmed?.InstancesCovered ?? 0,
            Rejected = confirmed is { Rejected: true, NoSignal: false },
            Evaluations = Counter.Evaluations + entered.Count,
            Failed = Counter.Failed + entered.Count(one => one.Failure is not null),
            Tamed = Counter.Tamed,
            LastFailure = entered.FindLast(one => one.Failure is not null).Failure ?? Counter.LastFailure,
            Stop = Stop,
            Effects = confirmed?.Findings.ByParameter(sign) ?? new Findings(search, null).ByParameter(sign),
            FalseValue = (sign * search.Log.FalseValue?.Value) + 0,
            Radius = search.Space.Widths(reach, x),
            StepLength = search.StepLength / Axis.FirstRadius,
        };
    }

    // The search minimises the value, and sees each output as its excess over the limit.
    private Evaluation Signed(Evaluation evaluation) => evaluation with
    {
        Value = sign * evaluation.Value,
        Outputs = [.. options.Requirements.Zip(evaluation.Outputs, (requirement, output) => requirement.Excess(output))],
    };

    private RequirementResult ResultOf(Requirement requirement, int index) => confirmed?.Excesses[index] is { } excess
        ? new(requirement, requirement.Output(excess.Mean), excess.StandardError)
        : RequirementResult.Unmeasured(requirement);

    private void NoteRecentValue(Round round, Probe probe)
    {
        if (probe.Listing is not null && search.Surrogate is { } surrogate)
        {
            recent.Clear();
            recent.Enqueue(surrogate.Predict(surrogate.Next).Value);
        }
        else if (!options.Duels && probe.Design is null or { Plan.HasCentre: true })
        {
            var mean = new Replications(round.Evaluations.Select(one => one.Value)).Mean;
            recent.Enqueue(probe.Design is null ? mean : round.ValueAt(probe.Design.IterateIndex) ?? double.NaN);
            centres++;
            if (recent.Count > Math.Clamp(centres / 5, 1, MostRecent))
            {
                recent.Dequeue();
            }
        }
    }

    private SampleMean UnconfirmedValue()
    {
        if (Counter is { Exact: true, Best: { } best })
        {
            return new(best.Value, 0, 0);
        }

        var noise = search.Model?.Errors is { Samples: > 0, InSlope: 0 } errors ? errors.Independent : double.NaN;
        var latest = new Replications(recent);
        return new((search.Log.Tames ? latest.Tamed() : latest).Mean, double.NaN, noise);
    }

    private Vec Reach(Probe probe)
    {
        var sizes = Enumerable.Range(0, probe.Direction.Count).Select(j => probe.Direction[j].Map(Math.Abs));
        return probe.Listing is not null && search.Surrogate is { } surrogate
            ? surrogate.Reach
            : probe.Radius * sizes.Aggregate((most, one) => most.Map(one, Math.Max));
    }

    private long Reserve(long total, bool exact) => ConfirmationOfMeans.Reserve(total, options, exact);

    // Whether a check is worth its evaluations. Duels between neighbours cannot tell the lead, so there each one is made.
    private bool SeemsOnTarget() => asked >= nextCheck && (options.Duels
        ? asked >= CheckSpacing * CheckSpacing * LeastCheck
        : UnconfirmedValue().Mean <= sign * options.Target && search.SeemsFeasible);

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
        var onTarget = options.Target is { } target && found.IsFeasible && found.Value.IsShownAtMost(sign * target);
        if (!onTarget && !confirmation.IsFinal && budget - asked > Reserve(budget, Counter.Exact))
        {
            (confirmation, nextCheck) = (null, asked + (asked / CheckSpacing));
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

    // A check of the target is as large as the confirmation of a run that ended here. It does not depend on the budget.
    private Confirming NewConfirmation(bool final)
    {
        var forCheck = Math.Max(Reserve(asked, exact: false), Math.Max(LeastCheck, 3 * options.Instances.Count / 2));
        var left = Math.Min(budget - asked, final ? Math.Max(Reserve(budget, exact: false), hurried ? LeastCheck : 0) : forCheck);
        var confirms = final ? budget : 0;
        var draws = final ? seed.For("confirmation").For(budget) : seed.For("check").For(steps);
        Round Ask(IEnumerable<Replicate> points) => Round.Of(++steps, points, draws, confirms);

        // Each confirmation has its own sample of the instances.
        var shuffled = new InstanceOrder(options.Instances, draws).Shuffled;
        IConfirmation of = !options.Duels && shuffled.Count + options.Requirements.Count > 0
            ? new ConfirmationOfMeans(search, start, shuffled, options.Requirements.Count, left, Ask)
            : new Confirmation(search, start, startValue, left, options with { TameOutliers = search.Log.Tames }, Ask);
        return new(of, of.Rounds().GetEnumerator(), final);
    }

    private Round Add(Round round, Probe probe)
    {
        if (options.Instances.Count > 0 && round.Open.Any(question => question.Instance is null))
        {
            (instances, var assigned) = instances.Assign([.. round.Open]);
            round = round.With(assigned);
        }

        underWay.Enqueue((round, probe));
        asked += round.Count;
        Drop(outOfTime ? round.Open : []);
        return round;
    }

    private void Drop(IEnumerable<Question> questions) =>
        asked -= questions.ToList().Count(question => UnderWay.Any(round => round.Step == question.Step && round.Drop(question)));

    /// <summary>A confirmation under way: the last one, or a check of the target, after which the search may go on.</summary>
    private sealed record Confirming(IConfirmation Of, IEnumerator<Round> Rounds, bool IsFinal);
}
