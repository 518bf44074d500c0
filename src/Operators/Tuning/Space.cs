namespace Spsa.Rx;

/// <summary>Translates between the user's parameters and the search's coordinates, which leave out the fixed ones.</summary>
/// <remarks>
/// Each inequality adds a coordinate, its sum, whose bounds are then like any other's. That leaves only equations, and every
/// point is projected on those. So the search sees an objective that is defined in a whole box, and flat across the equations.
/// </remarks>
internal sealed class Space
{
    private readonly Vec start;
    private readonly int[] places;
    private readonly Axis[] axes;
    private readonly IReadOnlyList<LinearConstraint> constraints;
    private readonly LinearConstraint[] inequalities;
    private readonly LinearEquations? equations;

    private Space(Vec start, int[] places, IEnumerable<Axis> parameters, IReadOnlyList<LinearConstraint> constraints)
    {
        (this.start, this.places, this.constraints, axes) = (start, places, constraints, [.. parameters]);
        inequalities = [.. constraints.Where(one => one.Min < one.Max)];
        axes = [.. axes, .. inequalities.Select(SumOf)];
        Bounds = new([.. axes.Select(axis => axis.Min)], [.. axes.Select(axis => axis.Max)]);
        MinRadius = [.. axes.Select(axis => axis.MinRadius)];
        var rows = inequalities.Select((one, r) => Equation(one, places.Length + r)).Concat(constraints.Where(one => one.Min == one.Max).Select(one => Equation(one, null))).ToList();
        equations = rows.Count == 0 ? null : new([.. rows.Select(one => one.Row)], [.. rows.Select(one => one.Value)]);
        Domain = new(Bounds, axes, [.. rows.Select(one => one.Row)], equations is null ? null : this);
    }

    public Domain Domain { get; }

    public IReadOnlyList<Axis> Axes => axes;

    public Box Bounds { get; }

    public Vec MinRadius { get; }

    public bool HasConstraints => equations is not null;

    public static Space Of(IReadOnlyList<Parameter> parameters, Vec start, IReadOnlyList<LinearConstraint> constraints)
    {
        int[] free = [.. Enumerable.Range(0, start.Length).Where(i => parameters[i].Min < parameters[i].Max).DefaultIfEmpty(0)];
        return new(start, free, free.Select(i => new Axis(parameters[i], start[i])), constraints);
    }

    /// <summary>Coordinates that are the parameters themselves.</summary>
    public static Space Plain(int dimension) => Of([.. Enumerable.Repeat(new Parameter("x") { Scale = Axis.FirstRadius }, dimension)], Vec.Repeat(0, dimension), []);

    /// <summary>Whether a coordinate stands for an inequality's sum.</summary>
    public bool IsSum(int coordinate) => coordinate >= places.Length;

    /// <summary>The coordinate of a parameter, or −1 if it is fixed.</summary>
    public int CoordinateOf(int parameter) => Math.Max(-1, Array.BinarySearch(places, parameter));

    /// <summary>Whether the parameters could be evaluated as they are.</summary>
    public bool Allows(Vec x) =>
        Enumerable.Range(0, x.Length)
            .All(i => x[i] == (CoordinateOf(i) is >= 0 and var k ? axes[k].Parameter.Nearest(x[i]) : start[i]))
        && constraints.All(one => one.NearlyHolds(x));

    /// <summary>The parameters with one of those that take steps moved by a step, if there is one that can be.</summary>
    public Vec Neighbour(Vec x, Seed seed)
    {
        var moves =
            from k in Enumerable.Range(0, places.Length)
            from sign in (int[])[1, -1]
            let value = axes[k].Parameter.Nearest(x[places[k]] + (sign * axes[k].Parameter.Spacing))
            where value != x[places[k]]
            select (Place: places[k], Value: value);
        var all = moves.ToList();
        var (place, moved) = all.Count == 0 ? (-1, 0) : all[(int)(seed.Uniform(-1) * all.Count)];
        return Vec.Generate(x.Length, i => i == place ? moved : x[i]);
    }

    public bool IsConstrained(int coordinate) => equations?.Involve(coordinate) ?? false;

    public Vec Encode(Vec x) => Bounds.Nearest(EncodeAnywhere(x));

    /// <summary>The coordinates of parameters that may lie outside the bounds.</summary>
    public Vec EncodeAnywhere(Vec x) =>
        Vec.Generate(
            axes.Length, k => axes[k].Encode(IsSum(k) ? inequalities[k - places.Length].Coefficients.Dot(x) : x[places[k]]));

