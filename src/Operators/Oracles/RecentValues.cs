namespace Spsa.Rx;

/// <summary>The last few numbers, and their quantiles. It is immutable.</summary>
internal sealed class RecentValues
{
    private readonly int capacity;
    private readonly double[] oldestFirst;
    private readonly List<double> sorted;

    public RecentValues(int capacity)
        : this(capacity, [], [])
    {
    }

    private RecentValues(int capacity, double[] oldestFirst, List<double> sorted)
    {
        this.capacity = capacity;
        this.oldestFirst = oldestFirst;
        this.sorted = sorted;
    }

    public int Count => sorted.Count;

    public RecentValues With(double[] values)
    {
        if (values.Length == 0)
        {
            return this;
        }

        var next = new List<double>(Count + values.Length);
        next.AddRange(sorted);
        foreach (var value in values)
        {
            var place = next.BinarySearch(value);
            next.Insert(place < 0 ? ~place : place, value);
        }

        double[] all = [.. oldestFirst, .. values];
        var forgotten = Math.Max(0, all.Length - capacity);
        foreach (var value in all.AsSpan(0, forgotten))
        {
            next.RemoveAt(next.BinarySearch(value));
        }

        return new(capacity, all[forgotten..], next);
    }

    /// <summary>The value below which this share lies. NaN if there is none.</summary>
    public double Quantile(double share) => Quantile(sorted, share);

    /// <summary>The same of the distances from a level, leaving out those that are 0.</summary>
    public double DistanceQuantile(double level, double share)
    {
        var distances = sorted.ConvertAll(value => Math.Abs(value - level));
        distances.RemoveAll(distance => !(distance > 0));
        distances.Sort();
        return Quantile(distances, share);
    }

    private static double Quantile(List<double> sorted, double share) =>
        sorted.Count == 0 ? double.NaN : sorted[(int)(share * (sorted.Count - 1))];
}
