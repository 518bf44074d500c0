using System.Runtime.CompilerServices;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Laws;

/// <summary>The assertions of which laws are made. Each throws a <see cref="LawException"/> that says what went wrong.</summary>
public static class LawAssert
{
    /// <summary>The size of the built-in laws' samples. It shows up an error of about 6% of a standard deviation.</summary>
    internal const int Samples = 20_000;

    /// <summary>The chance that <see cref="Mean"/> refuses a sample that has the expected mean.</summary>
    internal const double FalseAlarmRate = 1e-15;

    // How many more means the current case may compare. Outside a law there is no limit.
    private static readonly AsyncLocal<StrongBox<int>?> MeansLeft = new();

    /// <summary>Something is true.</summary>
    /// <param name="holds">Whether it is.</param>
    /// <param name="complaint">What to say if not, as an interpolated string. Its numbers ignore the locale.</param>
    public static void That(bool holds, FormattableString complaint)
    {
        if (!holds)
        {
            throw new LawException(FormattableString.Invariant(complaint));
        }
    }

    /// <summary>Two vectors are the same but for rounding: no coordinate differs by more than 1e-9·(1 + |expected|).</summary>
    /// <param name="expected">What the theory says.</param>
    /// <param name="actual">What the operator gave.</param>
    /// <param name="what">Its name in the complaint.</param>
    public static void Same(Vec expected, Vec actual, string what)
    {
        var rounding = 1e-9 * (1 + expected.Norm());
        var same = expected.Length == actual.Length && (expected - actual).IsWithin(rounding) && (expected - actual).IsFinite;
        That(same, $"{what} is {actual}, but should be {expected}");
    }

    /// <summary>Independent samples from a range of known width have the expected mean.</summary>
    /// <remarks>
    /// The margin is the empirical Bernstein bound (Maurer and Pontil, 2009), which holds for any distribution and sample size.
    /// For n samples of variance s² and the false-alarm rate δ = 1e-15, it is √(2s²·ln(4/δ)/n) + 7·range·ln(4/δ)/(3(n − 1)).
    /// With fewer than 85 samples that is more than the range, so nothing could fail, and they are refused.
    /// </remarks>
    /// <param name="expected">What the theory says.</param>
    /// <param name="samples">The samples.</param>
    /// <param name="range">The most by which two of them can differ, known before they are drawn.</param>
    /// <param name="what">The mean's name in the complaint.</param>
    public static void Mean(double expected, IEnumerable<double> samples, double range, string what)
    {
        ArgumentNullException.ThrowIfNull(samples);
        That(double.IsFinite(range) && range >= 0, $"{what} has the range {range}. Give a finite one, 0 or more");
        var allowed = MeansLeft.Value is not { } left || Interlocked.Decrement(ref left.Value) >= 0;
        That(allowed, $"{what} is one mean more than the law declares. Use Law.Sampled, with enough means");

        var sample = new RunningStatistics(samples);
        var log = Math.Log(4 / FalseAlarmRate);
        var shareOfRange = 7 * log / (3 * (sample.Count - 1));
        That(shareOfRange is > 0 and < 1, $"{what} rests on {sample.Count} samples, too few to tell anything. Draw thousands");

        var rounding = 1e-12 * Math.Max(range, Math.Abs(expected));
        var spread = sample.Maximum - sample.Minimum;
        That(!(spread > range + rounding), $"{what} has samples that lie {spread:G3} apart, beyond their range of {range:G3}");

        var margin = Math.Sqrt(2 * log * sample.Variance / sample.Count) + (shareOfRange * range);
        That(
            Math.Abs(sample.Mean - expected) <= margin + rounding,
            $"{what} is {sample.Mean:G3} over {sample.Count} samples, but should be {expected:G3} ± {margin:G2}");
    }

    /// <summary>Checks one case, which may compare so many means.</summary>
    internal static void Allowing(int means, Action check)
    {
        var outer = MeansLeft.Value;
        MeansLeft.Value = new(means);
        try
        {
            check();
        }
        finally
        {
            MeansLeft.Value = outer;
        }
    }

    internal static List<T> Items<T>(this IObservable<T> stream) => [.. stream.ToList().Wait()];

    /// <summary>The iterates of a run that visits these points.</summary>
    internal static IObservable<Iterate> Visiting(IEnumerable<Vec> points) =>
        points.Select((x, step) => new Iterate(x, step)).ToObservable();
}