    /// <summary>The parameters nearest to the start that meet the constraints, if any do.</summary>
    public Vec? Nearest() => Project(Vec.Repeat(0, axes.Length), default, Bounds) is { } u ? Parameters(u, null) : default(Vec?);

    /// <summary>An iterate brought back to the constraints. Coordinates on a bound stay there if the others can make up for them.</summary>
    public Vec Feasible(Vec u, Vec weights) => equations is null ? u
        : equations.Nearest(u, Vec.Generate(u.Length, k => u[k] <= Bounds.Min[k] || u[k] >= Bounds.Max[k] ? 0 : weights.Length == 0 ? 1 : weights[k]), Bounds) ?? Project(u, weights, Bounds) ?? u;

    /// <summary>The parameters at an iterate.</summary>
    public Vec Decode(Vec u) => Decode(Feasible(u, default), null, default);

    /// <summary>The parameters at a point of a probe.</summary>
    /// <param name="u">The point.</param>
    /// <param name="dither">With a seed, whole numbers are rounded at random, which is right on average.</param>
    /// <param name="weights">How far a bound has narrowed the probe in each coordinate. The constraints move the narrow ones least (Dikin, 1967).</param>
    public Vec Decode(Vec u, Seed? dither, Vec weights)
    {
        if (equations is null)
        {
            return Parameters(u, dither);
        }

        // A program may test an inequality exactly, so a point that rounding puts beyond one is moved a little inside.
        var points = ((double[])[0, 1e-13, 1e-11]).Select(margin => Project(u, weights, Inset(margin * (1 + u.Norm())))).OfType<Vec>().Select(point => Parameters(point, dither));
        return points.Where(x => Array.TrueForAll(inequalities, one => one.Coefficients.Dot(x) is var sum && sum >= one.Min && sum <= one.Max)).Concat(points).FirstOrDefault(start);
    }

    /// <summary>Lengths, in the parameters' units near <paramref name="x"/>.</summary>
    public Vec Widths(Vec lengths, Vec x) => ByParameter(Vec.Generate(places.Length, k => axes[k].Width(lengths[k], x[places[k]])));

    /// <summary>A number for each coordinate as one for each parameter, with 0 for those that are fixed.</summary>
    public Vec ByParameter(Vec values) => Vec.Create(start.Length, (places, values), static (into, given) =>
    {
        for (var k = 0; k < given.places.Length; k++)
        {
            into[given.places[k]] = given.values[k];
        }
    });

    private Vec? Project(Vec u, Vec weights, Box box) => equations!.Nearest(u, weights.Length == 0 ? Vec.Repeat(1, u.Length) : weights, box);

    private Box Inset(double margin)
    {
        var inset = Vec.Generate(axes.Length, k => k < places.Length ? 0 : Math.Min(margin * (1 + Math.Abs(axes[k].Start / axes[k].Unit)), (Bounds.Max[k] - Bounds.Min[k]) / 4));
        return margin == 0 || !inset.IsFinite ? Bounds : new(Bounds.Min + inset, Bounds.Max - inset);
    }

    private Vec Parameters(Vec u, Seed? dither)
    {
        var x = Vec.Allocate(start.Length, out var into);
        start.AsSpan().CopyTo(into);
        for (var k = 0; k < places.Length; k++)
        {
            into[places[k]] = u[k] <= Bounds.Min[k] ? axes[k].Parameter.Nearest(axes[k].Parameter.Min)
                : u[k] >= Bounds.Max[k] ? axes[k].Parameter.Nearest(axes[k].Parameter.Max)
                : axes[k].Decode(u[k], MinRadius[k] > 0 && dither is { } seed ? seed.Uniform(k) : 0.5);
        }

        return x;
    }

    private Vec InUnits(LinearConstraint constraint) => Vec.Generate(places.Length, k => constraint.Coefficients[places[k]] * axes[k].Unit);

    // Its unit is what the sum changes by when each parameter changes by its own.
    private Axis SumOf(LinearConstraint inequality) => new(
        new("sum") { Min = inequality.Min, Max = inequality.Max, Scale = Axis.FirstRadius * (InUnits(inequality).Norm() is > 0 and var size ? size : 1) },
        Math.Clamp(inequality.Coefficients.Dot(start), inequality.Min, inequality.Max));

    private (Vec Row, double Value) Equation(LinearConstraint constraint, int? sum)
    {
        var along = InUnits(constraint);
        var row = Vec.Generate(axes.Length, k => k < places.Length ? along[k] : k == sum ? -axes[k].Unit : 0);
        var size = row.Norm() > 0 ? row.Norm() : 1;
        return (row / size, ((sum is { } own ? axes[own].Start : constraint.Min) - constraint.Coefficients.Dot(start)) / size);
    }
}
