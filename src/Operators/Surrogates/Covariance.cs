using System.Runtime.CompilerServices;
using Four = System.Runtime.Intrinsics.Vector256<double>;
using Lanes = System.Runtime.Intrinsics.Vector256;

namespace Spsa.Rx;

/// <summary>
/// The prior covariance of the objective between any point and some fixed ones: a quadratic, and a smooth remainder.
/// </summary>
/// <remarks>
/// With D length scales ℓ, u = xᵀz/D, b(x) = Σxⱼ²/D over the ordered features, and a variance σ² for each term,
/// k(x, z) = 4 + σ²(smooth)·M + σ²(linear)·u + σ²(bowl)·b(x)b(z) + σ²(diagonal)·Σxⱼ²zⱼ²/D + σ²(quadratic)·u².
/// M = (1 + r + r²/3)·e^−r, with r² = 5Σ(xⱼ − zⱼ)²/ℓⱼ², is Matérn's 5/2 (Rasmussen and Williams, 2006).
/// Two values on one seed also have in common share·(σ²(seed offset) + σ²(seed path)·M), for a share from <see cref="Sharing"/>.
/// Points are given by their features, see <see cref="Region.Features"/>. The fixed ones are held by feature, and taken four
/// at a time, so arrays with a number for each are padded with zeros.
/// </remarks>
internal sealed class Covariance
{
    // The variance of the constant. Values are centred and of size 1, so this leaves it free.
    private const double Constant = 4;

    private readonly double[][] columns;
    private readonly double[] bowls;
    private readonly double[] inverseSquareLengths;
    private readonly double[] variances;
    private readonly double[] withObjective;
    private readonly FeatureLayout layout;

    /// <param name="points">The fixed points.</param>
    /// <param name="layout">What their features stand for.</param>
    /// <param name="sizes">The sizes of the terms.</param>
    /// <param name="sharing">What the sites share.</param>
    /// <param name="sites">How many of the first points are those sites.</param>
    public Covariance(IReadOnlyList<Vec> points, FeatureLayout layout, Hyperparameters sizes, Sharing sharing, int sites)
    {
        (Points, Sizes, Sharing, this.layout) = (points, sizes, sharing, layout);
        withObjective = sharing.WithObjectiveOf(sites, points.Count);
        double[] Column(Func<Vec, double> read)
        {
            var column = new double[Padded(points.Count)];
            for (var i = 0; i < points.Count; i++)
            {
                column[i] = read(points[i]);
            }

            return column;
        }

        columns = [.. layout.Owners.Select((_, j) => Column(point => point[j]))];
        bowls = Column(point => BowlAt(point.AsSpan()));
        inverseSquareLengths = [.. layout.Owners.Select(owner => Math.Pow(sizes.Length(owner), -2))];
        variances = [.. Enumerable.Range(0, Hyperparameters.Terms).Select(term => Math.Pow(sizes[(Term)term], 2))];
    }

    public IReadOnlyList<Vec> Points { get; }

    public Hyperparameters Sizes { get; }

    public Sharing Sharing { get; }

    /// <summary>The length of an array that is read four at a time.</summary>
    public static int Padded(int count) => (count + 3) & ~3;

    /// <summary>The same covariance, with other points fixed, of which so many are still the sites.</summary>
    public Covariance With(IReadOnlyList<Vec> points, int sites = 0) => new(points, layout, Sizes, Sharing, sites);

    public double Variance(Term term) => variances[(int)term];

    /// <summary>k(x, x), without what a seed adds.</summary>
    public double At(Vec point)
    {
        var (dot, bowl) = (point.Dot(point) / layout.Coordinates, BowlAt(point.AsSpan()));
        var diagonal = 0.0;
        for (var j = 0; j < layout.Ordered; j++)
        {
            diagonal += point[j] * point[j] * point[j] * point[j] / layout.Coordinates;
        }

        var parts = new Parts(Four.One, default, default, Lanes.Create(dot), Lanes.Create(bowl * bowl), Lanes.Create(diagonal));
        return (Total(parts) + (Sharing.OfObjective * OfSeed(parts)))[0];
    }

    /// <summary>The covariances with the first so many fixed points. The array may be longer.</summary>
    /// <param name="point">The point.</param>
    /// <param name="count">How many.</param>
    /// <param name="shares">If it is a site, its factors on what seeds add. Otherwise it stands for the objective.</param>
    public double[] Row(Vec point, int count, double[]? shares = null)
    {
        var row = GC.AllocateUninitializedArray<double>(Padded(count));
        var bowl = BowlAt(point.AsSpan());
        for (var i = 0; i < count; i += 4)
        {
            var parts = PartsOf(point.AsSpan(), bowl, i);
            var shared = Lanes.Create(shares ?? withObjective, i) * OfSeed(parts);
            Lanes.CopyTo(Total(parts) + shared, row, i);
        }

        return row;
    }

