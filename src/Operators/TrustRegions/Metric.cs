using System.Numerics.Tensors;

namespace Spsa.Rx;

/// <summary>A change of coordinates x = Bz in which the objective curves alike in every direction. BBᵀ stands for the inverse Hessian.</summary>
internal sealed class Metric
{
    // A coordinate that may not move at all keeps this share of its row, so that B still has an inverse.
    private const double ThinnestShare = 1e-6;

    // Rows of B and of its inverse. The identity has none.
    private readonly Vec[] rows;
    private readonly Vec[] inverse;

    private Metric(Vec[] rows, Vec[] inverse) =>
        (this.rows, this.inverse, Size) = (rows, inverse, rows.Length == 0 ? 1 : Math.Sqrt(rows.Average(row => row.Dot(row))));

    public static Metric Identity { get; } = new([], []);

    /// <summary>The metric whose B has these columns, and whose B⁻¹ has these rows.</summary>
    public static Metric Of(Vec[] columns, Vec[] inverse) =>
        new([.. columns.Select((_, i) => Vec.Generate(columns.Length, j => columns[j][i]))], inverse);

    /// <summary>The metric that only scales each coordinate.</summary>
    public static Metric Diagonal(Vec scales) => new(
        [.. scales.Select((scale, i) => scale * Coordinates.Unit(scales.Length, i))],
        [.. scales.Select((scale, i) => Coordinates.Unit(scales.Length, i) / scale)]);

    /// <summary>The root mean square of a coordinate of Bz, when z is random signs.</summary>
    public double Size { get; }

    /// <summary>The same for one coordinate.</summary>
    public double SizeOf(int coordinate) => rows.Length == 0 ? 1 : rows[coordinate].Norm();

    /// <summary>Bz.</summary>
    public Vec Stretch(Vec z) => Times(rows, z);

    /// <summary>B⁻¹x.</summary>
    public Vec Whiten(Vec x) => Times(inverse, x);

    /// <summary>Bᵀg: a gradient in the new coordinates.</summary>
    public Vec WhitenGradient(Vec g) => TransposeTimes(rows, g);

    /// <summary>B⁻ᵀg: the way back.</summary>
    public Vec RestoreGradient(Vec g) => TransposeTimes(inverse, g);

    /// <summary>The BFGS update in product form (Brodlie, Gourlay and Greenstadt, 1973), for a whitened step s and change of gradient y.</summary>
    public Metric Updated(Vec s, Vec y)
    {
        var (ss, sy) = (s.Dot(s), s.Dot(y));
        var a = (s / Math.Sqrt(ss) / Math.Sqrt(sy)) - (y / sy);
        Vec[] Explicit(Vec[] matrix) => matrix.Length > 0 ? matrix : [.. s.Select((_, i) => Vec.Generate(s.Length, k => k == i ? 1 : 0))];
        var back = TransposeTimes(inverse, a) / (1 + a.Dot(s));
        var next = new Metric([.. Explicit(rows).Select(row => row.AddScaled(row.Dot(s), a))], [.. Explicit(inverse).Select((row, i) => row.AddScaled(-s[i], back))]);
        return next.Size is > 1e-50 and < 1e50 && back.IsFinite ? next : this;
    }

    /// <summary>A row of B, which is a coordinate's gradient in the new coordinates. The identity has none.</summary>
    public Vec Row(int coordinate) => rows[coordinate];

    /// <summary>A part of this metric's ellipsoid in which each coordinate reaches at most its share of what it did.</summary>
    /// <remarks>
    /// Scaling a coordinate by itself would turn a slanting ellipsoid out of its valley. So it is pressed along that coordinate's
    /// row instead, B ← B(I − (1 − f)uuᵀ), which takes the others along. A share above 1 widens the coordinate by itself.
    /// </remarks>
    public Ellipsoid Narrowed(Vec shares)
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
            Kernels.AddScaled(forth[k], (factor - 1) * TensorPrimitives.Dot(forth[k], unit.AsSpan()), unit.AsSpan(), forth[k]);
            Kernels.AddScaled(back[k], ((1 / factor) - 1) * unit[k], across, back[k]);
        }
    }

    private static Vec Times(Vec[] matrix, Vec x) => matrix.Length == 0 ? x : Vec.Generate(x.Length, i => matrix[i].Dot(x));

    private static Vec TransposeTimes(Vec[] matrix, Vec x) => matrix.Length == 0 ? x : Vec.Create(x.Length, (matrix, x), static (sum, given) =>
    {
        for (var i = 0; i < sum.Length; i++)
        {
            Kernels.AddScaled(sum, given.x[i], given.matrix[i].AsSpan(), sum);
        }
    });
}
