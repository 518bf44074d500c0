using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Laws;

/// <summary>The assertions of which laws are made.</summary>
internal static class LawAssert
{
    /// <summary>The size of a sample. It shows up an error of about 6% of a standard deviation.</summary>
    public const int Samples = 20_000;

    /// <summary>No case makes more than a hundred comparisons.</summary>
    public const double FalseAlarmsPerCase = 100 * FalseAlarms;

    private const double FalseAlarms = 1e-15;

    public static void That(bool holds, FormattableString complaint)
    {
        if (!holds)
        {
            throw new LawException(FormattableString.Invariant(complaint));
        }
    }

    /// <summary>The two are the same but for rounding.</summary>
    public static void Same(Vec expected, Vec actual, string what)
    {
        var rounding = 1e-9 * (1 + expected.Norm());
        var same = expected.Length == actual.Length && (expected - actual).IsWithin(rounding);
        That(same, $"{what} is {actual}, but should be {expected}");
    }

    /// <summary>Independent samples from a range of this width have the expected mean.</summary>
    /// <remarks>
    /// The margin is a multiple of the standard error plus a small term in the range: the empirical Bernstein bound (Maurer and
    /// Pontil, 2009). It holds for any distribution and sample size, so the false-alarm rate rests on no approximation.
    /// For n samples of variance s² and a false-alarm rate δ, it is √(2s²·ln(4/δ)/n) + 7·range·ln(4/δ)/(3(n − 1)).
    /// </remarks>
    public static void Mean(double expected, IEnumerable<double> samples, double range, string what)
    {
        var sample = new RunningStatistics(samples);
        var log = Math.Log(4 / FalseAlarms);
        var fromVariance = Math.Sqrt(2 * log * sample.Variance / sample.Count);
        var fromRange = 7 * range * log / (3 * (sample.Count - 1));
        var margin = fromVariance + fromRange;
        That(
            sample.Count < 2 || Math.Abs(sample.Mean - expected) <= margin,
            $"{what} is {sample.Mean:G3} over {sample.Count} samples, but should be {expected:G3} ± {margin:G2}");
    }

    public static List<T> Items<T>(this IObservable<T> stream) => [.. stream.ToList().Wait()];

    /// <summary>The iterates of a run that visits these points.</summary>
    public static IObservable<Iterate> Visiting(IEnumerable<Vec> points) =>
        points.Select((x, step) => new Iterate(x, step)).ToObservable();
}
