namespace Spsa.Rx;

/// <summary>When a surrogate pays, and what the streaming stages take over from it when it no longer does.</summary>
internal sealed record Handover(Box Bounds, Vec MinRadius, ProbePlan Plan)
{
    /// <summary>Whether a surrogate can be fitted in a domain. Pairs cannot compare labels, so with choices it goes further.</summary>
    public static bool Suits(Domain domain) =>
        domain.Ordered.Length + domain.Choices.Length is > 0 and var free && free <= (domain.Choices.Length > 0 ? 60 : Knob.Of("MaxD", 20));

    /// <summary>Whether a search has evaluations left of those that a surrogate may choose.</summary>
    public static bool Pays(SearchContext search)
    {
        var (last, domain) = (search.Surrogate, search.Domain);
        var spent = search.Counter.Inherited + search.Counter.Sites;
        var needed = domain.Choices.Length > 0 || last?.Wall is not null;
        return domain.Ordered.Length == 0 || (spent < Knob.Of("Allowance", 500) && (needed || !(last?.Replicates > Knob.Of("FullAt", 1))));
    }

    /// <summary>Choices stay as they are, and so do whole numbers that the surrogate no longer needed to move.</summary>
    public static Handover From(Surrogate surrogate)
    {
        var (domain, x, reach) = (surrogate.Domain, surrogate.Next, surrogate.Reach);
        var steps = Vec.Generate(x.Length, i => domain.StepAt(i, x[i]));
        bool Settled(int i) => domain.Choices.Contains(i) || reach[i] < steps[i] / 4;
        Vec Limit(Vec bounds) => Vec.Generate(x.Length, i => Settled(i) ? x[i] : bounds[i]);
        var metric = Metric.Spanning(surrogate.Region.Axes, x.Length);
        var plan = new ProbePlan(metric.Size * Knob.Of("HandRadius", 1), metric).With(ModelCheckPair.Tiny);
        plan = Knob.Of("Hand", 0) switch { 0 => ProbePlan.First(Axis.FirstRadius), 1 => plan with { Inherited = true }, _ => ProbePlan.First(metric.Size) with { Inherited = true } };
        return new(new(Limit(domain.Bounds.Min), Limit(domain.Bounds.Max)), steps / 2, plan);
    }
}
