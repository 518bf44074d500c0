namespace Spsa.Rx;

/// <summary>Translates between the user's parameters and the search's coordinates, which leave out the fixed ones.</summary>
/// <remarks>
/// Each inequality adds a coordinate, its sum, whose bounds are then like any other's. That leaves only equations, and every
/// point is projected on those. So the search sees an objective that is defined in a whole box, and flat across the equations.
/// Whole numbers in the constraints are then rounded together, by <see cref="ConstrainedRounding"/>.
/// </remarks>
internal sealed class Space
{
    // How far inside the inequalities a point is put, relative to its size. Each is tried in turn.
    private static readonly double[] Margins = [0, 1e-13, 1e-11];

    // A point that cannot be rounded is tried again at these shares of the way to the start, which is the last resort.
    private static readonly double[] Retreats = [0, 0.1, 0.5];

    // The nearest whole point to a start is looked for only once, so it may take several times the usual work:
    // the most in a small problem, and less as the coefficients near this number.
    private const int LeastEffortAtStart = 3;
    private const int MostEffortAtStart = 50;
    private const double ManyCoefficients = 5e4;

    // Under constraints the next whole point may be several steps away.
    private static readonly int[] Strides = [1, 2, 4, 8, 16, 32, 64];

    private readonly IReadOnlyList<Parameter> parameters;
    private readonly Vec start;

    // For each coordinate that is a parameter, the number of that parameter.
    private readonly int[] places;
    private readonly Axis[] axes;
    private readonly IReadOnlyList<LinearConstraint> constraints;
    private readonly LinearConstraint[] inequalities;

    // For each inequality, whether it has a parameter that takes any value.
    private readonly bool[] hasReals;
    private readonly LinearEquations? equations;
    private readonly ConstrainedRounding? rounding;

    private Space(IReadOnlyList<Parameter> parameters, Vec start, IReadOnlyList<LinearConstraint> constraints)
    {
        this.parameters = parameters;
        this.start = start;
        this.constraints = constraints;
        inequalities = [.. constraints.Where(one => one.Min < one.Max)];
        hasReals = Array.ConvertAll(inequalities, one => one.HasReals(parameters));
        places = [.. Enumerable.Range(0, start.Length).Where(i => parameters[i].Min < parameters[i].Max).DefaultIfEmpty(0)];

        // A sum's unit is made from the parameters' units, so their axes come first.
        Axis AxisOf(int i) => IsInConstraint(i) ? Axis.Linear(parameters[i], start[i]) : new(parameters[i], start[i]);
        axes = [.. places.Select(AxisOf)];
        axes = [.. axes, .. inequalities.Select(SumOf)];
        Bounds = new([.. axes.Select(axis => axis.Min)], [.. axes.Select(axis => axis.Max)]);
        MinRadius = [.. axes.Select(axis => axis.MinRadius)];

        var ofInequalities = inequalities.Select((one, r) => Equation(one, sum: places.Length + r));
        var ofEqualities = constraints.Where(one => one.Min == one.Max).Select(one => Equation(one, sum: null));
        var all = ofInequalities.Concat(ofEqualities).ToList();
        Vec[] rows = [.. all.Select(one => one.Row)];
        int[] stepped = [.. Enumerable.Range(0, places.Length).Where(k => MinRadius[k] > 0 && IsInConstraint(places[k]))];
        var error = stepped.Sum(k => axes[k].Rounding);
        equations = rows.Length == 0 ? null : new(rows, [.. all.Select(one => one.Value)], places.Length, error);
        rounding = stepped.Length == 0 ? null : new(this, equations!, stepped, constraints);
        Domain = new(Bounds, axes, [.. rows], equations is null ? null : this);
    }

    public Domain Domain { get; }

    public IReadOnlyList<Axis> Axes => axes;

    public Box Bounds { get; }

    public Vec MinRadius { get; }

    public bool HasConstraints => equations is not null;

    /// <summary>Whether the constraints have whole numbers or multiples.</summary>
    public bool ConstrainsSteps => rounding is not null;

    public static Space Of(IReadOnlyList<Parameter> parameters, Vec start, IReadOnlyList<LinearConstraint> constraints) =>
        new(parameters, start, constraints);

    /// <summary>Coordinates that are the parameters themselves.</summary>
    public static Space Plain(int dimension)
    {
        var unscaled = new Parameter("x") { Scale = Axis.FirstRadius };
        return Of([.. Enumerable.Repeat(unscaled, dimension)], Vec.Repeat(0, dimension), []);
    }

    /// <summary>Whether a coordinate stands for an inequality's sum.</summary>
    public bool IsSum(int coordinate) => coordinate >= places.Length;

