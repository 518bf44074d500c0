namespace Spsa.Rx;

/// <summary>The last few numbers, and their quantiles. It is immutable.</summary>
internal sealed class RecentValues
{
    private readonly int capacity;
    private readonly double[] oldestFirst;
    private readonly double[] sorted;

    public RecentValues(int capacity)
        : this(capacity, [])
    {
    }

    private RecentValues(int capacity, double[] oldestFirst)
    {
        this.capacity = capacity;
        this.oldestFirst = oldestFirst;
        sorted = [.. oldestFirst];
        Array.Sort(sorted);
    }

    public int Count => sorted.Length;

    public RecentValues With(IEnumerable<double> values)
    {
        double[] all = [.. oldestFirst, .. values];
        return all.Length == Count ? this : new(capacity, all[Math.Max(0, all.Length - capacity)..]);
    }

    /// <summary>The value below which this share lies. NaN if there is none.</summary>
    public double Quantile(double share) => Quantile(sorted, share);

    /// <summary>The same of the distances from a level, leaving out those that are 0.</summary>
    public double DistanceQuantile(double level, double share) =>
        Quantile([.. sorted.Select(value => Math.Abs(value - level)).Where(distance => distance > 0).Order()], share);

    private static double Quantile(double[] sorted, double share) =>
        sorted.Length == 0 ? double.NaN : sorted[(int)(share * (sorted.Length - 1))];
}
