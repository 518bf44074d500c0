namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Learns coordinates in which narrow valleys are round, and has the probes and steps made in them.</summary>
    /// <remarks>
    /// The change of gradient from one cycle to the next, and a pair along each axis in turn, are held against what the model
    /// predicted for them. Only the part of the error that stands out from the noise goes into a damped BFGS update (Powell,
    /// 1978), so a faint signal leaves the method first-order. It needs the probes of <c>ProbeAdaptively</c>, along orthogonal
    /// directions, and passes others by. Failures that keep coming from one side count as curvature across a wall, so that probes
    /// and steps come to run along it.
    /// </remarks>
    public static IObservable<LocalModel> LearnCurvature(this IObservable<LocalModel> models) => models.LearnCurvature(new());

    /// <summary>The same, with settings of your own.</summary>
    public static IObservable<LocalModel> LearnCurvature(this IObservable<LocalModel> models, CurvatureSettings settings) =>
        models.MapFold(new QuasiNewton(Require.NotNull(settings)), (learnt, model) => learnt.After(model));
}

/// <summary>The settings of <c>LearnCurvature</c>.</summary>
public sealed record CurvatureSettings
{
    /// <summary>The most coordinates for which a metric is learnt, since it costs d² for each direction: 100.</summary>
    public int MostCoordinates { get; init => field = (int)Require.AtLeast(value, 0, nameof(MostCoordinates)); } = 100;

    /// <summary>
    /// The standard errors at which a change of gradient, predicted or measured, is used: 7.
    /// </summary>
    public double Significance { get; init => field = Require.NotNegative(value, nameof(Significance)); } = 7;

    /// <summary>The factor by which one update may flatten a direction: 5, as in Powell's damping.</summary>
    public double MostFlattening { get; init => field = Require.Factor(value, nameof(MostFlattening)); } = 5;

    /// <summary>The factor by which one update may stiffen a direction, which is the safer error: 8.</summary>
    public double MostStiffening { get; init => field = Require.Factor(value, nameof(MostStiffening)); } = 8;
}

/// <summary>What <c>LearnCurvature</c> remembers.</summary>
/// <remarks>
/// The Hessian is taken to be h·S·(BBᵀ)⁻¹, for the metric B, the stiffness S, and the curvature h in B's own coordinates,
/// which an update of B leaves as it is. A pair x ± v has the odd part (f₊ − f₋)/2, and the rise (f₊ + f₋)/2 − f(x).
/// Only the size of a curvature is learnt, not its sign. A model's Noise is each value's own; Within adds a seed's.
/// </remarks>
internal sealed record QuasiNewton(CurvatureSettings Settings)
{
    // A rise counts from this many standard deviations of the noise, and above this share of the values: a plane rises by
    // rounding alone, up to some dozens of their last places.
    private const double VisibleRise = 2;
    private const double Rounding = 1e-14;

    // A pair along an axis reaches at most this many radii, and is asked for if its rise would be so many standard deviations.
    private const double LongestAxisPair = 2;
    private const double VisibleAxisRise = 3;

    // Its rise is doubted by this many standard deviations, and is a surprise if the prediction was off by this factor.
    private const double AxisDoubt = 4;
    private const double Surprising = 3;

    // A cycle that was measured on the move blurs its gradient, so it has this weight.
    private const double MovingWeight = 0.5;

    private DampedBfgs Hessian { get; init; } = new(Metric.Identity, 1);

    private Wall Wall { get; init; } = new();

    private CycleGradient Cycle { get; init; }

    private CycleGradient LastCycle { get; init; }

    private long AxesAsked { get; init; }

    private long AxesAtLastSurprise { get; init; }

    private Metric Metric => Hessian.Metric;

    public (QuasiNewton Next, LocalModel Model) After(LocalModel model)
    {
        // One coordinate has no shape to learn, and the step rule finds a wall in it by bisection.
        var d = model.At.X.Length;
        if (d == 1 || model.Measured.Probe.Design is null)
        {
            return (this, model);
        }

        var plan = model.Design.Plan;
        var metric = Metric == Metric.Identity && plan.Inherited ? plan.Metric : Metric;
        var learnt = this with { Hessian = Hessian with { Metric = metric }, Wall = Wall.After(model, metric) };
        var atWall = learnt.Wall.IsNear;
        if (d > Settings.MostCoordinates)
        {
            return (learnt, model with { AtWall = atWall });
        }

        // A projection changes from probe to probe, and a change of gradient would be mostly that.
        // At a wall, the objective's own curvature would undo what the failures teach.
        learnt = model.Measured.Projected || atWall ? learnt : learnt.AfterCycle(model);
        learnt = plan.Checks.Where(pair => pair.Axis is not null).Aggregate(learnt, (last, pair) => last.AfterAxis(model, pair));
        learnt = learnt.AfterWall();
        var shaped = model with
        {
            Plan = model.Plan with { Metric = learnt.Metric },
            Stiffness = learnt.Hessian.Stiffness,
            AtWall = atWall,
        };
        return atWall ? (learnt, shaped) : learnt.AskingForAxis(shaped);
    }

