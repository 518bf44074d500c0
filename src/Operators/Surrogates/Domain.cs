namespace Spsa.Rx;

/// <summary>The points that can be evaluated, in coordinates where 1 is a large change.</summary>
public sealed class Domain
{
    // A start this many times smaller than a start of 0 would be taken to be may be small only because 0 was not allowed.
    private const double Tiny = 30;

    // A move covers at most this share of the way to a bound, until that is nearer than the second, in large changes.
    private const double WayToBound = 0.7;
    private const double AtBound = 0.02;

    private readonly IReadOnlyList<Axis> axes;
    private readonly Space? constrained;

    /// <summary>All points of a box. Coordinates that have both bounds are looked across early.</summary>
    public Domain(Box bounds)
        : this(Require.NotNull(bounds), [.. bounds.Min.Select((min, i) => Axis.Plain(min, bounds.Max[i]))], [], null)
    {
    }

    internal Domain(Box bounds, IReadOnlyList<Axis> axes, Vec[] equations, Space? constrained)
    {
        (Bounds, this.axes, Equations, this.constrained) = (bounds, axes, equations, constrained);
        var all = Enumerable.Range(0, axes.Count).Where(i => bounds.Min[i] < bounds.Max[i]).ToArray();
        Choices = Array.FindAll(all, i => axes[i].Parameter.Type == ParameterType.Choice);
        Ordered = [.. all.Except(Choices)];
        Stepped = Array.FindAll(Ordered, i => axes[i].Parameter.Spacing > 0);
        Spanned = Array.FindAll(all, i => axes[i].IsSpanned);
        Widest = Vec.Generate(axes.Count, i =>
            StartsTiny(i) ? axes[i].WidestUnit / axes[i].Unit : axes[i].IsSpanned ? (bounds.Max[i] - bounds.Min[i]) / 2 : 1);
    }

    /// <summary>The bounds.</summary>
    public Box Bounds { get; }

    internal int Dimension => axes.Count;

    internal int FreeCount => Ordered.Length + Choices.Length;

    /// <summary>Whether some coordinate takes only some values.</summary>
    internal bool HasSteps => Stepped.Length + Choices.Length > 0;

    /// <summary>Whether the constraints have such a coordinate.</summary>
    internal bool ConstrainsSteps => constrained?.ConstrainsSteps == true;

    /// <summary>Whether some parameter takes any value.</summary>
    internal bool HasReals => Ordered.Count(i => constrained?.IsSum(i) != true) > Stepped.Length;

    /// <summary>The coordinates that are free, and have no order.</summary>
    internal int[] Choices { get; }

    /// <summary>The other free coordinates.</summary>
    internal int[] Ordered { get; }

    /// <summary>Those of the ordered ones that take only some values.</summary>
    internal int[] Stepped { get; }

    /// <summary>The coordinates whose bounds say where to look.</summary>
    internal int[] Spanned { get; }

    /// <summary>For each coordinate, how far probes may reach when they see nothing.</summary>
    internal Vec Widest { get; }

    /// <summary>The directions in which the constraints allow no move.</summary>
    internal Vec[] Equations { get; }

    /// <summary>The nearest point that can be evaluated.</summary>
    public Vec Nearest(Vec x) =>
        constrained?.Encode(constrained.Decode(x)) ?? Vec.Generate(x.LengthSharedWith(Bounds.Min), i => Nearest(i, x[i]));

    /// <summary>Whether a point can be evaluated, give or take a rounding.</summary>
    internal bool Holds(Vec x) => (Nearest(x) - x).IsWithin(1e-9 * (1 + x.Norm()));

    /// <summary>A point whose spanned coordinates are drawn from all of their range.</summary>
    internal Vec Anywhere(Vec x, Seed seed) =>
        Nearest(Vec.Generate(x.Length, i => Spanned.Contains(i) ? Across(i, seed.Uniform(i)) : x[i]));

    /// <summary>The distance from a point to the nearest of some others, with each coordinate in its widest reach.</summary>
    internal double Gap(Vec x, IEnumerable<Vec> others) =>
        others.Min(other => (x - other).Map(Widest, (offset, widest) => widest > 0 ? offset / widest : 0).Norm());

    /// <summary>The part that one move from a point may reach. An objective often blows up at a bound (Dikin, 1967).</summary>
    internal Domain Around(Vec x)
    {
        double Limit(int i, double bound) =>
            StepAt(i, x[i]) > 0 || Math.Abs(bound - x[i]) <= AtBound ? bound : x[i] + (WayToBound * (bound - x[i]));
        Vec Limits(Vec bounds) => Vec.Generate(Dimension, i => Limit(i, bounds[i]));
        return new(new(Limits(Bounds.Min), Limits(Bounds.Max)), axes, Equations, constrained);
    }

    /// <summary>The same box, in which the coordinates that stand for the constraints' sums are not free.</summary>
    internal Domain WithoutConstraints() => constrained is null ? this : new(
        new(Bounds.Min, Vec.Generate(Dimension, i => constrained.IsSum(i) ? Bounds.Min[i] : Bounds.Max[i])), axes, [], null);

    internal double Nearest(int coordinate, double value)
    {
        var inside = Math.Clamp(value, Bounds.Min[coordinate], Bounds.Max[coordinate]);
        return axes[coordinate].Parameter.Spacing == 0 ? inside : axes[coordinate].Encode(axes[coordinate].Decode(inside));
    }

    /// <summary>
    /// The value that lies this share of the way across a coordinate. Each label or whole number has an equal part.
    /// </summary>
    internal double Across(int coordinate, double share)
    {
        var (min, max) = (Bounds.Min[coordinate], Bounds.Max[coordinate]);
        var (low, high) = (min - (StepAt(coordinate, min) / 2), max + (StepAt(coordinate, max) / 2));
        return Nearest(coordinate, low + (share * (high - low)));
    }

    /// <summary>The distance to the next value of a coordinate, or 0 if it takes any.</summary>
    internal double StepAt(int coordinate, double value) => axes[coordinate].StepAt(value);

    internal bool HasScale(int coordinate) => axes[coordinate].Parameter.Scale is not null;

    /// <summary>Whether a coordinate's start may say nothing of its size.</summary>
    internal bool StartsTiny(int coordinate) => axes[coordinate].WidestUnit >= Tiny * axes[coordinate].Unit;

    internal int LabelCount(int choice) => axes[choice].Parameter.Choices.Count;

    internal IEnumerable<double> Labels(int choice) =>
        Enumerable.Range(0, LabelCount(choice)).Select(k => Nearest(choice, axes[choice].Encode(k)));

    internal int LabelOf(int choice, double value) => (int)Math.Round(axes[choice].Value(value));

    /// <summary>Orthonormal columns that span the moves of the ordered coordinates which the constraints allow.</summary>
    internal Vec[] FreeDirections()
    {
        Vec[] units = [.. Ordered.Select(i => Coordinates.Unit(Dimension, i))];
        var basis = new List<Vec>();
        foreach (var candidate in Equations.Concat(units))
        {
            // Gram and Schmidt's, twice over for the rounding.
            var rest = candidate.Across(basis).Across(basis);
            basis.AddRange(rest.Norm() > 1e-8 ? [rest / rest.Norm()] : []);
        }

        var rank = Equations.Length == 0 ? 0 : basis.Count(one => Array.Exists(Equations, row => Math.Abs(row.Dot(one)) > 1e-9));

        // A coordinate that the constraints hold still must not seem to move by a rounding.
        return [.. basis.Skip(rank).Select(one => one.Map(value => Math.Abs(value) < 1e-14 ? 0 : value))];
    }
}
