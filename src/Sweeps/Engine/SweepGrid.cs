namespace Spsa.Rx.Sweeps;

/// <summary>Every combination of some settings' values. Cells count from 0, and the last axis changes fastest.</summary>
internal sealed record SweepGrid(IReadOnlyList<Categories> Axes)
{
    public const int MostCells = 10_000;

    public int Count => Axes.Aggregate(1, (product, axis) => product * axis.Labels.Count);

    public IEnumerable<string> Keys => Axes.Select(axis => axis.Title);

    /// <summary>The place of a cell's value on each axis.</summary>
    public int[] Places(int cell)
    {
        var places = new int[Axes.Count];
        for (var i = places.Length - 1; i >= 0; i--)
        {
            (cell, places[i]) = Math.DivRem(cell, Axes[i].Labels.Count);
        }

        return places;
    }

    public string[] Labels(int cell) => [.. Axes.Zip(Places(cell), (axis, place) => axis.Labels[place])];

    public string Describe(int cell) => string.Join(", ", Keys.Zip(Labels(cell), (key, label) => $"{key} = {label}"));

    /// <summary>Its description, which is never empty.</summary>
    public string Name(int cell) => Axes.Count == 0 ? "all runs" : Describe(cell);
}