    private static bool ShowsRise(LocalModel model)
    {
        var noise = model.Errors.Within(model.Design.Plan.Radius);
        var largest = model.Measured.Values.Max(value => double.IsFinite(value) ? Math.Abs(value) : 0);
        return Math.Abs(model.Rise) > Math.Max(VisibleRise * noise, Rounding * largest);
    }

    private QuasiNewton AfterCycle(LocalModel model)
    {
        var share = Math.Min(1, model.CycleShare);
        var cycle = Cycle.After(model, share);

        // The cycle ends with the probe that brings it nearest to a whole one.
        if (cycle.Share < 1 - (share / 2))
        {
            return this with { Cycle = cycle };
        }

        var mean = cycle.Mean;
        var hessian = LastCycle.Share > 0 && ShowsRise(model) ? AfterSecant(model, mean) : Hessian;
        return this with { Hessian = hessian, LastCycle = mean, Cycle = default };
    }

    // From the last cycle to this one, s = B⁻¹Δx is the predicted change of gradient and y = BᵀΔg/(h·S) the measured one.
    // If either stands out from the noise, the update takes s + weight·(1 − noise²/|e|²)·e, for the error e = y − s.
    private DampedBfgs AfterSecant(LocalModel model, CycleGradient cycle)
    {
        var curvature = model.UnnarrowedCurvature * Hessian.Stiffness;
        if (!(curvature > 0))
        {
            return Hessian;
        }

        var s = Metric.Whiten(cycle.Centre - LastCycle.Centre);
        var measured = Metric.WhitenGradient(cycle.Gradient - LastCycle.Gradient) / curvature;
        var noise = Math.Sqrt(cycle.Variance + LastCycle.Variance) / curvature;
        var threshold = Settings.Significance * noise;
        var rawError = measured - s;
        var y = StandsOutWhereNarrow(model.Design, rawError, threshold) ? measured : s + AsProbed(model.Design, rawError);
        if (!(Math.Max(s.Norm(), y.Norm()) > threshold))
        {
            return Hessian;
        }

        var error = y - s;
        if (error.IsWithin(0))
        {
            return Hessian;
        }

        var signalShare = Math.Max(0, 1 - (noise * noise / error.Dot(error)));
        var weight = model.CycleShare < 1 ? MovingWeight : 1;
        return Hessian.After(s, s.AddScaled(weight * signalShare, error), Settings);
    }

    // Where a bound has narrowed the probes, a gradient is that much noisier. Where they have no reach at all, it is 0.
    private static bool StandsOutWhereNarrow(Design design, Vec error, double threshold) =>
        design.Narrowing.All(factor => factor is 0 or >= 1 || factor * error.Norm() > threshold);

    // An error of the gradient, of which each part counts only as far as the probes reached that way.
    private Vec AsProbed(Design design, Vec error) => design.Shape.WhitenGradient(design.Narrowed(Metric.RestoreGradient(error)));

    // The curvature along the axis is multiplied by the ratio of the measured rise to the predicted one, which doubt draws to 1.
    private QuasiNewton AfterAxis(LocalModel model, ModelCheckPair pair)
    {
        var s = Metric.Whiten(model.Design.Offset(pair));
        var (odd, rise) = model.PairOf(pair);
        var predicted = model.UnnarrowedCurvature * Hessian.Stiffness * s.Dot(s) / 2;
        var doubt = AxisDoubt * model.Noise;

        // A parameter that does nothing would be stretched for ever. One with only a slope is stretched until it curves.
        if (!(Math.Abs(odd) + Math.Abs(rise) > doubt && predicted > 0))
        {
            return this;
        }

        var ratio = (Math.Abs(rise) + doubt) / (predicted + doubt);
        var surprised = ratio is > Surprising or < 1 / Surprising;
        return this with
        {
            Hessian = Hessian.After(s, ratio * s, Settings),
            AxesAtLastSurprise = surprised ? AxesAsked : AxesAtLastSurprise,
        };
    }

    private QuasiNewton AfterWall()
    {
        var factor = Math.Min(Wall.Stiffening, Settings.MostStiffening);
        return Wall.IsNear && factor > 1
            ? this with { Hessian = Hessian with { Metric = Metric.Updated(Wall.Side, factor * Wall.Side) } }
            : this;
    }

    // An axis is probed only if its share of the rise would show: each in turn until d bring no surprise, and then at checks.
    private (QuasiNewton Next, LocalModel Model) AskingForAxis(LocalModel model)
    {
        var d = model.At.X.Length;
        var length = Math.Min(Math.Sqrt(d), LongestAxisPair);
        var expectedRise = Math.Abs(model.Rise) * length * length / d;
        var visible = ShowsRise(model) && expectedRise > VisibleAxisRise * model.Noise;
        var due = AxesAsked < AxesAtLastSurprise + d || model.CheckDue;
        if (!(visible && due))
        {
            return (this, model);
        }

        var pair = new ModelCheckPair(length, Axis: (int)(AxesAsked % d));
        return (this with { AxesAsked = AxesAsked + 1 }, model with { Plan = model.Plan.With(pair) });
    }
}
