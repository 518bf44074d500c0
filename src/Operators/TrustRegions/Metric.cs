using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>A change of coordinates x = Bz in which the objective curves alike in every direction. BBᵀ stands for the inverse Hessian.</summary>
internal sealed class Metric
{
    // Rows of B and of its inverse. The identity has none.
    private readonly Vec[] rows;
    private readonly Vec[] inverse;

    private Metric(Vec[] rows, Vec[] inverse) =>
        (this.rows, this.inverse, Size) = (rows, inverse, rows.Length == 0 ? 1 : Math.Sqrt(rows.Average(row => row.Dot(row))));

    public static Metric Identity { get; } = new([], []);

    /// <summary>The root mean square of a coordinate of Bz, when z is random signs.</summary>
    public double Size { get; }

    /// <summary>The metric in which these moves are at right angles and equally long. Moves that they do not span are as long as usual.</summary>
    public static Metric Spanning(Vec[] axes, int dimension)
    {
        var spanned = Matrix<double>.Build.Dense(dimension, dimension, (i, j) => j < axes.Length ? axes[j][i] : 0).Svd();
        var usual = Math.Sqrt(axes.Sum(axis => axis.Dot(axis)) / axes.Length);
        var lengths = Vec.Generate(dimension, j => j < axes.Length ? Math.Max(spanned.S[j], 1e-8 * usual) : usual);
        Vec[] Rows(Vec scales) => [.. (spanned.U * CreateMatrix.DenseOfDiagonalArray(scales.ToArray()) * spanned.U.Transpose()).EnumerateRows().Select(Vec.FromMathNet)];
        return new(Rows(lengths), Rows(lengths.Map(length => 1 / length)));
    }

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

    private static Vec Times(Vec[] matrix, Vec x) => matrix.Length == 0 ? x : Vec.Generate(x.Length, i => matrix[i].Dot(x));

    private static Vec TransposeTimes(Vec[] matrix, Vec x) => matrix.Length == 0 ? x : Vec.Create(x.Length, (matrix, x), static (sum, given) =>
    {
        for (var i = 0; i < sum.Length; i++)
        {
            Kernels.AddScaled(sum, given.x[i], given.matrix[i].AsSpan(), sum);
        }
    });
}
