namespace Spsa.Rx;

/// <summary>
/// Puts the search's probes, and then the confirmation's, as questions within the budget, and says what has been found.
/// </summary>
/// <remarks>Nothing but where the search is cut depends on the budget, so a larger one extends the very same search.</remarks>
internal sealed partial class TuningRun
{
    // The value so far is a mean over the last fifth of the iterates, but over no more than this many.
    private const int MostRecent = 30;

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
    private Probe? lastProbe;
    private double startValue = double.NaN;
    private long budget;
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

        // A point that repeats its value on one instance has not shown that of their mean.
        var noisy = options.Duels || options.Instances.Count > 1;
        var counter = new EvaluationCounter(asked, runStart.Failed) { Noisy = noisy, ByDuels = options.Duels };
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
            var quiet = Counter.Exact && search.Log.Tames && !(search.Model?.Noise > 0);
            var exact = quiet && search.IsDefault && probe.Listing is null && options.Requirements.Count == 0;
            var round = options.Duels
                ? Round.OfDuels(steps, probe, search.Space, draws, limit - asked)
                : Round.Of(steps, probe, search.Space, draws, limit - asked, exact ? Counter.Repeats : null);
            return Add(WithInstances(round), probe);
        }

        return underWay.Count > 0 ? null : Confirm(final: !checks);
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
        ? new(requirement, requirement.Output(excess.Mean), excess.StandardError) { IsShownBroken = excess.IsShownPositive }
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

    private Round WithInstances(Round round)
    {
        if (options.Instances.Count == 0 || round.Open.All(question => question.Instance is not null))
        {
            return round;
        }

        (instances, var assigned) = instances.Assign([.. round.Open]);
        return round.With(assigned);
    }

    private Round Add(Round round, Probe probe)
    {
        underWay.Enqueue((round, probe));
        asked += round.Count;
        Drop(outOfTime ? round.Open : []);
        return round;
    }
}
