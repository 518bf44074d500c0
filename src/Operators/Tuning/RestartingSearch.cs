namespace Spsa.Rx;

/// <summary>Runs a pipeline, keeps its history, says when it is over, and starts it afresh when it stands still.</summary>
internal sealed class RestartingSearch
{
    private const double Runaway = 1e30;
    private const double Huge = 1e100;

    // After so many descents that end no lower, another valley is unlikely (Boender and Rinnooy Kan, 1987).
    private const int FruitlessDescents = 7;

    // A fresh start elsewhere is the furthest of so many draws from so many of the points that have been tried.
    private const int StartsDrawn = 8;
    private const int TriedRecalled = 1000;

    private readonly Seed seed;
    private readonly Func<SearchContext, IObservable<Iterate>> pipeline;
    private readonly int leastPairs;
    private readonly bool tames;
    private readonly Queue<(SearchContext Search, Probe Probe)> underWay = [];
    private SearchContext main;
    private Descent descent = new();
    private int starts;
    private int fruitless;
    private (bool FromBest, double Best) began = (true, double.PositiveInfinity);
    private bool bestIsTried;
    private long nextInspection = 8;
    private History history = History.Empty;

    public RestartingSearch(
        Space space,
        Vec from,
        Seed seed,
        Func<SearchContext, IObservable<Iterate>> pipeline,
        EvaluationCounter counter,
        bool tames = true,
        int leastPairs = 1,
        IEnumerable<Evaluation>? known = null)
    {
        (this.seed, this.pipeline, this.tames, this.leastPairs) = (seed, pipeline, tames, leastPairs);
        (Space, From, Counter, Relevance) = (space, from, counter, new(space.Axes.Count));
        known?.ToList().ForEach(Recall);
        main = Begin(space.Encode(from));
    }

    /// <summary>
    /// Whether the pipeline is the default. Any other gets just the points that it asks for, and has the last word.
    /// </summary>
    public bool IsDefault => pipeline == Tuner.Auto;

    /// <summary>Where it began.</summary>
    public Vec From { get; }

    public Space Space { get; }

    public EvaluationCounter Counter { get; }

    public Relevance Relevance { get; }

    /// <summary>Every evaluation, in the search's coordinates.</summary>
    public History History => history with { Repeats = Counter.Repeats };

    /// <summary>The newest model, if the pipeline reports them.</summary>
    public LocalModel? Model { get; set; }

    /// <summary>The newest surrogate, if the pipeline reports them.</summary>
    public Surrogate? Surrogate { get; set; }

    /// <summary>The coordinates that a surrogate has shown beyond doubt to change the value.</summary>
    public HashSet<int> Shown { get; } = [];

    /// <summary>A value that keeps coming at random, far from all the others.</summary>
    public FalseValue? FalseValue { get; private set; }

    public StopReason Stop { get; private set; }

    public double StepLength => main.StepLength;

    /// <summary>Without noise the best point evaluated, and otherwise the pipeline's answer.</summary>
    public Vec X => Counter is { Exact: true, Best: { } best } ? best.X : Estimate;

    public Vec Estimate => Space.Decode(main.Answer);

    /// <summary>The lowest evaluation that is believed, at a point that could be the answer.</summary>
    public Evaluation? BestSeen => Counter.Best?.Value != history.Ignored ? Counter.Best : history.All
        .Where(one => history.Counts(one) && Space.Domain.Holds(one.X))
        .Select(one => (Evaluation?)(one with { X = Space.Decode(one.X) }))
        .MinBy(one => one!.Value.Value);

    /// <summary>The variance of values at the answer, each on its own seed, and how many values that estimate is worth.</summary>
    public (double Variance, int Weight) Scatter => VarianceOf(Surrogate?.Scatter);

    /// <summary>The same for the difference of two values on one seed.</summary>
    public (double Variance, int Weight) PairScatter =>
        VarianceOf(Surrogate?.Noise) is var (variance, weight) ? (2 * variance, weight) : default;

    /// <summary>A value, or NaN if it is the false one.</summary>
    public double Believed(double value) => value == history.Ignored ? double.NaN : value;

    /// <summary>A further probe, if one can be chosen before those under way are told.</summary>
    public Probe? Ask()
    {
        if (main.Ask() is not { } probe)
        {
            Stop = main.Ended && Stop == StopReason.None ? StopReason.Converged : Stop;
            return null;
        }

        Counter.Listed += probe.Listing?.OnOneSeed ?? 0;
        underWay.Enqueue((main, probe));
        return probe;
    }

    /// <summary>Takes a measurement that was not asked for.</summary>
    public void Recall(Evaluation one)
    {
        var u = Space.EncodeAnywhere(one.X);
        history = u.IsFinite ? history.Append(one with { X = u, Value = Squarable(one.Value) }) : history;
        if (double.IsFinite(one.Value) && Space.Allows(one.X))
        {
            Counter.Recall(one with { IsGiven = true });
        }
    }

