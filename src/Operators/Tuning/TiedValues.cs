namespace Spsa.Rx;

/// <summary>The error of a sample whose values all agree.</summary>
internal static class TiedValues
{
    /// <summary>
    /// Agreement shows that there is no noise, unless other points gave the very same, as wins or counts of failures do.
    /// The error is then what one value of the nearest other kind would have added.
    /// </summary>
    /// <param name="value">The value.</param>
    /// <param name="count">How often it came.</param>
    /// <param name="log">The search.</param>
    /// <param name="read">Reads the same number from one of its evaluations.</param>
    public static SampleMean Of(double value, int count, SearchLog log, Func<Evaluation, double> read)
    {
        var seen = log.History.All.Where(one => one.Failure is null).ToList();
        var ties = log.Counter.Noisy && seen.Where(one => read(one) == value).DistinctBy(one => one.X).Skip(1).Any();
        var gap = seen.Select(one => Math.Abs(read(one) - value)).Where(distance => ties && distance > 0).DefaultIfEmpty().Min();
        return new(value, gap / count, gap / Math.Sqrt(count), count);
    }
}
