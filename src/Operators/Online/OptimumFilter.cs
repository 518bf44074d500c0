namespace Spsa.Rx;

/// <summary>
/// What <c>FollowOptimum</c> remembers. Lengths u are in reaches, and the objective is taken to be gᵀu + h|u|²/2.
/// </summary>
internal sealed record OptimumFilter(Vec Reach)
{
    // The radius is this share of how far off the optimum may be, and never so small that a change could not be seen.
    private const double RadiusShare = 0.5;
    private const double LeastRadius = 0.03;

    // Narrow probes could never show that a belief is wrong. So the least radius is this until the curvature stands out, and at
    // first it is wider still, and falls as 1/√n after so many rounds.
    private const double LeastRadiusInDoubt = 0.12;
    private const double FirstRounds = 15;

    // A setting that is travelling is probed as if it lagged by so many rounds, at its mean pace over the last so many.
    // That teaches the curvature, where too cautious a one would keep both the steps and the probes short.
    private const double LagRounds = 15;
    private const double PaceMemory = 30;

    // A probe whose slope is in doubt by this many times the noise would teach no more if it were wider.
    private const double ClearSlope = 2;

    // For the radius the curvature is the best guess, but at least this share of the cautious one.
    private const double LeastCurvatureShare = 0.15;

    // A plane is taken to have its optimum no more than so many reaches away.
    private const double Furthest = 1000;

    private PaceMixture? Beliefs { get; init; }

    private CurvatureBelief Curvature { get; init; }

    /// <summary>The mean of the recent steps.</summary>
    private Vec Velocity { get; init; } = 0 * Reach;

    /// <summary>The iterate that the beliefs are about.</summary>
    private Vec LastX { get; init; }

    /// <summary>The curvature by which the step from there was taken.</summary>
    private double LastCurvature { get; init; }

    /// <summary>How much the curvature may differ from one direction to another, as a share of its mean.</summary>
    private double Slant => 1 - (1.0 / Reach.Length);

    private long Rounds { get; init; }

    private double Floor => Math.Max(
        Curvature.StandsOut ? LeastRadius : LeastRadiusInDoubt,
        ReachLimits.FirstShare / Math.Sqrt(1 + (Rounds / FirstRounds)));

    public (OptimumFilter Next, OnlineModel Model) After(OnlineModel model)
    {
        var plus = InReaches(model.Plus - model.Setting);
        var minus = InReaches(model.Minus - model.Setting);
        var across = (plus - minus) / 2;
        var informs = double.IsFinite(model.Slope + model.Rise) && !across.IsWithin(0);
        var moved = LastX.Length == 0 ? 0 * Reach : InReaches(model.At.X - LastX);
        var predicted = Beliefs?.Predicted(moved, Curvature, LastCurvature);
        var rise = RiseOf(model, plus, minus, predicted?.Overall);
        var curvature = informs ? Curvature.After(rise) : Curvature;
        var ofPlane = informs ? Math.Abs(model.Slope) / across.Norm() / Furthest : LastCurvature;
        var h = Math.Max(curvature.Cautious, ofPlane);
        if (!(h * h > 0 && double.IsFinite(h * h)))
        {
            // Nothing has changed the reading at all, so it looks as far as it may.
            return (new(Reach), model with { Radius = informs ? Reach : model.Radius });
        }

        // A pair that a bound has cut short on one side has some of the curvature in its slope.
        var slope = model.Slope - (Math.Max(0, curvature.Mean) * (plus.Dot(plus) - minus.Dot(minus)) / 4);
        var before = predicted ?? PaceMixture.First(Reach.Length, h);

        // Two equal spikes on one side, such as timeouts, show only in the rise.
        var noise = double.Hypot(model.Noise / 2, Curvature.WildPartOf(rise));
        var beliefs = informs ? before.Observing(across, slope, noise * noise) : before;

        var step = beliefs.Overall.Mean / -h;
        var next = this with
        {
            Beliefs = beliefs,
            Curvature = curvature,
            Velocity = Velocity.AddScaled(1 / PaceMemory, moved - Velocity),
            LastX = model.At.X,
            LastCurvature = h,
            Rounds = Rounds + 1,
        };
        var likely = Math.Max(Math.Abs(curvature.Mean), LeastCurvatureShare * h);
        var enough = ClearSlope * model.Noise / Math.Sqrt(beliefs.Overall.Variance.Sum() + double.Epsilon);
        double Wanted(int i) => Math.Min(next.Radius(i, beliefs.Overall, likely, plus[i], minus[i]), enough);
        var radius = Vec.Generate(Reach.Length, i => Math.Clamp(Wanted(i), next.Floor, 1));
        return (next, model with { Next = model.At.X + InUnits(step), Radius = InUnits(radius) });
    }

    // Against a bound, a probe costs in proportion to the slope. The surer that is, the less is needed.
    private double Radius(int index, GradientBelief belief, double curvature, double plus, double minus)
    {
        var doubt = Math.Sqrt(belief.Variance[index]) / curvature;
        var distance = Math.Abs(belief.Mean[index]) / curvature;
        var lag = LagRounds * Math.Abs(Velocity[index]);
        var pressed = plus * minus == 0 && (plus + minus) * belief.Mean[index] > 0;
        var wanted = pressed ? doubt * doubt / (doubt + distance) : doubt + distance + lag;
        return RadiusShare * wanted;
    }

    // The rise is h(|v₊|² + |v₋|²)/4, and the slope's share too if a bound has moved the pair's middle. Its variance is 1.25σ².
    private RiseReading RiseOf(OnlineModel model, Vec plus, Vec minus, GradientBelief? belief)
    {
        var middle = (plus + minus) / 2;
        var rise = model.Rise - (belief?.Mean.Dot(middle) ?? 0);
        var unit = (plus.Dot(plus) + minus.Dot(minus)) / 4;
        var ofDirection = Math.Pow(Slant * Curvature.Mean * unit, 2);
        var noise = (1.25 * model.Noise * model.Noise) + (belief?.VarianceAlong(middle) ?? 0) + ofDirection;
        return new(rise, unit, noise);
    }

    private Vec InReaches(Vec v) => v.Map(Reach, (length, reach) => length / reach);

    private Vec InUnits(Vec u) => u.Map(Reach, (length, reach) => length * reach);
}
