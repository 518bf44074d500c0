namespace Spsa.Rx;

/// <summary>What <c>StepWithinTrust</c> remembers.</summary>
/// <remarks>
/// The step is x ← x + a·p. The direction p is −BBᵀg/|B|² in the model's metric B, less what presses on bounds. The gain a is
/// the lesser of Newton's and the one that moves Trust·clamp(signal to noise, 0.3, 1)/√n in a cycle, for the gain index n.
/// A model's gradient is finite, and its curvature is never negative. A wall is the edge of a region where evaluations fail.
/// Lengths are root mean squares over the coordinates, and times are in cycles of directions.
/// </remarks>
internal sealed record TrustRegion
{
    // Up to this gain index a noisy run counts as advancing, and is compared with the incumbent at every probe.
    private const double LastAdvancingIndex = 3.5;

    // If the rule is robust, no coordinate moves more than this many times the step's usual length.
    private const double LongestMove = 2.5;

    // A faint signal shortens the steps to this share and no further: about the most that a Kalman filter would then move.
    private const double FaintShare = 0.3;

    // Falling back from a wall leaves next to no trust. Steps along it may still be this share of the probes that fit there.
    private const double WallPace = 0.1;

    // A verdict may be the work of noise, so a failure leaves between these shares of the trust.
    private const double LeastKept = 0.3;
    private const double MostKept = 0.7;

    public TrustRegion(Box? bounds, TrustSettings settings)
    {
        Settings = settings;
        Trust = settings.FirstTrust;
        Contact = bounds is null ? null : new(bounds);
    }

    private TrustSettings Settings { get; }

    private double Trust { get; init; }

    /// <summary>The n of the schedule 1/√n. It grows by 1 in a cycle, and a success sets it back.</summary>
    private double GainIndex { get; init; } = 1;

    private double SinceVerdict { get; init; }

    /// <summary>The running mean of the square of p's length.</summary>
    private double MeanSquareSlope { get; init; }

    private double LastCurvature { get; init; }

    private long Steps { get; init; }

    private IncumbentTest Test { get; init; } = new();

    private BoundContact? Contact { get; init; }

    public (TrustRegion Next, LocalModel Model) After(LocalModel model)
    {
        var share = Math.Min(1, model.CycleShare);
        var (judged, standing) = Inheriting(model.Design.Plan).Judging(model);
        var (moved, x) = standing == Standing.Worse ? judged.FallingBack() : judged.Descending(model, share);
        var next = moved with { GainIndex = moved.GainIndex + share, SinceVerdict = moved.SinceVerdict + share };

        var averaging = model.IsNoisy && next.GainIndex > LastAdvancingIndex;
        var incumbent = next.Test.Incumbent;
        var compares = (!averaging || model.CheckDue) && incumbent?.X != x;
        var plan = model.Plan with { Incumbent = compares ? incumbent : null, Pressed = next.Contact?.Reach ?? [] };
        return (next, model with { Next = x, IsAveraging = averaging, Plan = plan });
    }

    // A radius that a surrogate has tested scales the first trust.
    private TrustRegion Inheriting(ProbePlan plan) =>
        Steps == 0 && plan.Inherited ? this with { Trust = Trust * (plan.Radius / Axis.FirstRadius) } : this;

    private (TrustRegion Next, Standing Standing) Judging(LocalModel model)
    {
        var rareSlopeSquare = Settings.Robust ? 0 : MeanSquareSlope;
        var (test, standing) = Test.After(model, Settings.Significance, rareSlopeSquare);
        if (standing == Standing.Undecided)
        {
            return (this with { Test = test }, standing);
        }

        var distance = RootMeanSquare.Of(model.Design.Drawn.At.X - Test.Incumbent!.X);
        var judged = standing == Standing.Better ? AfterSuccess(distance) : AfterFailure(distance);
        return (judged with { Test = test, SinceVerdict = 0 }, standing);
    }

    // The index keeps half of what it was at the last verdict, and a third of what it has grown by since.
    // The pace that won is its distance for a cycle; within a cycle, moves add in quadrature. The trust becomes that which gives
    // twice that pace, or the distance itself. It never falls, and grows by at most two cycles' worth.
    private TrustRegion AfterSuccess(double distance)
    {
        var index = Math.Max(1, ((GainIndex - SinceVerdict) / 2) + (SinceVerdict / 3));
        var pace = distance / Math.Max(SinceVerdict, Math.Sqrt(SinceVerdict));
        var earned = Math.Max(2 * pace * Math.Sqrt(index), distance);
        var most = Trust * Math.Pow(Settings.MostGrowth, Math.Min(SinceVerdict, 2));
        return this with { GainIndex = index, Trust = Math.Clamp(earned, Trust, most) };
    }

