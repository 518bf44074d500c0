namespace Spsa.Rx;

/// <summary>What <c>TuneRadius</c> remembers.</summary>
/// <remarks>
/// The next radius is max(pace, min(widest, needed)): what follows the steps, what the tests of bias allow, and what the noise
/// calls for. Lengths are root mean squares over the coordinates, and times are in cycles of directions.
/// </remarks>
internal sealed record RadiusRule(RadiusSettings Settings)
{
    // The radius under common random numbers, in large changes. It shrinks as n^(−1/5) (Kleinman, Spall and Naiman, 1999).
    private const double SharedSeedRadius = 0.25;
    private const double SharedSeedPower = -0.2;

    // The ceiling grows as this power of how clearly the rise is seen.
    private const double CeilingPower = 0.25;

    // The pace changes by at most this factor at a time.
    private const double MostChange = 3;

    // At a wall the gap is in proportion to the radius, so a rise of this many standard deviations is enough.
    private const double WallRise = 3;

    // Wide probes show a faint slope along a wall, but stand far off a curved one. So they start at most this much wider.
    private const double WidestAtWall = 3;

    // On an exact plateau, and where everything fails, the radius doubles up to so many times the first.
    private const double WidestOnPlateau = 3;
    private const double WidestAmongFailures = 8;

    // Below this share of the iterate, the two sides of a pair round to the same point.
    private const double Rounding = 1e-14;

    /// <summary>False for a caller that keeps the radius above a floor of its own.</summary>
    public bool FollowsSteps { get; init; } = true;

    private double FirstRadius { get; init; }

    private double Cycles { get; init; } = 1;

    /// <summary>The widest radius that the noise may call for. It grows at checks, and is halved when a bias shows.</summary>
    private double Widest { get; init; }

    /// <summary>The rise that is wanted, in standard deviations of the noise.</summary>
    private double WantedRise { get; init; } = Settings.FirstRise;

    private BiasTest Test { get; init; }

    /// <summary>The last place where a bias showed, and the radius that holds until the run has left it.</summary>
    private (Vec X, double Radius)? Biased { get; init; }

    private FailureRates Failures { get; init; }

    /// <summary>The first iterate at which the values differed.</summary>
    private Vec Origin { get; init; }

    private Vec LastX { get; init; }

    public (RadiusRule Next, LocalModel Model) After(LocalModel model)
    {
        var c = model.Design.Plan.Radius;
        var begun = FirstRadius == 0 ? this with { FirstRadius = c, Widest = c } : this;
        var rule = begun with { Cycles = Cycles + Math.Min(1, model.CycleShare), LastX = model.At.X };
        if (rule.Searching(model) is { } searching)
        {
            return (rule, WithRadius(model, searching));
        }

        rule = rule with { Origin = Origin.Length == 0 ? model.At.X : Origin, Failures = Failures.After(model) };
        rule = rule.TestingBias(model).LeavingBias(model.At.X);
        rule = model.CheckDue ? rule.Widening(model) : rule;
        if (model.AtWall)
        {
            return (rule, WithRadius(model, rule.AlongWall(model)));
        }

        var forNoise = Math.Min(rule.Widest, rule.Needed(model));
        var least = Rounding * (1 + RootMeanSquare.Of(model.At.X));
        var radius = Math.Max(Math.Max(Pace(model), forNoise), least);
        var plan = model.CheckDue && model.IsNoisy ? model.Plan.With(ModelCheckPair.Half) : model.Plan;
        return (rule, WithRadius(model with { Plan = plan }, radius));
    }

    // A run that diverges can overflow any of the terms. It keeps its radius, and is reported by whoever watches the iterates.
    private static LocalModel WithRadius(LocalModel model, double radius) =>
        radius > 0 && double.IsFinite(radius) ? model with { Radius = radius } : model;

    // The radius c at which a pair's rise, curvature·c²·d/2, is so many times the noise.
    private static double RadiusFor(double rise, double noise, LocalModel model) =>
        noise == 0 ? 0 : Math.Sqrt(2 * rise * noise / (model.Curvature * model.At.X.Length));

