namespace Spsa.Rx;

/// <summary>Translates between the user's parameters and the tuner's coordinates, which leave out the fixed ones.</summary>
internal sealed class Space
{
    private readonly Vec start;
    private readonly (int Index, Axis Axis)[] free;

    public Space(IReadOnlyList<Parameter> parameters, Vec start)
    {
        this.start = Vec.Generate(start.Length, i => Math.Clamp(start[i], parameters[i].Min, parameters[i].Max));
        free = [.. parameters.Index().Where(one => one.Item.Min < one.Item.Max).DefaultIfEmpty((Index: 0, Item: parameters[0])).Select(one => (one.Index, new Axis(one.Item, start[one.Index])))];
        HasWholes = parameters.Any(parameter => parameter.Type == ParameterType.Whole);
    }

    public bool HasWholes { get; }

    public Room Room => new([.. free.Select(one => one.Axis.FreeReach)], [.. free.Select(one => one.Axis.MostReach)], [.. free.Select(one => one.Axis.LeastReach)]);

    public Vec Encode(Vec x) => Vec.Generate(free.Length, k => free[k].Axis.Encode(x[free[k].Index]));

    /// <summary>The parameters at a point. With a seed, whole numbers are rounded at random.</summary>
    /// <remarks>
    /// The dither is triangular, which gives the rounding error zero mean and the same variance everywhere. To the tuner it is
    /// plain noise on a smooth function, so a whole number moves however small the radius is.
    /// </remarks>
    public Vec Decode(Vec u, Seed? dither = null) => Scatter(start, k =>
        free[k].Axis.Decode(u[k], HasWholes && dither is { } seed ? seed.Uniform(2 * k) - seed.Uniform((2 * k) + 1) : 0));

    public Vec Widths(Vec lengths, Vec x) => Scatter(0 * start, k => free[k].Axis.Width(lengths[k], x[free[k].Index]));

    private Vec Scatter(Vec fixedValues, Func<int, double> freeValue)
    {
        var all = fixedValues.ToArray();
        for (var k = 0; k < free.Length; k++)
        {
            all[free[k].Index] = freeValue(k);
        }

        return all;
    }
}
