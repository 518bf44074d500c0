using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>The mean over all instances, from values on some of them: a sample in two stages (Cochran, 1977).</summary>
internal static class InstanceMean
{
    // An error is widened until so many of it cover the truth as often as they would if it were known exactly.
    private const double Errors = 3;

    // The noise on an instance may grow as one of these powers of its mean.
    private static readonly double[] Powers = [0, 0.5, 1];

    /// <param name="values">The values, of which those that failed are NaN.</param>
    /// <param name="population">How many instances there are.</param>
    public static SampleMean Of(IEnumerable<(string? Instance, double Value)> values, int population)
    {
        double[][] groups =
            [.. values.Where(one => double.IsFinite(one.Value)).GroupBy(one => one.Instance, one => one.Value).Select(Enumerable.ToArray)];
        double[] means = [.. groups.Select(group => group.Mean())];
        var (covered, count) = (means.Length, groups.Sum(group => group.Length));
        if (covered == 0)
        {
            return new(double.NaN, double.NaN, double.NaN);
        }

        // Without repeats, noise cannot be told from the differences between instances, so all of these count.
        var between = covered > 1 ? Widened(means.Variance(), covered - 1) * Skewed(means) / covered : double.NaN;
        if (count == covered)
        {
            return new(means.Mean(), Math.Sqrt(between), double.NaN, count);
        }

        var (variances, share) = (NoiseOnEach(groups), (double)covered / population);
        var within = Widened(groups.Select((group, i) => variances[i] / group.Length).Sum(), count - covered) / covered / covered;
        var variance = (share * within) + (share < 1 ? (1 - share) * between : 0);
        return new(means.Mean(), Math.Sqrt(variance), Math.Sqrt(variances.Mean()), count);
    }

    private static double Widened(double variance, int freedom) =>
        variance * Math.Pow(StudentT.InvCDF(0, 1, Math.Max(freedom, 2), Normal.CDF(0, 1, Errors)) / Errors, 2);

    // A sample that missed the rare hard instances is both too low and too sure. This is the square of the factor by which
    // its skewness γ lengthens the far side of an interval of z errors: 1 + γ(2z² + 1)/(6z√n) (Johnson, 1978).
    private static double Skewed(double[] means)
    {
        var skewness = Math.Abs(means.Skewness());
        var lengthening = skewness * ((2 * Errors * Errors) + 1) / (6 * Errors * Math.Sqrt(means.Length));
        return double.IsFinite(lengthening) ? Math.Pow(1 + lengthening, 2) : 1;
    }

    // The repeats of all instances are pooled, under the likeliest power. An instance that scatters more keeps its own.
    private static double[] NoiseOnEach(double[][] groups)
    {
        var repeated = Array.FindAll(groups, group => group.Length > 1);
        var freedom = repeated.Sum(group => group.Length - 1);
        var least = Math.Max(1e-6 * groups.Max(group => Math.Abs(group.Mean())), 1e-100);
        double Shape(double[] group, double power) => Math.Pow(Math.Max(Math.Abs(group.Mean()), least), 2 * power);
        double Pooled(double power) => repeated.Sum(group => (group.Length - 1) * group.Variance() / Shape(group, power)) / freedom;
        double Deviance(double power) =>
            (freedom * Math.Log(Pooled(power))) + repeated.Sum(group => (group.Length - 1) * Math.Log(Shape(group, power)));

        var likeliest = Powers.MinBy(Deviance);
        var pooled = Pooled(likeliest);
        return Array.ConvertAll(groups, group => Math.Max(pooled * Shape(group, likeliest), group.Length > 1 ? group.Variance() : 0));
    }
}
