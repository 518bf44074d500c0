namespace Spsa.Rx;

/// <summary>The layout of an adaptive probe: the pairs, the centre, the extra pairs, the iterate if it is not the centre, and the incumbent.</summary>
/// <param name="Plan">What was asked for.</param>
/// <param name="Drawn">The iterate, and the directions as their source gave them.</param>
/// <param name="Shaped">The same in the plan's metric.</param>
internal sealed record Design(ProbePlan Plan, Direction Drawn, Direction Shaped)
{
    public Vec Centre { get; init; } = Drawn.At.X;

    /// <summary>The factor by which a bound has changed each coordinate's reach. Empty if there are no bounds.</summary>
    public Vec Narrowing { get; init; }

    /// <summary>The metric that shaped the directions. Near a bound it is not quite the plan's, though it is as large.</summary>
    public Metric Shape { get; init; } = Plan.Metric;

    /// <summary>1 where a probe about the iterate would have crossed a bound, and else 0. Empty without bounds.</summary>
    public Vec Touching { get; init; }

    public Box? Bounds { get; init; }

    public int CentreIndex => 2 * Drawn.Count;

    /// <summary>Where the iterate's own value is, if the centre is measured.</summary>
    public int IterateIndex => Centre == Drawn.At.X ? CentreIndex : IndexOf(Plan.Extras.Length);

    public static Design Of(ProbePlan plan, Direction drawn) => new(plan, drawn, Stretched(drawn, plan.Metric));

    /// <summary>The same directions in a narrower ellipsoid.</summary>
    public Design In(Ellipsoid room) => this with
    {
        Shape = room.Metric,
        Shaped = room.Metric == Shape ? Shaped : Stretched(Drawn, room.Metric),
        Narrowing = room.Narrowing,
    };

    /// <summary>The place of an extra pair's first point.</summary>
    public int IndexOf(int extra) => CentreIndex + 1 + (2 * extra);

    /// <summary>All points share one seed, since under common random numbers only differences on one seed are quiet.</summary>
    public int Group(int index) => index > CentreIndex && (index - CentreIndex - 1) / 2 is var extra && extra < Plan.Extras.Length && Plan.Extras[extra].OwnSeed ? 1 : 0;

    public Vec Narrowed(Vec v) => Narrowing.Length == 0 ? v : v.Map(Narrowing, static (value, factor) => value * factor);

    /// <summary>From the centre to an extra pair's first point.</summary>
    public Vec Offset(ModelCheckPair pair) => pair.Axis is not { } axis ? pair.Length * Plan.Radius * Narrowed(Shaped[0])
        : Narrowed(Vec.Generate(Centre.Length, i => i == axis ? pair.Length * Plan.Radius * Plan.Metric.SizeOf(axis) / Plan.Metric.Size : 0))
            .Map(Bounds is null ? Vec.Repeat(double.MaxValue, Centre.Length) : (Centre - Bounds.Min).Map(Bounds.Max - Centre, Math.Min), Math.Min);

    /// <summary>Only the first pairs, for when the budget allows no more.</summary>
    public Design First(int pairs) =>
        this with { Plan = new(Plan.Radius, Plan.Metric), Drawn = Drawn.First(pairs), Shaped = Shaped.First(pairs) };

    public Probe Probe()
    {
        var along = new Direction(Drawn.At with { X = Centre }, Narrowing.Length == 0 ? Shaped.Value : Shaped.Scaled(Narrowing), Drawn.Variance);
        var extra = Vec.Concat([
            .. Plan.Extras.Select(Offset).SelectMany(offset => (Vec[])[Centre + offset, Centre - offset]),
            Plan.HasCentre && IterateIndex != CentreIndex ? Drawn.At.X : [],
            Plan.Incumbent?.X ?? []]);
        return new Probe(along, Plan.Radius, Plan.HasCentre ? Stencil.BothSidesAndCentre : Stencil.BothSides, extra).From(Drawn.At) with { Design = this };
    }

    private static Direction Stretched(Direction drawn, Metric metric)
    {
        Vec Stretch(int j) => metric.Stretch(drawn[j]) / metric.Size;
        return metric == Metric.Identity
            ? drawn
            : new(drawn.At, Vec.Concat([.. Enumerable.Range(0, drawn.Count).Select(Stretch)]), drawn.Variance);
    }
}
