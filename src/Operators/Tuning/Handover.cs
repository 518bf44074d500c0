namespace Spsa.Rx;

/// <summary>When a surrogate pays, and what the streaming stages take over from it when it no longer does.</summary>
/// <param name="Start">Their first point.</param>
/// <param name="Bounds">Their bounds.</param>
/// <param name="MinRadius">The least that each coordinate must move.</param>
/// <param name="Plan">Their first radius and metric.</param>
internal sealed record Handover(Vec Start, Box Bounds, Vec MinRadius, ProbePlan Plan)
{
    // Beyond so many coordinates, a model's sites are too few to know more than pairs do. Pairs cannot compare labels at all.
    private const int MostCoordinates = 40;
    private const int MostWithChoices = 100;

    // The points that surrogates may choose in a run without requirements or instances, which bounds their cost.
    private const int Allowance = 500;

    /// <summary>The search's own start, bounds and scales.</summary>
    public static Handover None(SearchContext search) =>
        new(search.Start, search.Bounds, search.MinRadius, ProbePlan.First(Axis.FirstRadius));

    /// <summary>Whether surrogates can be fitted to a search's evaluations at all.</summary>
    public static bool Suits(Domain domain, EvaluationCounter counter) =>
        !counter.ByDuels && domain.FreeCount > 0
            && domain.FreeCount <= (domain.Choices.Length > 0 ? MostWithChoices : MostCoordinates);

    /// <summary>Whether a surrogate should choose the next points.</summary>
    /// <remarks>
    /// Once the noise calls for more evaluations than it can hold, pairs average better. It still stays for what they cannot do:
    /// labels, whole numbers under constraints, walls, and finding the scale of a coordinate that began near 0.
    /// It always stays for requirements and instances, which pairs handle far less well.
    /// </remarks>
    public static bool Pays(SearchContext search)
    {
        var (last, domain, counter) = (search.Surrogate, search.Domain, search.Counter);
        var crowded = last?.Replicates > 1 && counter.Listed >= Window.Least(domain.FreeCount);
        bool Widening(int i) => domain.StartsTiny(i) && !last!.Shown.Contains(i) && last.Region.Reach(i) < domain.Widest[i] / 10;
        var widening = last is not null && domain.Ordered.Any(Widening);
        var needed = domain.Choices.Length > 0 || domain.ConstrainsSteps || last?.Wall is not null || widening;
        var affordable = counter.Inherited + counter.Listed < Allowance;
        var stays = counter.Best?.Outputs.Length > 0 || search.History.HasInstances;
        return Suits(domain, counter) && (domain.Ordered.Length == 0 || stays || (affordable && (needed || !crowded)));
    }

    /// <summary>Choices stay as they are, and so do whole numbers that the surrogate no longer needed to move.</summary>
    public static Handover From(Surrogate surrogate, bool robust)
    {
        // Its point may be the work of noise if no coordinate showed anything, or if what counts is too rare for it to have seen.
        var (domain, region, reach) = (surrogate.Domain, surrogate.Region, surrogate.Reach);
        var (gain, sd) = surrogate.Process!.Difference(region.Features(surrogate.Origin), region.Features(surrogate.Next));
        var faint = surrogate.Unseen.Length == domain.Dimension && gain < Effects.Clear * sd;
        var doubtful = faint || (!robust && surrogate.Replicates > 1);
        var start = doubtful
            ? domain.Choices.Aggregate(surrogate.Origin, (x, i) => x.With(i, surrogate.Next[i]))
            : surrogate.Next;
        var steps = Vec.Generate(start.Length, i => domain.StepAt(i, start[i]));
        bool Settled(int i) => domain.Choices.Contains(i) || reach[i] < steps[i] / 4;
        Vec Limit(Vec bounds) => Vec.Generate(start.Length, i => Settled(i) ? start[i] : bounds[i]);

        // A region that noise has shaped is no guide. Only what it found of each coordinate's size is kept.
        var clear = surrogate.Replicates <= 1;
        double Usual(int i) =>
            Math.Max(Axis.FirstRadius * Math.Max(1, Math.Abs(start[i])), domain.StartsTiny(i) ? reach[i] / 2 : 0);
        double Radius(int i) => clear && reach.Max() > 0 ? (reach[i] > 0 ? reach[i] : reach.Max()) : Usual(i);
        var whole = clear && region.Rank == start.Length;
        var metric = whole ? Metric.Of(region.Axes, region.Duals) : Metric.Scaling(Vec.Generate(start.Length, Radius));
        var plan = ProbePlan.First(metric.Size) with { Metric = metric, Inherited = true };
        return new(start, new(Limit(domain.Bounds.Min), Limit(domain.Bounds.Max)), steps / 2, plan);
    }
}