    /// <summary>Σ weight·∂K/∂θ for the logarithm θ of each σ and each ℓ.</summary>
    /// <remarks>The weights are a lower triangle, in which those off the diagonal stand for both sides.</remarks>
    public double[] Gradient(double[][] weights)
    {
        var (byTerm, byFeature) = (new Four[Hyperparameters.Terms], new Four[columns.Length]);
        for (var p = 0; p < Points.Count; p++)
        {
            var point = Points[p].AsSpan();
            for (var i = 0; i <= p; i += 4)
            {
                var parts = PartsOf(point, bowls[p], i);
                var weight = Lanes.Create(weights[p], i);
                var same = Lanes.Create(Sharing.Between[p], i);
                byTerm[(int)Term.Smooth] += weight * parts.Smooth;
                byTerm[(int)Term.Linear] += weight * parts.Dot;
                byTerm[(int)Term.Bowl] += weight * parts.Bowl;
                byTerm[(int)Term.Diagonal] += weight * parts.Diagonal;
                byTerm[(int)Term.Quadratic] += weight * parts.Dot * parts.Dot;
                byTerm[(int)Term.SeedOffset] += weight * same;
                byTerm[(int)Term.SeedPath] += weight * same * parts.Smooth;
                var decay = weight * parts.Decay * (Lanes.Create(Variance(Term.Smooth)) + (same * Variance(Term.SeedPath)));
                for (var j = 0; j < columns.Length; j++)
                {
                    var apart = Lanes.Create(columns[j], i) - Lanes.Create(point[j]);
                    byFeature[j] += decay * apart * apart;
                }
            }
        }

        double[] gradient =
            [.. byTerm.Select((sum, term) => 2 * variances[term] * Lanes.Sum(sum)), .. new double[layout.Coordinates]];
        for (var j = 0; j < columns.Length; j++)
        {
            gradient[Hyperparameters.Terms + layout.Owners[j]] += Lanes.Sum(byFeature[j]) * inverseSquareLengths[j];
        }

        return gradient;
    }

    /// <summary>The gradient and Hessian of Σ weight·k(point, fixed point), in the ordered features.</summary>
    public LocalQuadratic Derivatives(Vec point, double[] weights)
    {
        var d = layout.Ordered;
        var overD = 1.0 / layout.Coordinates;
        var gradient = new double[d];
        var hessian = new double[d * d];
        var scaledOffset = new double[d];
        void AddOuter(double scale, ReadOnlySpan<double> v)
        {
            for (var j = 0; j < d; j++)
            {
                Kernels.AddScaled(hessian.AsSpan(j * d), scale * v[j], v, hessian.AsSpan(j * d, d));
            }
        }

        for (var i = 0; i < Points.Count; i++)
        {
            // The bowl's term is differentiated below, so its part is not asked for.
            var other = Points[i];
            var parts = PartsOf(point.AsSpan(), bowl: 0, from: i & ~3);
            var lane = i & 3;
            var smooth = Variance(Term.Smooth) + (withObjective[i] * Variance(Term.SeedPath));
            var decay = smooth * parts.Decay[lane];
            var slope = overD * (Variance(Term.Linear) + (2 * Variance(Term.Quadratic) * parts.Dot[lane]));
            for (var j = 0; j < d; j++)
            {
                var curvature = 2 * overD * ((Variance(Term.Bowl) * bowls[i]) + (Variance(Term.Diagonal) * other[j] * other[j]));
                scaledOffset[j] = (point[j] - other[j]) * inverseSquareLengths[j];
                gradient[j] += weights[i] * ((slope * other[j]) + (curvature * point[j]) - (decay * scaledOffset[j]));
                hessian[j * (d + 1)] += weights[i] * (curvature - (decay * inverseSquareLengths[j]));
            }

            AddOuter(weights[i] * smooth * parts.Exponential[lane] * 25 / 3, scaledOffset);
            AddOuter(weights[i] * Variance(Term.Quadratic) * 2 * overD * overD, other.AsSpan());
        }

        return LocalQuadratic.Of(gradient, MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(d, d, hessian));
    }

    private double BowlAt(ReadOnlySpan<double> point) => CholeskyFactor.Dot(point[..layout.Ordered], point) / layout.Coordinates;

    private Four OfSeed(in Parts parts) => Lanes.Create(Variance(Term.SeedOffset)) + (Variance(Term.SeedPath) * parts.Smooth);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Four Total(in Parts parts) => Lanes.Create(Constant)
        + (Variance(Term.Smooth) * parts.Smooth)
        + (Variance(Term.Linear) * parts.Dot)
        + (Variance(Term.Bowl) * parts.Bowl)
        + (Variance(Term.Diagonal) * parts.Diagonal)
        + (Variance(Term.Quadratic) * parts.Dot * parts.Dot);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Parts PartsOf(ReadOnlySpan<double> point, double bowl, int from)
    {
        var (squareDistance, dot, diagonal) = (Four.Zero, Four.Zero, Four.Zero);
        for (var j = 0; j < columns.Length; j++)
        {
            var (others, own) = (Lanes.Create(columns[j], from), Lanes.Create(point[j]));
            var (apart, product) = (others - own, others * own);
            squareDistance += apart * apart * inverseSquareLengths[j];
            dot += product;
            diagonal += j < layout.Ordered ? product * product : Four.Zero;
        }

        var r = Lanes.Sqrt(5 * squareDistance);
        var exponential = Lanes.Exp(-r);
        var smooth = (Four.One + r + (squareDistance * (5.0 / 3))) * exponential;
        var decay = (Four.One + r) * exponential * (5.0 / 3);
        var overD = 1.0 / layout.Coordinates;
        return new(smooth, decay, exponential, dot * overD, Lanes.Create(bowls, from) * bowl, diagonal * overD);
    }

    /// <summary>Each term at σ = 1. Smooth is M, Exponential is e^−r, and Decay is −2·∂M/∂(squared distance).</summary>
    private readonly record struct Parts(Four Smooth, Four Decay, Four Exponential, Four Dot, Four Bowl, Four Diagonal);
}

/// <summary>
/// What a point's features stand for: first the ordered coordinates, and then an indicator for each label of each choice.
/// </summary>
/// <param name="Ordered">How many are ordered.</param>
/// <param name="Owners">For each feature, the number of its length scale, in ascending order.</param>
internal sealed record FeatureLayout(int Ordered, int[] Owners)
{
    /// <summary>The number of length scales.</summary>
    public int Coordinates { get; } = Owners.Length == 0 ? 1 : Owners[^1] + 1;
}
