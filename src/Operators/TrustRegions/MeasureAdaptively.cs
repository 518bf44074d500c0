namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Measures both sides with <c>FitModel</c> and <c>TuneRadius</c>, and leaves the step to later stages.</summary>
    /// <remarks>
    /// About one evaluation in six tests the noise, the curvature and the radius. <see cref="Gain.Auto"/> uses that curvature.
    /// </remarks>
    /// <param name="directions">Best those of <see cref="Perturbation.Orthogonal"/>.</param>
    /// <param name="oracle">What to measure.</param>
    /// <param name="radius"><see cref="Radius.Auto"/>, or a radius to keep to.</param>
    public static IObservable<Measurement> MeasureAdaptively(this IObservable<Direction> directions, Oracle oracle, Radius radius)
    {
        Require.NotNull(directions);
        Require.NotNull(oracle);
        Require.NotNull(radius);
        var rule = new RadiusRule(new()) { FollowsSteps = false };
        IObservable<LocalModel> Model(IObservable<Probe> probes)
        {
            var models = probes.Measure(oracle).FitModel();
            return radius.IsAuto ? models.MapFold(rule, (last, model) => last.After(model)) : models;
        }

        return directions
            .WithFeedback(new RadiusFloor(radius), (floor, drawn) => floor.Ask(drawn), Model, (floor, model) => floor.Told(model))
            .Select(model => model.Measured with { Curvature = Curvature.Overall(model.Curvature * model.At.X.Length) });
    }
}

/// <summary>
/// What <c>MeasureAdaptively</c> remembers: the plan, and a schedule below which an automatic radius does not fall.
/// </summary>
/// <remarks>
/// <c>TuneRadius</c> suits a run that may end at any time. Later on, more averaging calls for less bias (Kiefer and Wolfowitz,
/// 1952). Without noise nothing else holds the radius up, so the floor c₁·n^(−2/3) does.
/// </remarks>
internal sealed record RadiusFloor(Radius Given)
{
    private const double Power = -2.0 / 3;

    // A radius below this share of the first loses more to rounding than it gains.
    private const double NarrowestShare = 1e-5;

    private ProbePlanner Planner { get; init; } = new(ProbePlan.First(1));

    private double First { get; init; }

    private long Updates { get; init; }

    public (RadiusFloor Next, Probe Probe) Ask(Direction drawn)
    {
        var first = Updates == 0 ? Radius.FirstShare * AdaptiveGain.SizeOf(drawn.At.X) : First;
        var next = this with { First = first, Updates = Updates + 1 };
        var radius = Given.IsAuto ? next.Automatic(drawn.At.X) : Given[drawn.At];
        var (planner, probe) = (Planner with { Plan = Planner.Plan with { Radius = radius } }).Ask(drawn);
        return (next with { Planner = planner }, probe);
    }

    public RadiusFloor Told(LocalModel model) => this with { Planner = Planner.Told(model) };

    private double Automatic(Vec x)
    {
        var scheduled = First * Math.Pow(Updates, Power);
        var narrowest = NarrowestShare * Math.Max(First, Radius.FirstShare * x.Norm());
        return Updates == 1 ? First : Math.Max(Planner.Plan.Radius, Math.Max(scheduled, narrowest));
    }
}
