namespace Spsa.Rx;

/// <summary>
/// Brings points into a domain by moves that are short in a metric, so that one in a slanting valley stays in it.
/// </summary>
/// <remarks>
/// It puts the coordinate that is furthest out on its bound, lets the others follow as if they were jointly normal, and repeats.
/// Whole numbers are then rounded in the same way (Babai, 1986).
/// </remarks>
/// <param name="domain">The domain.</param>
/// <param name="axes">The moves that have length 1, and are at right angles, in the metric.</param>
internal sealed class Projection(Domain domain, Vec[] axes)
{
    // A coordinate that has less than this share of its freedom left is held by those already fixed.
    private const double Held = 1e-7;

    private readonly Vec[] rows =
        [.. Enumerable.Range(0, domain.Dimension).Select(i => Vec.Generate(axes.Length, j => axes[j][i]))];

    /// <summary>
    /// A near point that can be evaluated and, if a wall is given, has normal·x ≤ limit unless the bounds forbid it.
    /// </summary>
    /// <remarks>Limits are planes like the wall, but one that is further off than any bound goes before them.</remarks>
    public Vec Nearest(Vec x, (Vec Normal, double Limit)? wall = null, (Vec Normal, double Limit)[]? limits = null)
    {
        var (point, taken) = (x.ToArray(), new List<Vec>());
        var open = limits?.Where(one => InMetric(one.Normal).Norm() > 0).ToList() ?? [];
        double Beyond(Vec normal, double limit) => CholeskyFactor.Dot(point, normal.AsSpan()) - limit;
        double Distance((Vec Normal, double Limit) plane) => Beyond(plane.Normal, plane.Limit) / InMetric(plane.Normal).Norm();
        for (var turn = -open.Count; turn <= axes.Length; turn++)
        {
            var bound = FurthestOut(point);
            var outside = bound is { } furthest ? Outside(point, furthest) : 0;
            if (open.Count > 0 && open.MaxBy(Distance) is var worst && Distance(worst) > outside)
            {
                Shift(point, taken, InMetric(worst.Normal), -Beyond(worst.Normal, worst.Limit));
                open.Remove(worst);
            }
            else if (bound is { } i)
            {
                Fix(point, taken, i);
            }
            else if (wall is var (normal, limit) && Beyond(normal, limit) is > 0 and var beyond)
            {
                Shift(point, taken, InMetric(normal), -beyond);
                wall = null;
            }
        }

        foreach (var i in domain.Stepped)
        {
            Fix(point, taken, i);
        }

        var isAllowed = domain.Equations.Length > 0 && !domain.ConstrainsSteps && FurthestOut(point) is null;
        return isAllowed ? point : domain.Nearest(point);
    }

    /// <summary>The same in another metric.</summary>
    public Projection In(Vec[] others) => new(domain, others);

    private Vec InMetric(Vec normal) => Vec.Generate(axes.Length, j => axes[j].Dot(normal));

    private double Outside(double[] point, int i) =>
        Math.Max(domain.Bounds.Min[i] - point[i], point[i] - domain.Bounds.Max[i]) is > 0 and var by ? by / rows[i].Norm() : 0;

    private int? FurthestOut(double[] point)
    {
        var (furthest, most) = (default(int?), 0.0);
        foreach (var i in domain.Ordered)
        {
            if (Outside(point, i) is var distance && distance > most)
            {
                (furthest, most) = (i, distance);
            }
        }

        return furthest;
    }

    private void Fix(double[] point, List<Vec> taken, int coordinate)
    {
        var target = domain.Nearest(coordinate, point[coordinate]);
        if (Shift(point, taken, rows[coordinate], target - point[coordinate]) || domain.Equations.Length == 0)
        {
            point[coordinate] = target;
        }
    }

    // Changes a linear function of the point by the shortest move that changes none of those taken before.
    private bool Shift(double[] point, List<Vec> taken, Vec function, double change)
    {
        var free = function.Across(taken);
        var size = free.Norm();
        if (size <= Held * function.Norm())
        {
            return false;
        }

        taken.Add(free / size);
        foreach (var i in domain.Ordered)
        {
            var share = rows[i].Dot(free) / size;
            point[i] += Math.Abs(share) > 1e-12 * rows[i].Norm() ? change * share / size : 0;
        }

        return true;
    }
}
