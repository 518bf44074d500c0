namespace Spsa.Rx;

/// <summary>The last few numbers, kept in order of size.</summary>
internal sealed class RecentValues(int capacity)
{
    private readonly Queue<double> byAge = [];
    private readonly List<double> bySize = [];

    public int Count => bySize.Count;

    public void Add(double value)
    {
        if (byAge.Count == capacity)
        {
            bySize.RemoveAt(bySize.BinarySearch(byAge.Dequeue()));
        }

        byAge.Enqueue(value);
        bySize.Insert(bySize.BinarySearch(value) is var place && place < 0 ? ~place : place, value);
    }

    /// <summary>The value below which this share lies. NaN if there is none.</summary>
    public double Quantile(double share) => Count == 0 ? double.NaN : bySize[(int)(share * (Count - 1))];

    /// <summary>The same of the distances from a level, leaving out those that are 0.</summary>
    public double DistanceQuantile(double level, double share) =>
        bySize.Select(value => Math.Abs(value - level)).Where(distance => distance > 0).Order().ToArray() is { Length: > 0 } distances
            ? distances[(int)(share * (distances.Length - 1))]
            : double.NaN;
}
