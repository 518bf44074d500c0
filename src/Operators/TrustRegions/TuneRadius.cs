namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>
    /// Makes the probes as wide as the noise calls for, until a narrower pair shows that their width biases them.
    /// </summary>
    /// <remarks>
    /// The radius is that at which a pair rises well clear of the noise (Gill, Murray, Saunders and Wright, 1983), under a
    /// ceiling: seeing nothing is a reason to average, not to look further. Now and then a pair is measured again at half the
    /// radius (Richardson's test), and if the two disagree with a parabola, it narrows. It also keeps pace with the steps of any
    /// rule: with the step that an earlier stage has chosen, or else with the one that led here.
    /// </remarks>
    public static IObservable<LocalModel> TuneRadius(this IObservable<LocalModel> models) => models.TuneRadius(new());

    /// <summary>The same, with settings of your own.</summary>
    public static IObservable<LocalModel> TuneRadius(this IObservable<LocalModel> models, RadiusSettings settings) =>
        models.MapFold(new RadiusRule(Require.NotNull(settings)), (rule, model) => rule.After(model));
}

/// <summary>
/// The settings of <c>TuneRadius</c>. A large change is the first radius over 0.3, or as far as the run has come.
/// </summary>
public sealed record RadiusSettings
{
    /// <summary>The rise that is wanted at first, in standard deviations of the noise: 30. Each test passed doubles it.</summary>
    public double FirstRise { get; init => field = Require.Positive(value, nameof(FirstRise)); } = 30;

    /// <summary>The most that it is doubled to: 1,000.</summary>
    public double MostRise { get; init => field = Require.Positive(value, nameof(MostRise)); } = 1000;

    /// <summary>The widest radius that noise can call for while no rise is seen, in large changes: 0.6.</summary>
    public double LowestCeiling { get; init => field = Require.Positive(value, nameof(LowestCeiling)); } = 0.6;

    /// <summary>The same when a bias would surely have shown: 1.5.</summary>
    public double HighestCeiling { get; init => field = Require.Positive(value, nameof(HighestCeiling)); } = 1.5;

    /// <summary>The share of a step that the probes reach while the run advances: 0.5.</summary>
    public double StepShare { get; init => field = Require.Positive(value, nameof(StepShare)); } = 0.5;
}