    /// <summary>Takes the evaluations of the oldest probe under way, and the values that they give its points.</summary>
    public void Tell(IReadOnlyList<Evaluation> evaluations, Vec values, bool byDuels = false)
    {
        var (search, probe) = underWay.Dequeue();
        Counter.Add(evaluations);
        foreach (var (k, one) in evaluations.Index())
        {
            // A listed point is one that can be evaluated, and is kept to the last bit so that it can be asked for again.
            var u = probe.Listing is not null && evaluations.Count == values.Length ? probe[k].X : Space.EncodeAnywhere(one.X);
            var against = one.Against.Length == 0 ? [] : Space.EncodeAnywhere(one.Against);
            history = history.Append(one with { X = u, Against = against, Value = Squarable(one.Value) });
        }

        Counter.Tamed += evaluations.Count(one => one.Value == history.Ignored);
        InspectValues(byDuels);
        if (search == main)
        {
            search.Tell(values.Map(value => Squarable(Believed(value))), byDuels);
            descent = descent.After(probe, values, Space.Axes.Count);
            Review();
        }
    }

    // The stages square values, so the very largest are pressed together. They keep their order.
    private static double Squarable(double value) =>
        Math.Abs(value) > Huge ? Math.CopySign(Huge * (1 + Math.Log(Math.Abs(value) / Huge)), value) : value;

    // Pairs measure the noise directly, unless a seed adds some that they leave out. A surrogate's figure is rougher.
    private (double Variance, int Weight) VarianceOf(double? modelled) => Model?.Errors is { InSlope: 0, Independent: > 0 } noise
        ? (noise.Independent * noise.Independent, Math.Min(2 * noise.Samples, 4))
        : Counter.Noisy && modelled is > 0 and var sd ? (sd * sd, 2) : default;

    private void InspectValues(bool byDuels)
    {
        if (tames && !byDuels && Counter.Noisy && Counter.Evaluations >= nextInspection)
        {
            nextInspection = Counter.Evaluations + (Counter.Evaluations / 8);
            FalseValue = Rx.FalseValue.Among(history.All) ?? FalseValue;
            var ignored = FalseValue is { IsDropped: true } found ? found.Value : default(double?);
            Counter.Tamed += ignored == history.Ignored ? 0 : history.All.Count(one => one.Value == ignored);
            history = history with { Ignored = ignored };
        }
    }

    // A standstill may be a kink, a saddle or a wrong metric, so a fresh start from the best point must confirm it.
    // Where the bounds say where to look, fresh starts from anywhere within them take turns with that.
    private void Review()
    {
        if (!main.Answer.IsWithin(Runaway))
        {
            Stop = StopReason.Diverged;
        }
        else if (Counter is { Exact: true, Best: { } best } && descent.StandsStill)
        {
            var gained = began.Best - best.Value > descent.Negligible;
            (fruitless, bestIsTried) = gained ? (0, false) : (fruitless + 1, bestIsTried || began.FromBest);
            var looksElsewhere = IsDefault && Space.Domain.Spanned.Length > 0 && fruitless < FruitlessDescents;
            if (!looksElsewhere && (bestIsTried || Counter.Flat))
            {
                Stop = Counter.Flat ? StopReason.NoSignal : StopReason.Converged;
            }

            var fromBest = !looksElsewhere || !(bestIsTried || began.FromBest);
            StartAfresh(fromBest, best);
        }
    }

    private void StartAfresh(bool fromBest, Evaluation best)
    {
        var kept = history.All.FindLastIndex(one => one.Value == Squarable(best.Value));
        var from = kept >= 0 && Space.Domain.Holds(history.All[kept].X) ? history.All[kept].X : Space.Encode(best.X);
        history = history with { BeforeFreshStart = history.All.Count, Anchor = fromBest ? kept : -1 };
        (began, descent) = ((fromBest, best.Value), descent.Afresh(fromBest ? best.Value : double.PositiveInfinity));
        var tried = history.All.Select(one => one.X).Take(TriedRecalled).ToList();
        var drawn = Enumerable.Range(0, StartsDrawn)
            .Select(k => Space.Domain.Anywhere(from, seed.For("elsewhere").For(starts).For(k)));

        // Looking across the bounds may have led away from a good start, so its own valley is the first to be tried.
        var elsewhere = starts == 1 ? Space.Encode(From) : drawn.MaxBy(x => Space.Domain.Gap(x, tried));
        main = Begin(fromBest ? from : elsewhere);
    }

    // A pipeline that is dropped holds nothing but memory, since the search is all that feeds it.
    private SearchContext Begin(Vec from)
    {
        var search = new SearchContext(this, from, seed.For("search").For(starts++), leastPairs, tames);
        _ = search.Run(pipeline);
        return search;
    }
}
