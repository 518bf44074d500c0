namespace Spsa.Rx;

/// <summary>Where a surrogate looks: the ellipsoid x = centre + Σ zⱼ·axisⱼ, in which a usual probe has zⱼ of about 1.</summary>
/// <remarks>
/// The axes span the moves that the constraints allow. Choices have no part in them, and are features of their own.
/// </remarks>
internal sealed record Region(Domain Domain, Vec Centre, Vec[] Axes, Vec[] Duals, FeatureLayout Layout)
{
    public int Rank => Axes.Length;

    public static Region Round(Domain domain, Vec centre, double radius)
    {
        var free = domain.FreeDirections();
        var labels = domain.Choices.SelectMany((choice, k) => Enumerable.Repeat(free.Length + k, domain.LabelCount(choice)));
        var layout = new FeatureLayout(free.Length, [.. Enumerable.Range(0, free.Length), .. labels]);
        return new Region(domain, centre, free, free, layout).Scaled(radius);
    }

    /// <summary>The z of a point.</summary>
    public Vec Local(Vec x)
    {
        var offset = x - Centre;
        var z = Vec.Allocate(Rank, out var into);
        for (var j = 0; j < Rank; j++)
        {
            into[j] = Duals[j].Dot(offset);
        }

        return z;
    }

    /// <summary>The move that a change of z stands for.</summary>
    public Vec Move(Vec z) => Combine(Axes, z, Centre.Length);

    /// <summary>The gradient in x of a function whose gradient in z begins this vector.</summary>
    public Vec Slope(Vec inZ) => Combine(Duals, inZ, Centre.Length);

    /// <summary>
    /// A point's z, and then for each choice an indicator of each label. Two labels lie as far apart as z = ±1.
    /// </summary>
    public Vec Features(Vec x)
    {
        if (Domain.Choices.Length == 0)
        {
            return Local(x);
        }

        var features = Vec.Allocate(Layout.Owners.Length, out var into);
        into.Clear();
        Local(x).WriteTo(ref into);
        foreach (var choice in Domain.Choices)
        {
            into[Domain.LabelOf(choice, x[choice])] = Math.Sqrt(2);
            into = into[Domain.LabelCount(choice)..];
        }

        return features;
    }

    /// <summary>How far a usual probe moves one coordinate.</summary>
    public double Reach(int coordinate) => Along(coordinate).Norm();

    /// <summary>Orthonormal directions in z that span the coordinates in which a point is at or close to a bound.</summary>
    public List<Vec> Blocked(Vec x)
    {
        bool IsAtBound(int i) => Math.Min(x[i] - Domain.Bounds.Min[i], Domain.Bounds.Max[i] - x[i]) < Reach(i) / 10;
        var basis = new List<Vec>();
        foreach (var along in Domain.Ordered.Where(IsAtBound).Select(Along))
        {
            var rest = along.Across(basis);
            basis.AddRange(rest.Norm() > 1e-8 * along.Norm() ? [rest / rest.Norm()] : []);
        }

        return basis;
    }

    public Region Scaled(double factor) => this with
    {
        Axes = Array.ConvertAll(Axes, axis => factor * axis),
        Duals = Array.ConvertAll(Duals, dual => dual / factor),
    };

    /// <summary>The region stretched by a factor along a direction in z, of length 1.</summary>
    public Region Stretched(Vec direction, double factor)
    {
        var (move, dual) = (Move(direction), Slope(direction));
        return this with
        {
            Axes = [.. Axes.Select((axis, j) => axis.AddScaled((factor - 1) * direction[j], move))],
            Duals = [.. Duals.Select((one, j) => one.AddScaled(((1 / factor) - 1) * direction[j], dual))],
        };
    }

    /// <summary>The region changed as little as gives a coordinate a reach between two limits.</summary>
    public Region Reaching(int coordinate, double least, double most)
    {
        var reach = Reach(coordinate);
        var wanted = Math.Min(Math.Max(reach, least), most);
        return reach == wanted || reach == 0 ? this : Stretched(Along(coordinate) / reach, wanted / reach);
    }

    /// <summary>The region widened, if need be, until it reaches so far along a coordinate's own axis.</summary>
    public Region Widened(int coordinate, double least)
    {
        var direction = Vec.Generate(Rank, j => Duals[j][coordinate]);
        var factor = least * direction.Norm();
        return factor > 1 ? Stretched(direction / direction.Norm(), factor) : this;
    }

    private static Vec Combine(Vec[] vectors, Vec amounts, int length)
    {
        var sum = Vec.Allocate(length, out var into);
        into.Clear();
        for (var j = 0; j < vectors.Length; j++)
        {
            Kernels.AddScaled(into, amounts[j], vectors[j].AsSpan(), into);
        }

        return sum;
    }

    private Vec Along(int coordinate) => Vec.Generate(Rank, j => Axes[j][coordinate]);
}
