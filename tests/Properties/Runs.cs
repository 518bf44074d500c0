using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Tests;

/// <summary>Short ways to run a stream and to judge a sample.</summary>
internal static class Runs
{
    public static Oracle Sphere { get; } = Oracle.From(x => x.Dot(x));

    public static List<T> All<T>(this IObservable<T> source) => [.. source.ToList().Wait()];

    /// <summary>The sample's mean is within five standard errors of what is expected.</summary>
    public static void AssertMean(double expected, IEnumerable<double> sample)
    {
        var statistics = new RunningStatistics(sample);
        Assert.Equal(expected, statistics.Mean, 5 * statistics.StandardDeviation / Math.Sqrt(statistics.Count));
    }

    public static void AssertNear(Vec expected, Vec actual, double tolerance) =>
        Assert.True((expected - actual).IsWithin(tolerance), $"Expected {expected} ± {tolerance}, but got {actual}.");
}
