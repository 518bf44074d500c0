namespace Spsa.Rx;

/// <summary>When a surrogate pays, and what the streaming stages take over from it when it no longer does.</summary>
internal sealed record Handover(Vec Start, Box Bounds, Vec MinRadius, ProbePlan Plan)
{
    /// <summary>Whether a surrogate can be fitted in a domain. Pairs cannot compare labels, so with choices it goes further.</summary>
    public static bool Suits(Domain domain) =>
        domain.Ordered.Length + domain.Choices.Length is > 0 and var free && free <= (domain.Choices.Length > 0 ? 60 : Knob.Of("MaxD", 40));

    /// <summary>Whether a search has evaluations left of those that a surrogate may choose.</summary>
    public static bool Pays(SearchContext search)
    {
        var (last, domain) = (search.Surrogate, search.Domain);
        var spent = search.Counter.Inherited + search.Counter.Sites;
        var needed = domain.Choices.Length > 0 || last?.Wall is not null || last?.Unseen.Any(i => last.Region.Reach(i) < 0.1 * domain.Widest[i] && domain.Widest[i] >= 30) == true;
        return domain.Ordered.Length == 0 || (spent < Knob.Of("Allowance", 500) && (needed || !(last?.Replicates > Knob.Of("FullAt", 1))));
    }

    /// <summary>Choices stay as they are, and so do whole numbers that the surrogate no longer needed to move.</summary>
    public static Handover From(Surrogate surrogate)
    {
        var (domain, x, reach) = (surrogate.Domain, surrogate.Next, surrogate.Reach);
        if (Knob.Of("Debug", 0) > 0) Console.WriteLine($"HAND {surrogate.Process!.Difference(surrogate.Region.Features(surrogate.Origin), surrogate.Region.Features(x))} unseen {surrogate.Unseen.Length} x {x:F1} reach {reach:F2} h {surrogate.Sizes.Logs[..10]:F1}");
        var start = surrogate.Unseen.Length == domain.Dimension && Knob.Of("Back", 1) > 0 ? surrogate.Origin : x;
        x = start;
        var steps = Vec.Generate(x.Length, i => domain.StepAt(i, x[i]));
        bool Settled(int i) => domain.Choices.Contains(i) || reach[i] < steps[i] / 4;
        Vec Limit(Vec bounds) => Vec.Generate(x.Length, i => Settled(i) ? x[i] : bounds[i]);
        var metric = Metric.Spanning(surrogate.Region.Axes, x.Length);
        var plan = new ProbePlan(metric.Size * Knob.Of("HandRadius", 1), metric).With(ModelCheckPair.Tiny);
        plan = (surrogate.Replicates > 1 ? Knob.Of("Hand", 3) : Knob.Of("HandClear", 1)) switch { 0 => ProbePlan.First(Axis.FirstRadius), 1 => plan with { Inherited = true }, _ => Diagonal(Vec.Generate(x.Length, i => Math.Max(Axis.FirstRadius * Math.Max(1, Math.Abs(x[i])), domain.Widest[i] >= 30 ? 0.5 * reach[i] : 0))) };
        static ProbePlan Diagonal(Vec radii) => Metric.Spanning([.. radii.Select((r, i) => Vec.Generate(radii.Length, k => k == i ? r : 0))], radii.Length) is var m ? new ProbePlan(m.Size, m).With(ModelCheckPair.Tiny) with { Inherited = true } : null!;
        return new(start, new(Limit(domain.Bounds.Min), Limit(domain.Bounds.Max)), steps / 2, plan);
    }
}
