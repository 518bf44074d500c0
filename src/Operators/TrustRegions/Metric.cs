using System.Numerics.Tensors;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>A change of coordinates x = Bz in which the objective curves alike in every direction.</summary>
/// <remarks>BBᵀ stands for the inverse Hessian, up to a factor. Any but the identity takes d² numbers.</remarks>
public sealed class Metric
{
    // A coordinate that may not move at all keeps this share of its row, so that B still has an inverse.
    private const double ThinnestShare = 1e-6;

    // An update is refused if it would take the size beyond this, or below its inverse.
    private const double LargestSize = 1e50;

    // Rows of B and of its inverse. The identity has none.
    private readonly Vec[] rows;
    private readonly Vec[] inverse;

    private Metric(Vec[] rows, Vec[] inverse)
    {
        this.rows = rows;
        this.inverse = inverse;
        Size = rows.Length == 0 ? 1 : Math.Sqrt(rows.Average(row => row.Dot(row)));
    }

    /// <summary>The coordinates as they are.</summary>
    public static Metric Identity { get; } = new([], []);

    /// <summary>|B|: the root mean square of a coordinate of Bz, when z is random signs.</summary>
    internal double Size { get; }

    /// <summary>
    /// The metric that only scales each coordinate. One that curves a hundred times less has ten times the scale.
    /// </summary>
    public static Metric Diagonal(Vec scales)
    {
        Require.That(scales.Length > 0 && scales.IsFinite && scales.Min() > 0, scales, "finite numbers above 0");
        return Scaling(scales);
    }

    /// <summary>The metric whose B has these columns: d axes, along each of which the objective rises alike.</summary>
    public static Metric FromAxes(IReadOnlyList<Vec> axes)
    {
        var d = Require.NotNull(axes).Count;
        var square = d > 0 && axes.All(axis => axis.Length == d && axis.IsFinite);
        Require.That(square, d, "d finite vectors of length d", nameof(axes));
        var inverse = CreateMatrix.Dense(d, d, (i, j) => axes[j][i]).Inverse();
        Require.That(inverse.ForAll(double.IsFinite), d, "linearly independent", nameof(axes));
        return Of([.. axes], [.. inverse.ToRowArrays().Select(row => Vec.Of(row))]);
    }

    /// <summary>BBᵀg, scaled so that the identity gives g. Less this over the model's curvature is Newton's step.</summary>
    public Vec Precondition(Vec gradient)
    {
        Require.That(Fits(gradient.Length), gradient, $"of length {rows.Length}");
        return Stretch(WhitenGradient(gradient)) / (Size * Size);
    }

    /// <summary>As <see cref="Diagonal"/>, unchecked.</summary>
    internal static Metric Scaling(Vec scales) => new(
        [.. scales.Select((scale, i) => scale * Coordinates.Unit(scales.Length, i))],
        [.. scales.Select((scale, i) => Coordinates.Unit(scales.Length, i) / scale)]);

    /// <summary>The metric whose B has these columns, and whose B⁻¹ has these rows.</summary>
    internal static Metric Of(Vec[] columns, Vec[] inverse) =>
        new([.. columns.Select((_, i) => Vec.Generate(columns.Length, j => columns[j][i]))], inverse);

    /// <summary>The same shape at another's size, so that curvatures which were measured in that one still hold.</summary>
    internal Metric AsLargeAs(Metric other, int dimension)
    {
        Require.That(Fits(dimension), rows.Length, $"of {dimension} coordinates, as the iterate is", nameof(Metric));
        var factor = other.Size / Size;
        return factor == 1 ? this : new(
            [.. Explicit(rows, dimension).Select(row => factor * row)],
            [.. Explicit(inverse, dimension).Select(row => row / factor)]);
    }

    /// <summary>The root mean square of one coordinate of Bz.</summary>
    internal double SizeOf(int coordinate) => rows.Length == 0 ? 1 : rows[coordinate].Norm();

    /// <summary>Bz.</summary>
    internal Vec Stretch(Vec z) => Times(rows, z);

    /// <summary>B⁻¹x.</summary>
    internal Vec Whiten(Vec x) => Times(inverse, x);

    /// <summary>Bᵀg: a gradient in the new coordinates.</summary>
    internal Vec WhitenGradient(Vec g) => TransposeTimes(rows, g);

    /// <summary>B⁻ᵀg: the way back.</summary>
    internal Vec RestoreGradient(Vec g) => TransposeTimes(inverse, g);

