namespace Spsa.Rx;

/// <summary>
/// The layout of an adaptive probe: the pairs, the centre, the check pairs, the iterate if it is not the centre, the incumbent.
/// </summary>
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

    /// <summary>If the probe after this one is to check the model, the pair with which it checks the noise.</summary>
    public ModelCheckPair? NextCheck { get; init; }

    public int CentreIndex => 2 * Drawn.Count;

    /// <summary>Where the iterate's own value is, if the centre is measured.</summary>
    public int IterateIndex => Centre == Drawn.At.X ? CentreIndex : IndexOf(Plan.Checks.Length);

    public static Design Of(ProbePlan plan, Direction drawn) => new(plan, drawn, Stretched(drawn, plan.Metric));

    /// <summary>The design of any probe of pairs. One that another stage laid out has no metric and no checks.</summary>
    public static Design Of(Probe probe)
    {
        if (probe.Pairs == 0)
        {
            throw new InvalidOperationException(
                "A local model needs pairs of points, and this probe has none. Use ProbeAdaptively or ProbeBothSides before it.");
        }

        var centred = probe.Stencil == Stencil.BothSidesAndCentre;
        return probe.Design ?? Of(new(probe.Radius, Metric.Identity) { WantsCentre = centred }, probe.Direction);
    }

    /// <summary>The same directions in a narrower ellipsoid.</summary>
    public Design In(Ellipsoid room) => this with
    {
        Shape = room.Metric,
        Shaped = room.Metric == Shape ? Shaped : Stretched(Drawn, room.Metric),
        Narrowing = room.Narrowing,
    };

    /// <summary>The place of a check pair's first point.</summary>
    public int IndexOf(int check) => CentreIndex + 1 + (2 * check);

    /// <summary>
    /// A point's seed. They share one, since under common random numbers only differences on one seed are quiet.
    /// </summary>
    public int Group(int index)
    {
        var check = (index - CentreIndex - 1) / 2;
        var hasOwnSeed = index > CentreIndex && check < Plan.Checks.Length && Plan.Checks[check].OwnSeed;
        return hasOwnSeed ? 1 : 0;
    }

    public Vec Narrowed(Vec v) => Narrowing.Length == 0 ? v : v.Map(Narrowing, static (value, factor) => value * factor);

    /// <summary>From the centre to a check pair's first point.</summary>
    public Vec Offset(ModelCheckPair pair)
    {
        var radius = pair.Length * Plan.Radius;
        if (pair.Axis is not { } axis)
        {
            return radius * Narrowed(Shaped[0]);
        }

        var reach = radius * Plan.Metric.SizeOf(axis) / Plan.Metric.Size;
        var offset = Narrowed(Vec.Generate(Centre.Length, i => i == axis ? reach : 0));
        return Bounds is null ? offset : offset.Map(Centre - Bounds.Min, Math.Min).Map(Bounds.Max - Centre, Math.Min);
    }

    /// <summary>The gradient that has these slopes along the probe's n directions ξ = NBz/|B|.</summary>
    /// <remarks>It is g = N⁻¹B⁻ᵀ·Σ slope·|B|·z/(n·var z): that of <c>Estimate</c>, taken back through B and N.</remarks>
    public Vec GradientOf(double[] slopes)
    {
        var whitened = Vec.Allocate(Centre.Length, out var sum);
        sum.Clear();
        for (var j = 0; j < slopes.Length; j++)
        {
            var weight = slopes[j] * Shape.Size / (Drawn.Count * Drawn.Variance);
            Kernels.AddScaled(sum, weight, Drawn[j].AsSpan(), sum);
        }

        var gradient = Shape.RestoreGradient(whitened);
        return Narrowing.Length == 0 ? gradient : gradient.Map(Narrowing, static (g, factor) => factor > 0 ? g / factor : 0);
    }

    /// <summary>Only the first pairs, for when the budget allows no more.</summary>
    public Design First(int pairs) =>
        this with { Plan = new(Plan.Radius, Plan.Metric), Drawn = Drawn.First(pairs), Shaped = Shaped.First(pairs) };

    public Probe Probe()
    {
        var directions = Narrowing.Length == 0 ? Shaped.Value : Shaped.Scaled(Narrowing);
        var along = new Direction(Drawn.At with { X = Centre }, directions, Drawn.Variance);
        var stencil = Plan.HasCentre ? Stencil.BothSidesAndCentre : Stencil.BothSides;
        var checks = Plan.Checks.Select(Offset).SelectMany(offset => (Vec[])[Centre + offset, Centre - offset]);
        var iterate = Plan.HasCentre && IterateIndex != CentreIndex ? Drawn.At.X : [];
        var extra = Vec.Concat([.. checks, iterate, Plan.Incumbent?.X ?? []]);
        return new Probe(along, Plan.Radius, stencil, extra).From(Drawn.At) with { Design = this };
    }

    private static Direction Stretched(Direction drawn, Metric metric)
    {
        Vec Stretch(int j) => metric.Stretch(drawn[j]) / metric.Size;
        return metric == Metric.Identity
            ? drawn
            : new(drawn.At, Vec.Concat([.. Enumerable.Range(0, drawn.Count).Select(Stretch)]), drawn.Variance);
    }
}
