using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>The mean over all instances, from values on some of them: a sample in two stages (Cochran, 1977).</summary>
internal static class InstanceMean
{
    // An error is widened until so many of it cover the truth as often as they would if it were known exactly.
    private const double Errors = 3;

    // Beyond this share of the mean, an error says no more than that the mean is hardly known.
    private const double MostRelative = 0.5;

    // A log-normal is fitted to no fewer sizes than this. Beyond the second, its tail would be longer than any list of instances.
    private const int LeastSizes = 10;
    private const double MostLogVariance = 5;

    // The noise on an instance may grow as one of these powers of its mean.
    private static readonly double[] Powers = [0, 0.5, 1];

    /// <param name="values">The values, of which those that failed are NaN.</param>
    /// <param name="population">How many instances there are.</param>
    /// <param name="spread">The least that those not covered are taken to differ, as a share of the mean.</param>
    public static SampleMean Of(IEnumerable<(string? Instance, double Value)> values, int population, double spread = 0)
    {
        var worked = values.Where(one => double.IsFinite(one.Value));
        double[][] groups = [.. worked.GroupBy(one => one.Instance, one => one.Value).Select(Enumerable.ToArray)];
        double[] means = [.. groups.Select(group => group.Mean())];
        var (covered, count) = (means.Length, groups.Sum(group => group.Length));
        if (covered == 0)
        {
            return new(double.NaN, double.NaN, double.NaN);
        }

        // Without repeats, noise cannot be told from the differences between instances, so all of these count.
        var between = covered > 1 ? Widened(means.Variance(), covered - 1) / covered : double.NaN;
        var (variances, share) = (NoiseOnEach(groups), (double)covered / population);
        var noise = variances.Select((variance, i) => variance / groups[i].Length).Sum() / covered / covered;
        var within = variances.Length > 0 ? Widened(noise, count - covered) : between;
        var unseen = share < 1 ? (1 - share) * between : 0;
        var variance = (share * (between < within ? between : within)) + unseen;

        var oneSign = means.All(mean => mean >= 0) || means.All(mean => mean <= 0);
        var error = oneSign ? OnLongSide(Math.Sqrt(variance), Math.Abs(means.Mean())) : Math.Sqrt(variance);
        var least = spread * Math.Abs(means.Mean()) * Math.Sqrt((1 - share) / covered);
        return new(means.Mean(), Math.Max(error, least), Math.Sqrt(variances.Mean()), count);
    }

    /// <summary>The coefficient of variation of a log-normal that fits some instances' sizes, or 0 if they are few.</summary>
    public static double Spread(IEnumerable<double> sizes)
    {
        // The upper half is what makes the tail.
        var logs = sizes.Where(size => size > 0).Select(size => Math.Log(size)).ToList();
        var sigma = logs.Quantile(Normal.CDF(0, 1, 1)) - logs.Median();
        return logs.Count < LeastSizes ? 0 : Math.Sqrt(Math.Exp(Math.Min(sigma * sigma, MostLogVariance)) - 1);
    }

    private static double Widened(double variance, int freedom) =>
        variance * Math.Pow(StudentT.InvCDF(0, 1, Math.Max(freedom, 2), Normal.CDF(0, 1, Errors)) / Errors, 2);

    // A sample that missed the rare large values is both too low and too sure. So the interval is that of the mean's logarithm.
    private static double OnLongSide(double error, double size)
    {
        var reach = Errors * Math.Min(error / size, MostRelative);
        return reach > 0 ? error * (Math.Exp(reach) - 1) / reach : error;
    }

    // The repeats of all instances are pooled, under the likeliest power. An instance that scatters more keeps its own.
    // One that only repeats a value which others give too, such as a cap on its time, says nothing of theirs.
    private static double[] NoiseOnEach(double[][] groups)
    {
        static double Own(double[] group) => group.Length > 1 ? new Replications(group).Variance() : 0;
        var firsts = groups.CountBy(group => group[0]).ToDictionary();
        bool IsCapped(double[] group) => group.Length > 1 && Own(group) == 0 && firsts[group[0]] > 1;
        var repeated = Array.FindAll(groups, group => group.Length > 1 && !IsCapped(group));
        if (repeated.Length == 0)
        {
            return groups.All(IsCapped) ? new double[groups.Length] : [];
        }

        var freedom = repeated.Sum(group => group.Length - 1);
        var least = Math.Max(1e-6 * groups.Max(group => Math.Abs(group.Mean())), 1e-100);
        double Shape(double[] group, double power) => Math.Pow(Math.Max(Math.Abs(group.Mean()), least), 2 * power);
        double Pooled(double power) =>
            repeated.Sum(group => (group.Length - 1) * Own(group) / Shape(group, power)) / freedom;
        double Deviance(double power) =>
            (freedom * Math.Log(Pooled(power))) + repeated.Sum(group => (group.Length - 1) * Math.Log(Shape(group, power)));

        var likeliest = Powers.MinBy(Deviance);
        var pooled = Pooled(likeliest);
        return Array.ConvertAll(groups, group => IsCapped(group) ? 0 : Math.Max(pooled * Shape(group, likeliest), Own(group)));
    }
}