    /// <summary>The BFGS update, for a whitened step s and change of gradient y.</summary>
    /// <remarks>
    /// In product form (Brodlie, Gourlay and Greenstadt, 1973), B ← B(I + saᵀ) with a = s/√(sᵀs·sᵀy) − y/sᵀy.
    /// By Sherman and Morrison's formula, B⁻¹ ← B⁻¹ − sbᵀ with b = B⁻ᵀa/(1 + aᵀs).
    /// </remarks>
    internal Metric Updated(Vec s, Vec y)
    {
        var (ss, sy) = (s.Dot(s), s.Dot(y));
        var a = (s / Math.Sqrt(ss) / Math.Sqrt(sy)) - (y / sy);
        var b = TransposeTimes(inverse, a) / (1 + a.Dot(s));
        var next = new Metric(
            [.. Explicit(rows, s.Length).Select(row => row.AddScaled(row.Dot(s), a))],
            [.. Explicit(inverse, s.Length).Select((row, i) => row.AddScaled(-s[i], b))]);
        return next.Size is > 1 / LargestSize and < LargestSize && b.IsFinite ? next : this;
    }

    /// <summary>A row of B, which is a coordinate's gradient in the new coordinates. The identity has none.</summary>
    internal Vec Row(int coordinate) => rows[coordinate];

    /// <summary>A part of this metric's ellipsoid in which each coordinate reaches at most its share of what it did.</summary>
    /// <remarks>
    /// Scaling a coordinate by itself would turn a slanting ellipsoid out of its valley. So it is pressed along that coordinate's
    /// row instead, B ← B(I − (1 − f)uuᵀ), which takes the others along. A share above 1 widens the coordinate by itself.
    /// </remarks>
    internal Ellipsoid Narrowed(Vec shares)
    {
        if (rows.Length == 0 || shares.All(share => share >= 1))
        {
            return new(this, shares);
        }

        var forth = Array.ConvertAll(rows, row => row.ToArray());
        var back = Array.ConvertAll(inverse, row => row.ToArray());
        foreach (var i in Enumerable.Range(0, rows.Length).OrderBy(i => shares[i]))
        {
            var row = Vec.Of(forth[i]);
            var factor = Math.Max(shares[i], ThinnestShare) * SizeOf(i) / row.Norm();
            if (factor < 1)
            {
                Press(forth, back, row / row.Norm(), factor);
            }
        }

        var left = Vec.Generate(rows.Length, i => TensorPrimitives.Norm(forth[i]) / SizeOf(i));
        var metric = new Metric(
            [.. forth.Select((row, i) => Vec.Of(row) / left[i])],
            [.. back.Select(row => Vec.Of(row).Map(left, static (value, share) => value * share))]);
        var narrowing = left.Map(shares, static (reached, share) => share is 0 or > 1 ? share : reached);

        // Rounding can leave nothing of a row that is all but parallel to one that was pressed.
        return double.IsFinite(metric.Size) ? new(metric, narrowing) : new(this, shares);
    }

    // Multiplies the reach along a unit vector of the new coordinates by a factor, in B and in its inverse.
    private static void Press(double[][] forth, double[][] back, Vec unit, double factor)
    {
        var across = new double[unit.Length];
        for (var k = 0; k < unit.Length; k++)
        {
            Kernels.AddScaled(across, unit[k], back[k], across);
        }

        for (var k = 0; k < unit.Length; k++)
        {
            var along = TensorPrimitives.Dot(forth[k], unit.AsSpan());
            Kernels.AddScaled(forth[k], (factor - 1) * along, unit.AsSpan(), forth[k]);
            Kernels.AddScaled(back[k], ((1 / factor) - 1) * unit[k], across, back[k]);
        }
    }

    private static Vec[] Explicit(Vec[] matrix, int dimension) =>
        matrix.Length > 0 ? matrix : [.. Enumerable.Range(0, dimension).Select(i => Coordinates.Unit(dimension, i))];

    private static Vec Times(Vec[] matrix, Vec x) => matrix.Length == 0 ? x : Vec.Generate(x.Length, i => matrix[i].Dot(x));

    private static Vec TransposeTimes(Vec[] matrix, Vec x)
    {
        if (matrix.Length == 0)
        {
            return x;
        }

        var product = Vec.Allocate(x.Length, out var sum);
        sum.Clear();
        for (var i = 0; i < sum.Length; i++)
        {
            Kernels.AddScaled(sum, x[i], matrix[i].AsSpan(), sum);
        }

        return product;
    }

    private bool Fits(int dimension) => rows.Length == 0 || rows.Length == dimension;
}
