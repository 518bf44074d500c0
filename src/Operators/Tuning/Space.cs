namespace Spsa.Rx;

/// <summary>Translates between the user's parameters and the search's coordinates, which leave out the fixed ones.</summary>
internal sealed class Space
{
    private readonly Vec start;
    private readonly int[] places;
    private readonly Axis[] axes;

    private Space(Vec start, int[] places, Axis[] axes)
    {
        (this.start, this.places, this.axes) = (start, places, axes);
        Bounds = new([.. axes.Select(axis => axis.Encode(axis.Parameter.Min))], [.. axes.Select(axis => axis.Encode(axis.Parameter.Max))]);
        LeastReach = [.. axes.Select(axis => axis.LeastReach)];
    }

    public IReadOnlyList<Axis> Axes => axes;

    public Box Bounds { get; }

    public Vec LeastReach { get; }

    public static Space Of(IReadOnlyList<Parameter> parameters, Vec start)
    {
        int[] free = [.. Enumerable.Range(0, start.Length).Where(i => parameters[i].Min < parameters[i].Max).DefaultIfEmpty(0)];
        return new(start, free, Array.ConvertAll(free, i => new Axis(parameters[i], start[i])));
    }

    /// <summary>Coordinates that are the parameters themselves.</summary>
    public static Space Plain(int dimension) => Of([.. Enumerable.Repeat(new Parameter("x") { Scale = Axis.FirstRadius }, dimension)], Vec.Repeat(0, dimension));

    public Space WithUnits(Vec units) => new(start, places, [.. axes.Select((axis, k) => axis with { Unit = units[k] })]);

    /// <summary>The same coordinates, with each whole number held at its value in <paramref name="x"/>.</summary>
    public Space WithWholeFixed(Vec x) =>
        new(start, places, [.. axes.Select((axis, k) => axis.LeastReach == 0 ? axis : axis with { Parameter = axis.Parameter with { Min = x[places[k]], Max = x[places[k]] } })]);

    public Vec Encode(Vec x) => Bounds.Nearest(Vec.Generate(axes.Length, k => axes[k].Encode(x[places[k]])));

    /// <summary>The parameters at a point. With a seed, whole numbers are rounded at random, which is right on average.</summary>
    public Vec Decode(Vec u, Seed? dither = null)
    {
        var x = Vec.Allocate(start.Length, out var into);
        start.AsSpan().CopyTo(into);
        for (var k = 0; k < axes.Length; k++)
        {
            into[places[k]] = u[k] <= Bounds.Min[k] ? axes[k].Parameter.Min
                : u[k] >= Bounds.Max[k] ? axes[k].Parameter.Max
                : axes[k].Decode(u[k], LeastReach[k] > 0 && dither is { } seed ? seed.Uniform(k) : 0.5);
        }

        return x;
    }

    /// <summary>Lengths, in the parameters' units near <paramref name="x"/>.</summary>
    public Vec Widths(Vec lengths, Vec x) => ByParameter(Vec.Generate(axes.Length, k => axes[k].Width(lengths[k], x[places[k]])));

    /// <summary>A number for each coordinate as one for each parameter, with 0 for those that are fixed.</summary>
    public Vec ByParameter(Vec values) => Vec.Create(start.Length, (places, values), static (into, given) =>
    {
        for (var k = 0; k < given.places.Length; k++)
        {
            into[given.places[k]] = given.values[k];
        }
    });
}