    // With only failures, or on an exact plateau, there is nothing to average, so it looks a little further.
    private double? Searching(LocalModel model)
    {
        var c = model.Design.Plan.Radius;
        double Doubled(double most) => Math.Clamp(most * FirstRadius, c, 2 * c);

        var values = model.Measured.Values.Where(double.IsFinite).ToArray();
        if (values.Length == 0)
        {
            return Doubled(WidestAmongFailures);
        }

        return !model.IsNoisy && values.Min() == values.Max() ? Doubled(WidestOnPlateau) : null;
    }

    // A run that has come far has shown that a large change is larger than was thought.
    private double LargeChange(Vec x) => Math.Max(FirstRadius / Axis.FirstRadius, RootMeanSquare.Of(x - Origin));

    private RadiusRule TestingBias(LocalModel model)
    {
        if (Test.After(model) is not { } test)
        {
            return this;
        }

        var halved = Math.Min(model.Design.Plan.Radius, Widest) / 2;
        return test.ShowsBias
            ? this with { Test = default, Widest = halved, Biased = (model.At.X, halved) }
            : this with { Test = test, WantedRise = Math.Min(2 * WantedRise, Settings.MostRise) };
    }

    private RadiusRule LeavingBias(Vec x) =>
        Biased is var (place, radius) && RootMeanSquare.Of(x - place) > radius ? this with { Biased = null } : this;

    // The clearer the rise, and the more tests it has passed, the surer a bias would have been caught.
    private RadiusRule Widening(LocalModel model)
    {
        var seen = Math.Abs(model.Rise) / model.Errors.Within(model.Design.Plan.Radius) * Math.Sqrt(1 + Test.Count);
        var earned = seen > 1 ? Settings.LowestCeiling * Math.Pow(seen, CeilingPower) : Settings.LowestCeiling;
        var ceiling = LargeChange(model.At.X) * Math.Min(earned, Settings.HighestCeiling);
        var allowed = Math.Min(ceiling, Biased?.Radius ?? double.PositiveInfinity);
        return this with { Widest = Math.Clamp(allowed, Widest, Math.Sqrt(2) * Widest) };
    }

    private double Needed(LocalModel model)
    {
        // No test of the parabola shows the bias of a centre that a bound has moved, so none earns it a wider probe.
        var centred = model.Design.Centre == model.Design.Drawn.At.X;
        var forNoise = RadiusFor(centred ? WantedRise : Settings.FirstRise, model.Noise, model);

        // Common random numbers cancel at any radius, but a simulation's paths are rough close up.
        var forSeeds = model.SlopeNoise == 0 ? 0 : SharedSeedRadius * LargeChange(model.At.X) * Math.Pow(Cycles, SharedSeedPower);
        var needed = Math.Max(forNoise, forSeeds);
        return Failures.ShowOverreach ? Math.Min(needed, FirstRadius / Math.Cbrt(Cycles)) : needed;
    }

    // A share of the step that a whole cycle would make. A step back to the incumbent is no reason to widen.
    private double Pace(LocalModel model)
    {
        if (!FollowsSteps || (model.IsAveraging && model.IsNoisy))
        {
            return 0;
        }

        var (c, share) = (model.Design.Plan.Radius, Math.Min(1, model.CycleShare));
        if (LatestStep(model) is not { } step)
        {
            return c;
        }

        var cycleStep = step.Norm() / Math.Sqrt(step.Length * share);
        var least = c / Math.Pow(MostChange, share);
        var most = model.FallsBack ? c : MostChange * c;
        return Math.Clamp(Settings.StepShare * cycleStep, least, most);
    }

    // The step that an earlier stage has chosen, or else the one that led here.
    private Vec? LatestStep(LocalModel model)
    {
        if (model.Next != model.At.X)
        {
            return model.Next - model.At.X;
        }

        return LastX.Length == 0 ? default(Vec?) : model.At.X - LastX;
    }

    // Probes that shrank with the steps would jam against a wall before learning its slant. So they keep to a schedule.
    private double AlongWall(LocalModel model)
    {
        var needed = RadiusFor(WallRise, model.Errors.Within(model.Design.Plan.Radius), model);
        var floor = FirstRadius / Math.Sqrt(Cycles);
        var ceiling = Math.Min(Widest, WidestAtWall * FirstRadius / Math.Cbrt(Cycles));
        return Math.Max(floor, Math.Min(needed, ceiling));
    }
}
