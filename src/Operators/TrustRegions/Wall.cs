namespace Spsa.Rx;

/// <summary>The side on which probes keep failing: the fading mean of failed directions (Arnold and Hansen, 2012).</summary>
/// <remarks>Failures that come at random cancel in that mean, and those beyond a wall add up to its normal.</remarks>
internal sealed record Wall
{
    // It takes a failure for each coordinate to find a normal, and a few more to tell it from chance when those are few.
    private const int SpareFailures = 8;

    // A wall is believed when the mean is this many standard errors longer than chance would make it.
    private const double Clear = 3;

    // Probes that are thin across a wall fail only now and then, so it is remembered for this many cycles.
    private const double Memory = 20;

    // Wide pairs can reach right round a region that fails. A centre that fails so many times in a row lies in one.
    private const int FailedCentres = 3;

    /// <summary>The mean of the failed directions, each of length 1, in the metric's coordinates.</summary>
    public Vec Side { get; private init; }

    /// <summary>The factor by which the newest probe's failures call for more curvature along <see cref="Side"/>.</summary>
    public double Stiffening { get; private init; } = 1;

    /// <summary>Whether there has lately been clear evidence of a wall.</summary>
    public bool IsNear => CyclesSinceSeen < Memory;

    private bool FailsAtRandom { get; init; }

    private int CentresInARow { get; init; }

    // The mean square length that Side would have if the failures came at random.
    private double Chance { get; init; }

    private double CyclesSinceSeen { get; init; } = double.PositiveInfinity;

    /// <summary>The same after a probe, in each of whose pairs one side may have failed.</summary>
    public Wall After(LocalModel model, Metric metric)
    {
        var (plan, values) = (model.Design.Plan, model.Measured.Values);
        var random = FailsAtRandom || model.IncumbentFailed;
        var centres = CentresInARow;
        if (plan.HasCentre)
        {
            centres = double.IsFinite(values[model.Design.CentreIndex]) ? 0 : centres + 1;
        }

        var enclosed = centres >= FailedCentres && plan.Incumbent is not null && !random;
        var since = enclosed ? 0 : CyclesSinceSeen + model.CycleShare;
        var wall = this with { Stiffening = 1, FailsAtRandom = random, CentresInARow = centres, CyclesSinceSeen = since };
        for (var pair = 0; pair < model.Design.Drawn.Count; pair++)
        {
            var side = model.FailedSide(pair);
            wall = side == 0 ? wall : wall.After(side * metric.Whiten(model.Measured.Probe.Direction[pair]));
        }

        return wall;
    }

    // One memory's worth of failures makes the probes e times thinner, less the part of the mean that chance explains.
    private Wall After(Vec failed)
    {
        var unit = failed / failed.Norm();
        if (!unit.IsFinite)
        {
            return this;
        }

        var rate = 1.0 / (unit.Length + SpareFailures);
        var side = Side.Length == 0 ? rate * unit : Side.AddScaled(rate, unit - Side);
        var chance = (Math.Pow(1 - rate, 2) * Chance) + (rate * rate);
        var belief = Math.Max(0, 1 - (chance / side.Dot(side)));
        var seen = side.Norm() > Math.Sqrt(chance) * (1 + (Clear / Math.Sqrt(2.0 * unit.Length)));
        return this with
        {
            Side = side,
            Chance = chance,
            Stiffening = Stiffening * Math.Exp(2 * rate * belief),
            CyclesSinceSeen = seen ? 0 : CyclesSinceSeen,
        };
    }
}
