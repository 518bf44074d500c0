namespace Spsa.Rx;

/// <summary>Finds the unit of a parameter that may have started small only because 0 was not allowed, or not thought of.</summary>
/// <remarks>Each such parameter alone is moved ten times further at each round, until the value shows it.</remarks>
internal sealed class ScaleSearch
{
    private readonly Space space;
    private readonly double[] units;
    private readonly double clear;
    private int[] open;
    private double reach = 10;

    private ScaleSearch(Space space, int[] open, double noise) =>
        (this.space, this.open, units, clear) = (space, open, [.. space.Axes.Select(axis => axis.Unit)], 4 * Math.Sqrt(2) * noise);

    /// <summary>The space with the units found, or the same one if none has changed.</summary>
    public Space Result => units.SequenceEqual(space.Axes.Select(axis => axis.Unit)) ? space : space.WithUnits(units);

    /// <summary>A search among the small parameters that have shown no effect, if there are any.</summary>
    public static ScaleSearch? For(Space space, Relevance relevance, double noise) =>
        Enumerable.Range(0, space.Axes.Count).Where(k => space.Axes[k].WidestUnit >= 30 * space.Axes[k].Unit && !relevance.Matters(k)).ToArray() is { Length: > 0 and <= 100 } open
            ? new(space, open, noise)
            : null;

    public IObservable<Iterate> Pipeline(SearchContext search) => search.Loop(iterates => iterates
        .Select(at => new Probe(new(at, Vec.Concat([.. open.Select(k => Outwards(k, at.X))]), 1), reach, Stencil.OneSide))
        .Measure(search)
        .Select(Learn)
        .TakeWhile(_ => open.Length > 0));

    // Away from 0, unless a bound is in the way.
    private Vec Outwards(int k, Vec x)
    {
        var sign = Math.Sign(space.Axes[k].Start);
        var (above, below) = (space.Bounds.Max[k] - x[k], x[k] - space.Bounds.Min[k]);
        var blocked = sign > 0 ? above < Math.Min(reach, below) : below < Math.Min(reach, above);
        return Vec.Generate(x.Length, i => i != k ? 0 : blocked ? -sign : sign);
    }

    // Being worse at ten times the start is what a parameter of that size would do anyway.
    private Iterate Learn(Measurement measured)
    {
        var changes = open.Select((k, j) => (Axis: k, Change: measured.Values[j] - measured.Values[^1])).ToArray();
        foreach (var (k, change) in changes.Where(one => one.Change < -clear || (one.Change > clear && reach > 10)))
        {
            units[k] = Math.Min(reach * units[k] / (change < 0 ? 1 : 3), space.Axes[k].WidestUnit);
        }

        open = [.. changes.Where(one => Math.Abs(one.Change) <= clear && reach * units[one.Axis] < 3 * space.Axes[one.Axis].WidestUnit).Select(one => one.Axis)];
        reach *= 10;
        return measured.At.Next(measured.At.X);
    }
}
