namespace Spsa.Rx.Runner;

/// <summary>An even share of a stream of any length: whenever it holds too many, every other one goes.</summary>
internal sealed class Thinned<T>(int most)
{
    private List<T> items = [];
    private long seen;

    public IReadOnlyList<T> Items => items;

    /// <summary>It keeps one in this many.</summary>
    public long Stride { get; private set; } = 1;

    public void Add(T item)
    {
        if (seen++ % Stride == 0)
        {
            items.Add(item);
        }

        if (items.Count > most)
        {
            items = [.. items.Where((_, k) => k % 2 == 0)];
            Stride *= 2;
        }
    }
}
