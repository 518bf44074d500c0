namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Takes the model's Newton step, but no longer than has been earned. It needs no gain, in any units.</summary>
    /// <remarks>
    /// The iterate is compared with an incumbent on shared seeds until the sum of the differences is clear (Shashaani, Hashemi
    /// and Pasupathy, 2018). If it is better, it becomes the incumbent and the steps may lengthen. If worse, the run falls back
    /// and they shorten. While nothing is clear they shrink as 1/√n, so that noise averages out (Kesten, 1958).
    /// </remarks>
    /// <param name="models">The models.</param>
    /// <param name="bounds">If given, the steps slow down on the way to a bound, and then follow it in the learnt metric.</param>
    /// <param name="robust">As <see cref="TrustSettings.Robust"/>.</param>
    public static IObservable<LocalModel> StepWithinTrust(
        this IObservable<LocalModel> models, Box? bounds = null, bool robust = true) =>
        models.StepWithinTrust(bounds, new TrustSettings { Robust = robust });

    /// <summary>The same, with settings of your own.</summary>
    public static IObservable<LocalModel> StepWithinTrust(
        this IObservable<LocalModel> models, Box? bounds, TrustSettings settings) =>
        models.MapFold(new TrustRegion(bounds, Require.NotNull(settings)), (region, model) => region.After(model));
}

/// <summary>
/// The settings of <c>StepWithinTrust</c>. Lengths are for each coordinate, and times are in cycles of directions.
/// </summary>
public sealed record TrustSettings
{
    /// <summary>If false, a rare steep slope counts in full and is never forgotten: slower, but it follows the mean.</summary>
    public bool Robust { get; init; } = true;

    /// <summary>How far the first cycle may move: 0.5.</summary>
    public double FirstTrust { get; init => field = Require.Positive(value, nameof(FirstTrust)); } = 0.5;

    /// <summary>The factor by which the trust may grow in a cycle: 3.</summary>
    public double MostGrowth { get; init => field = Require.Factor(value, nameof(MostGrowth)); } = 3;

    /// <summary>The standard errors at which a difference is believed: 3, since it is tested often.</summary>
    public double Significance { get; init => field = Require.NotNegative(value, nameof(Significance)); } = 3;

    /// <summary>Newton's step is whole for about so many cycles without clear progress, and then shrinks too: 10.</summary>
    public double NewtonCycles { get; init => field = Require.Positive(value, nameof(NewtonCycles)); } = 10;

    /// <summary>The probes that the usual size of a slope is a mean of: 20.</summary>
    public int SlopeMemory { get; init => field = (int)Require.AtLeast(value, 1, nameof(SlopeMemory)); } = 20;
}