    // The trust becomes that which gives half the move that failed.
    private TrustRegion AfterFailure(double distance)
    {
        var halving = distance * Math.Sqrt(GainIndex) / 2;
        return this with { Trust = Math.Clamp(halving, LeastKept * Trust, MostKept * Trust) };
    }

    private (TrustRegion Next, Vec X) FallingBack() =>
        (this with { Contact = Contact is null ? null : Contact with { Overshoot = [] } }, Test.Incumbent!.X);

    private (TrustRegion Next, Vec X) Descending(LocalModel model, double share)
    {
        var (x, metric) = (model.At.X, model.Metric);
        var narrowing = model.Design.Narrowing.Length > 0 ? model.Design.Narrowing : Vec.Repeat(1, x.Length);
        var ellipsoid = metric.Narrowed(narrowing);
        var downhill = -1 * ellipsoid.Steepest(model.Gradient) / (metric.Size * metric.Size);
        var (direction, multipliers) = Contact?.Split(x, ellipsoid, downhill) ?? (downhill, []);

        // The moves of a cycle are orthogonal, so a share of it may go √share of the way.
        var meanSquareSlope = MeanSquareSlopeAfter(direction, share);
        var cycleLength = LongestCycle(model);
        var trustedGain = cycleLength * Math.Sqrt(share / meanSquareSlope);
        var gain = Math.Min(NewtonGain(model, ellipsoid, share), trustedGain);
        gain = double.IsFinite(gain) ? gain : 0;

        var longestMove = Settings.Robust ? LongestMove * cycleLength * Math.Sqrt(share) : double.MaxValue;
        var step = direction.Map(slope => Math.Clamp(gain * slope, -longestMove, longestMove));
        var next = this with { MeanSquareSlope = meanSquareSlope, LastCurvature = model.Curvature, Steps = Steps + 1 };
        if (Contact is null)
        {
            return (next, x + step);
        }

        var blockedStep = ellipsoid.PushOf(gain * multipliers, longestMove);
        var pressing = Contact.Pressing(multipliers, share);
        var (contact, inside) = pressing.After(model, ellipsoid, step, blockedStep);
        return (next with { Contact = contact }, inside);
    }

    // A robust mean reaches back only as far as the gain index does, so it forgets the steep slopes that the run has left.
    private double MeanSquareSlopeAfter(Vec direction, double share)
    {
        var square = Math.Pow(RootMeanSquare.Of(direction), 2);
        var memory = Settings.Robust ? Math.Clamp((GainIndex - 1) / share, 1, Settings.SlopeMemory) : Steps + 1;
        return MeanSquareSlope == 0 ? square : MeanSquareSlope + ((square - MeanSquareSlope) / memory);
    }

    // How far a whole cycle may move.
    private double LongestCycle(LocalModel model)
    {
        var length = Trust * Math.Clamp(model.SignalToNoise, FaintShare, 1) / Math.Sqrt(GainIndex);
        return model.AtWall ? Math.Max(length, WallPace * model.Design.Plan.Radius) : length;
    }

    // a = min(1, directions/d)/(h·S·decay). Part of a cycle follows each direction to its own minimum, so S = 1.
    // A whole one follows the gradient, so S is the stiffness, or d over the coordinates that can move: the others dilute h.
    // The decay averages the noise out when there has long been no clear progress.
    private double NewtonGain(LocalModel model, Ellipsoid ellipsoid, double share)
    {
        var d = model.At.X.Length;
        var dilution = (double)d / Math.Max(1, ellipsoid.Narrowing.Count(factor => factor > 0));
        var stiffness = share < 1 ? 1 : Math.Max(model.Stiffness, dilution);

        // A rare steep slope raises its own probe's curvature. That mutes it, which only a robust rule wants.
        var curvature = Settings.Robust || Steps == 0 ? model.Curvature : LastCurvature;
        var probedShare = Math.Min(1, (double)model.Design.Drawn.Count / d);
        var decay = Math.Sqrt(1 + ((GainIndex - 1) / Settings.NewtonCycles));
        return probedShare / (curvature * stiffness) / decay;
    }
}
