namespace Spsa.Rx;

/// <summary>Runs a pipeline, says when it is over, and starts it afresh when it stands still or its units prove wrong.</summary>
internal sealed class RestartingSearch
{
    private const double Runaway = 1e30;

    private readonly Seed seed;
    private readonly Func<SearchContext, IObservable<Iterate>> pipeline;
    private readonly int leastPairs;
    private readonly bool tames;
    private readonly Queue<(SearchContext Search, Probe Probe)> underWay = [];
    private readonly int cycle;
    private SearchContext main;
    private (SearchContext Search, ScaleSearch Scales)? interlude;
    private RealPolish polish = new();
    private bool scalesChecked;
    private int starts;
    private long pairs;
    private (double First, double Best, long At, double AtStandstill) progress = (double.NaN, double.PositiveInfinity, 0, double.PositiveInfinity);

    public RestartingSearch(Space space, Vec from, Seed seed, Func<SearchContext, IObservable<Iterate>> pipeline, EvaluationCounter counter, bool tames = true, int leastPairs = 1)
    {
        (this.seed, this.pipeline, Counter, this.tames, this.leastPairs) = (seed, pipeline, counter, tames, leastPairs);
        (cycle, Relevance) = (Perturbation.OrthogonalCycleLength(space.Axes.Count), new(space.Axes.Count));
        (From, main) = (from, Begin(space, from, pipeline));
    }

    /// <summary>Where it began.</summary>
    public Vec From { get; }

    public EvaluationCounter Counter { get; }

    public Relevance Relevance { get; }

    /// <summary>The newest model, if the pipeline reports them.</summary>
    public LocalModel? Model { get; private set; }

    public StopReason Stop { get; private set; }

    public Space Space => main.Space;

    public double StepLength => main.StepLength;

    /// <summary>Without noise the best point evaluated, and otherwise the pipeline's answer.</summary>
    public Vec X => Counter is { Exact: true, Best: { } best } ? best.X : Estimate;

    public Vec Estimate => polish.Answer ?? Space.Decode(main.Answer);

    /// <summary>A further probe and the space that it is in, if one can be chosen before those under way are told.</summary>
    public (Probe Probe, Space Space)? Ask()
    {
        var search = interlude?.Search ?? polish.Turn() ?? main;
        if ((interlude is not null && underWay.Count > 0) || search.Ask() is not { } probe)
        {
            Stop = main.Ended && Stop == StopReason.None ? StopReason.Converged : Stop;
            return null;
        }

        underWay.Enqueue((search, probe));
        return (probe, search.Space);
    }

    /// <summary>Takes the evaluations of the oldest probe under way, and the values that they give its points.</summary>
    public void Tell(IReadOnlyList<Evaluation> evaluations, Vec values, bool byDuels = false)
    {
        var (search, probe) = underWay.Dequeue();
        Counter.Add(evaluations, Space.MinRadius.IsWithin(0) ? Math.Min(values.Length, 2 * probe.Pairs) : 0);
        if (search == main || search == interlude?.Search || search == polish.Search)
        {
            if (values.Length > 0)
            {
                search.Tell(values, byDuels);
            }

            pairs += probe.Direction.Count;
            if (search != polish.Search)
            {
                Review(probe);
            }
        }
    }

    private void Review(Probe probe)
    {
        if (interlude is var (search, scales))
        {
            interlude = search.Ended ? null : interlude;
            (main, polish) = search.Ended && scales.Result is var space && space != Space ? (Begin(space, Estimate, pipeline), new()) : (main, polish);
        }
        else if (!main.Answer.IsWithin(Runaway))
        {
            Stop = StopReason.Diverged;
        }
        else if (StandsStill(probe))
        {
            // A standstill may be a kink, a saddle or a wrong metric, so a fresh start must confirm it.
            var confirmed = progress.AtStandstill - progress.Best <= 1e-9 * (progress.First - progress.Best);
            Stop = Counter.Flat ? StopReason.NoSignal : confirmed ? StopReason.Converged : Stop;
            (main, polish, progress.At, progress.AtStandstill) = (Begin(Space, X, pipeline), new(), pairs, progress.Best);
        }
        else if (!scalesChecked && pairs >= Math.Max(5 * cycle, 20) && Model is { } model)
        {
            scalesChecked = true;
            interlude = ScaleSearch.For(Space, Relevance, model.Noise) is { } found ? (Begin(Space, Estimate, found.Pipeline), found) : null;
        }
        else if (Model is { } newest)
        {
            polish.Review(main, newest, (space, from) => Begin(space, from, pipeline));
        }
    }

    private bool StandsStill(Probe probe)
    {
        if (Counter.Best?.Value is { } best && best < progress.Best)
        {
            progress = (double.IsNaN(progress.First) ? best : progress.First, best, best < progress.Best - (1e-15 * Math.Abs(best)) ? pairs : progress.At, progress.AtStandstill);
        }

        return Counter.Exact && (pairs - progress.At > (12 * cycle) + 40 || probe.Radius < 1e-12 * (1 + probe.At.X.Norm()));
    }

    // A pipeline that is dropped holds nothing but memory, since the search is all that feeds it.
    private SearchContext Begin(Space space, Vec from, Func<SearchContext, IObservable<Iterate>> stages)
    {
        SearchContext? search = null;
        search = new SearchContext(space, space.Encode(from), seed.For("search").For(starts++), leastPairs, tames)
        {
            OnTamed = count => Counter.Tamed += count,
            OnModel = model => Relevance.Add(Model = model, search!.Answer),
        };
        _ = search.Run(stages);
        return search;
    }
}
