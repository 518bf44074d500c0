namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Pulls rare wild values in towards their probe's median, so that none can throw the run (Huber, 1964).</summary>
    /// <remarks>
    /// A value is wild if it lies more than <paramref name="limit"/> times as far from that median as nine in ten recent ones
    /// did. What happens more often, such as a lost game or a long wait, is kept, and so the mean still leads. A value that is
    /// 300 times further off than usual is taken for a penalty, and becomes a failure, however often it comes. So does a very
    /// wild value at one of the single points that <c>ProbeAdaptively</c> adds to the pairs.
    /// </remarks>
    public static IObservable<Measurement> TameOutliers(this IObservable<Measurement> measurements, double limit = 3) =>
        measurements.TameOutliers(new TamingSettings { Limit = Require.That(limit >= 1, limit, "at least 1") });

    /// <summary>The same, with settings of your own.</summary>
    public static IObservable<Measurement> TameOutliers(this IObservable<Measurement> measurements, TamingSettings settings) =>
        measurements.MapFold(new Winsorizer(Require.NotNull(settings)), (winsorizer, measured) => winsorizer.After(measured));
}

/// <summary>The settings of <c>TameOutliers</c>. Each limit is a multiple of the usual distance, and may be infinite.</summary>
public sealed record TamingSettings
{
    /// <summary>Beyond this a value is wild: 3.</summary>
    public double Limit { get; init => field = AtLeastOne(value, nameof(Limit)); } = 3;

    /// <summary>Beyond this it is a penalty: 300. Honest values, even log-normal with σ = 1.5, do not lie so far out.</summary>
    public double PenaltyLimit { get; init => field = AtLeastOne(value, nameof(PenaltyLimit)); } = 300;

    /// <summary>The share of recent values that lie within the usual distance: 0.9.</summary>
    public double UsualShare { get; init => field = Require.Probability(value, nameof(UsualShare)); } = 0.9;

    /// <summary>How many values are recent: 100.</summary>
    public int Memory { get; init => field = (int)Require.AtLeast(value, 1, nameof(Memory)); } = 100;

    private static double AtLeastOne(double value, string name) => Require.That(value >= 1, value, "at least 1", name);
}
