namespace Spsa.Rx;

public static partial class Stages
{
    // A radius below this share of the first loses more to rounding than it gains.
    private const double NarrowestShare = 1e-5;

    /// <summary>Probes and measures both sides with the tuner's <c>FitModel</c> and <c>TuneRadius</c>, and leaves the step to later stages.</summary>
    /// <remarks>About one evaluation in six tests the noise, the curvature and the radius. <see cref="Gain.Auto"/> uses that curvature.</remarks>
    /// <param name="directions">Best those of <see cref="Perturbation.Orthogonal"/>.</param>
    /// <param name="oracle">What to measure.</param>
    /// <param name="radius"><see cref="Radius.Auto"/>, or a radius to keep to.</param>
    public static IObservable<Measurement> MeasureAdaptively(this IObservable<Direction> directions, Oracle oracle, Radius radius)
    {
        Require.NotNull(directions);
        Require.NotNull(oracle);
        Require.NotNull(radius);
        return Observable.Defer(() =>
        {
            var (plan, first, updates) = (new ProbePlan(1, Metric.Identity).With(ModelCheckPair.Tiny), 0.0, 0L);

            // TuneRadius suits a run that may end at any time. Later on, more averaging calls for less bias (Kiefer and Wolfowitz, 1952).
            // Without noise it follows steps that it does not see here, so a floor takes their place.
            double Next(Iterate at) => !radius.IsAuto ? radius[at]
                : ++updates == 1 ? first = Radius.FirstShare * AdaptiveGain.SizeOf(at.X)
                : Math.Max(plan.Radius, Math.Max(first * Math.Pow(updates, -2.0 / 3), NarrowestShare * Math.Max(first, Radius.FirstShare * at.X.Norm())));
            var models = directions.Select(drawn => Design.Of(plan with { Radius = Next(drawn.At) }, drawn).Probe()).Measure(oracle).FitModel();
            return (radius.IsAuto ? models.TuneRadius() : models).Select(model =>
            {
                plan = model.Plan;
                return model.Measured with { Curvature = Math.Max(model.Curvature * model.At.X.Length, 1e-300) };
            });
        });
    }
}