    /// <summary>The coordinate of a parameter, or −1 if it is fixed.</summary>
    public int CoordinateOf(int parameter) => Math.Max(-1, Array.BinarySearch(places, parameter));

    /// <summary>What a constraint multiplies a coordinate's parameter by.</summary>
    public double Coefficient(LinearConstraint constraint, int coordinate) =>
        IsSum(coordinate) ? 0 : constraint.Coefficients[places[coordinate]];

    /// <summary>Whether the parameters could be evaluated as they are.</summary>
    public bool Allows(Vec x)
    {
        double Allowed(int i) => CoordinateOf(i) is >= 0 and var k ? axes[k].Parameter.Nearest(x[i]) : start[i];
        return Enumerable.Range(0, x.Length).All(i => x[i] == Allowed(i))
            && constraints.All(one => one.NearlyHolds(x, parameters));
    }

    /// <summary>The parameters with one of those that take steps moved by a step, if there is one that can be.</summary>
    /// <remarks>Others follow as the constraints require.</remarks>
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
        if (place < 0 || !IsInConstraint(place))
        {
            return place < 0 ? x : x.With(place, moved);
        }

        var (here, offset) = (Encode(x), Encode(x.With(place, moved)) - Encode(x));
        return Strides
            .SelectMany(stride => (int[])[stride, -stride])
            .Select(stride => Decode(here.AddScaled(stride, offset), seed, default))
            .FirstOrDefault(other => all.Exists(move => other[move.Place] != x[move.Place]), x);
    }

    public bool IsConstrained(int coordinate) => equations?.Involve(coordinate) ?? false;

    public Vec Encode(Vec x) => Bounds.Nearest(EncodeAnywhere(x));

    /// <summary>The coordinates of parameters that may lie outside the bounds.</summary>
    public Vec EncodeAnywhere(Vec x) => Vec.Generate(axes.Length, k =>
    {
        var value = IsSum(k) ? inequalities[k - places.Length].Coefficients.Dot(x) : x[places[k]];
        return axes[k].Encode(value);
    });

    /// <summary>Whether the constraints could be met if whole numbers and multiples took any value.</summary>
    public bool HasRealSolution() => Project(Vec.Repeat(0, axes.Length), default, Bounds) is not null;

    /// <summary>The parameters nearest to the start that meet the constraints, with whole numbers rounded, if any do.</summary>
    public Vec? Nearest()
    {
        var nearest = Project(Vec.Repeat(0, axes.Length), default, Bounds);
        var effort = Math.Clamp(ManyCoefficients / axes.Length / constraints.Count, LeastEffortAtStart, MostEffortAtStart);
        var whole = nearest is { } real && rounding is not null ? rounding.Round(real, null, default, effort) : nearest;
        return whole is { } u ? Parameters(u, null) : default(Vec?);
    }

    /// <summary>
    /// An iterate brought back to the constraints. Coordinates on a bound stay there if the others can make up for them.
    /// </summary>
    public Vec Feasible(Vec u, Vec weights)
    {
        if (equations is null)
        {
            return u;
        }

        double Weight(int k) => weights.Length == 0 ? 1 : weights[k];
        bool OnBound(int k) => u[k] <= Bounds.Min[k] || u[k] >= Bounds.Max[k];
        var holdingBounds = Vec.Generate(u.Length, k => OnBound(k) ? 0 : Weight(k));
        return equations.Nearest(u, holdingBounds, Bounds) ?? Project(u, weights, Bounds) ?? u;
    }

    /// <summary>The parameters at an iterate.</summary>
    public Vec Decode(Vec u) => Decode(Feasible(u, default), null, default);

    /// <summary>The parameters at a point of a probe.</summary>
    /// <param name="u">The point.</param>
    /// <param name="dither">With a seed, whole numbers are rounded at random, which is right on average.</param>
    /// <param name="weights">
    /// How far a bound has narrowed the probe in each coordinate. The constraints move the narrow ones least (Dikin, 1967).
    /// </param>
    public Vec Decode(Vec u, Seed? dither, Vec weights)
    {
        if (equations is null)
        {
            return Parameters(u, dither);
        }

        if (rounding is null)
        {
            return Inside(u, dither, weights) ?? start;
        }

        if (Project(u, weights, Bounds) is not { } real)
        {
            return start;
        }

        foreach (var share in Retreats)
        {
            if (rounding.Round((1 - share) * real, dither, weights) is { } whole)
            {
                return Inside(whole, dither, rounding.OfReals(weights)) ?? Parameters(whole, dither);
            }
        }

        return start;
    }

    /// <summary>The parameters at a point, whatever the constraints say. Whole numbers in those go to the nearest.</summary>
    public Vec Parameters(Vec u, Seed? dither)
    {
        var x = Vec.Allocate(start.Length, out var into);
        start.AsSpan().CopyTo(into);
        for (var k = 0; k < places.Length; k++)
        {
            into[places[k]] = ParameterAt(k, u[k], rounding?.Rounds(k) == true ? null : dither);
        }

        return x;
    }

    /// <summary>One parameter. A coordinate on a bound gives the bound itself, which decoding could miss by a rounding.</summary>
    public double ParameterAt(int k, double u, Seed? dither)
    {
        var parameter = axes[k].Parameter;
        if (u <= Bounds.Min[k])
        {
            return parameter.Nearest(parameter.Min);
        }

        if (u >= Bounds.Max[k])
        {
            return parameter.Nearest(parameter.Max);
        }

        var shareOfStep = MinRadius[k] > 0 && dither is { } seed ? seed.Uniform(k) : 0.5;
        return axes[k].Decode(u, shareOfStep);
    }

    /// <summary>Lengths, in the parameters' units near <paramref name="x"/>.</summary>
    public Vec Widths(Vec lengths, Vec x) =>
        ByParameter(Vec.Generate(places.Length, k => axes[k].Width(lengths[k], x[places[k]])));

    /// <summary>A number for each coordinate as one for each parameter, with 0 for those that are fixed.</summary>
    public Vec ByParameter(Vec values) => Vec.Create(start.Length, (places, values), static (into, given) =>
    {
        for (var k = 0; k < given.places.Length; k++)
        {
            into[given.places[k]] = given.values[k];
        }
    });

    private bool IsInConstraint(int parameter) => constraints.Any(one => one.Coefficients[parameter] != 0);

    // A program may test an inequality exactly, so a point that rounding puts beyond one is moved a little inside.
    private Vec? Inside(Vec u, Seed? dither, Vec weights)
    {
        Vec? first = null;
        foreach (var point in Margins.Select(margin => Project(u, weights, Inset(margin * (1 + u.Norm())))).OfType<Vec>())
        {
            var x = Parameters(point, dither);
            if (inequalities.Where((_, r) => hasReals[r]).All(one => one.HoldsWithin(0, x)))
            {
                return x;
            }

            first ??= x;
        }

        return first;
    }

    private Vec? Project(Vec u, Vec weights, Box box) =>
        equations!.Nearest(u, weights.Length == 0 ? Vec.Repeat(1, u.Length) : weights, box);

    // The bounds, with those of each sum of reals moved in by min(margin·(1 + |its start in its units|), a quarter of its range).
    private Box Inset(double margin)
    {
        double InsetOf(int k)
        {
            var size = 1 + Math.Abs(axes[k].Start / axes[k].Unit);
            var range = Bounds.Max[k] - Bounds.Min[k];
            return Math.Min(margin * size, range / 4);
        }

        var inset = Vec.Generate(axes.Length, k => IsSum(k) && hasReals[k - places.Length] ? InsetOf(k) : 0);
        return margin == 0 || !inset.IsFinite ? Bounds : new(Bounds.Min + inset, Bounds.Max - inset);
    }

    // The coefficients of the coordinates: aₖ·unitₖ.
    private Vec InUnits(LinearConstraint constraint) =>
        Vec.Generate(places.Length, k => constraint.Coefficients[places[k]] * axes[k].Unit);

    // Its unit is what the sum changes by when each parameter changes by its own: √Σ(aₖ·unitₖ)².
    private Axis SumOf(LinearConstraint inequality)
    {
        var norm = InUnits(inequality).Norm();
        var unit = norm > 0 ? norm : 1;
        var sum = new Parameter("sum") { Min = inequality.Min, Max = inequality.Max, Scale = Axis.FirstRadius * unit };
        var atStart = inequality.Coefficients.Dot(start);
        return new(sum, Math.Clamp(atStart, inequality.Min, inequality.Max));
    }

    // With xₖ = startₖ + unitₖ·uₖ, the equality a·x = b becomes
    //   Σ aₖ·unitₖ·uₖ = b − a·start,
    // and an inequality, whose sum is the coordinate s, becomes
    //   Σ aₖ·unitₖ·uₖ − unitₛ·uₛ = startₛ − a·start.
    // Both sides are divided by the length of the row.
    private (Vec Row, double Value) Equation(LinearConstraint constraint, int? sum)
    {
        var ofParameters = InUnits(constraint);
        double OfSum(int k) => k == sum ? -axes[k].Unit : 0;
        var row = Vec.Generate(axes.Length, k => IsSum(k) ? OfSum(k) : ofParameters[k]);
        var target = sum is { } s ? axes[s].Start : constraint.Min;
        var shortfall = target - constraint.Coefficients.Dot(start);
        var length = row.Norm() > 0 ? row.Norm() : 1;
        return (row / length, shortfall / length);
    }
}
