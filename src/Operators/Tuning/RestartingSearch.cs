namespace Spsa.Rx;

/// <summary>Runs any pipeline by hand, and subscribes to it afresh when the <see cref="RestartRule"/> says so.</summary>
internal sealed class RestartingSearch
{
    private readonly Func<SearchContext, IObservable<Iterate>> pipeline;
    private readonly Queue<(SearchContext Search, Probe Probe)> underWay = [];
    private RestartRule rule;
    private SearchContext main;

    public RestartingSearch(
        Space space,
        Vec from,
        Seed seed,
        Func<SearchContext, IObservable<Iterate>> pipeline,
        EvaluationCounter counter,
        bool tames,
        IEnumerable<Evaluation> known)
    {
        this.pipeline = pipeline;
        From = from;
        Log = known.Aggregate(new SearchLog(space, counter, tames), (log, one) => log.Recalling(one));
        Relevance = new(space.Axes.Count);
        rule = new(space.Encode(from), seed, LooksElsewhere: IsDefault);
        main = Begin();
    }

    /// <summary>
    /// Whether the pipeline is the default. Any other gets just the points that it asks for, and has the last word.
    /// </summary>
    public bool IsDefault => pipeline == Tuner.Auto;

    /// <summary>Where it began.</summary>
    public Vec From { get; }

    public SearchLog Log { get; private set; }

    public Space Space => Log.Space;

    public EvaluationCounter Counter { get => Log.Counter; set => Log = Log with { Counter = value }; }

    public Relevance Relevance { get; set; }

    /// <summary>The newest model, if the pipeline reports them.</summary>
    public LocalModel? Model { get; set; }

    /// <summary>The newest surrogate, if the pipeline reports them.</summary>
    public Surrogate? Surrogate { get; set; }

    /// <summary>The coordinates that a surrogate has shown beyond doubt to change the value.</summary>
    public HashSet<int> Shown { get; } = [];

    public StopReason Stop => rule.Stop;

    public double StepLength => main.StepLength;

    /// <summary>Without noise the best point evaluated, and otherwise the pipeline's answer.</summary>
    public Vec X => Log.ExactBest?.X ?? Estimate;

    public Vec Estimate => Space.Decode(main.Answer);

    /// <summary>The variance of values at the answer, each on its own seed, and how many values that estimate is worth.</summary>
    public (double Variance, int Weight) Scatter => VarianceOf(Surrogate?.Scatter);

    /// <summary>The same for the difference of two values on one seed.</summary>
    public (double Variance, int Weight) PairScatter =>
        VarianceOf(Surrogate?.Noise) is var (variance, weight) ? (2 * variance, weight) : default;

    /// <summary>Whether the answer meets the requirements, as far as the search can tell.</summary>
    public bool SeemsFeasible => Log.ExactBest is { } best
        ? best.Violation == 0
        : Outputs is not { } models || models.Violation(main.Answer, caution: 0, strict: false) == 0;

    /// <summary>The models of the outputs, unless the search has gone on without them.</summary>
    private OutputModels? Outputs => IsListing && Surrogate?.Process is not null ? Surrogate.Outputs : null;

    private bool IsListing { get; set; }

    private bool HasMetLimits => Counter.Best?.Violation is null or 0;

    /// <summary>As <see cref="Scatter"/>, for the value (0) or a requirement's excess (from 1), in a run that has some.</summary>
    public (double Variance, int Weight) ScatterOf(int output) =>
        Counter.Noisy && Outputs?.Scatter(output, main.Answer) is > 0 and var sd ? (sd * sd, 2) : default;

    /// <summary>A point near one, at which each excess is lower by so much.</summary>
    public Vec Corrected(Vec x, Vec changes)
    {
        var at = Space.Encode(x);
        var binding = LimitCorrection.Binding(Log.History, changes);
        if (binding.All(change => change == 0))
        {
            return x;
        }

        // Where the models see no way back within a limit, plain slopes may.
        var modelled = Outputs is null ? at : LimitCorrection.ByModels(Surrogate!, at, binding);
        var bySlopes = modelled == at && (Outputs is null || (binding.Max() > 0 && !Outputs.HasStrictLimit));
        var corrected = bySlopes ? LimitCorrection.BySlopes(Log.History, Space.Domain, at, binding) : modelled;
        return corrected == at ? x : Space.Decode(corrected);
    }

    /// <summary>A further probe, if one can be chosen before those under way are told.</summary>
    public Probe? Ask()
    {
        if (main.Ask() is not { } probe)
        {
            rule = main.Ended && Stop == StopReason.None ? rule with { Stop = StopReason.Converged } : rule;
            return null;
        }

        Counter = Counter with { Listed = Counter.Listed + (probe.Listing?.OnOneSeed ?? 0) };
        underWay.Enqueue((main, probe));
        return probe;
    }

    /// <summary>Takes a measurement that was not asked for.</summary>
    public void Recall(Evaluation one) => Log = Log.Recalling(one);

    /// <summary>Takes the evaluations of the oldest probe under way, and the values that they give its points.</summary>
    public void Tell(IReadOnlyList<Evaluation> evaluations, Vec values, bool byDuels)
    {
        var (search, probe) = underWay.Dequeue();
        var hadMetLimits = HasMetLimits;
        IsListing = probe.Listing is not null;
        var listed = probe.Listing is not null && evaluations.Count == values.Length;
        Log = Log.After(evaluations, listed ? probe : null);
        if (search != main)
        {
            return;
        }

        var requirements = Evaluation.OutputCount(evaluations);
        Vec Excesses(int j) => [.. evaluations.Take(values.Length).Select(one => one.Output(j))];
        Vec[]? excesses = requirements > 0 ? [.. Enumerable.Range(0, requirements).Select(Excesses)] : null;
        main.Tell(Log.ForStages(values), excesses, byDuels);

        var restarts = rule.Restarts;
        rule = HasMetLimits == hadMetLimits ? rule : rule.Reset();
        (rule, Log) = rule.After(probe, requirements > 0 ? [.. evaluations.Select(Progress)] : values, main.Answer, Log);
        main = rule.Restarts == restarts ? main : Begin();
    }

    // Until a point meets the requirements, progress is a lesser violation. After that, only such points count.
    private double Progress(Evaluation one) => one switch
    {
        { Failure: null } when !HasMetLimits => one.Violation,
        { Violation: 0 } => one.Value,
        _ => double.NaN,
    };

    // Pairs measure the noise directly, unless a seed adds some that they leave out. A surrogate's figure is rougher.
    private (double Variance, int Weight) VarianceOf(double? modelled)
    {
        if (Model?.Errors is { InSlope: 0, Independent: > 0 } noise)
        {
            return (noise.Independent * noise.Independent, Math.Min(2 * noise.Samples, 4));
        }

        return Counter.Noisy && modelled is > 0 and var sd ? (sd * sd, 2) : default;
    }

    // A pipeline that is dropped holds nothing but memory, since the search is all that feeds it.
    private SearchContext Begin()
    {
        var search = new SearchContext(this, rule.Start, rule.Seed);
        _ = search.Run(pipeline);
        return search;
    }
}
