using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Spsa.Rx;

/// <summary>The lower triangle L of a covariance matrix K = LLᵀ.</summary>
/// <remarks>MathNet's cannot be extended by a row, and its managed code takes several times as long at these sizes.</remarks>
internal sealed class CholeskyFactor
{
    // What is left of a point's variance, given the points before, is never taken for less than this share of it.
    private const double LeastPivot = 1e-13;

    private readonly double[][] rows;

    private CholeskyFactor(double[][] rows) => this.rows = rows;

    public static CholeskyFactor Empty { get; } = new([]);

    public int Count => rows.Length;

    /// <summary>The logarithm of K's determinant.</summary>
    public double LogDeterminant => 2 * rows.Select((row, i) => Math.Log(row[i])).Sum();

    /// <summary>The factor with further rows of K, each as far as the diagonal. It takes the arrays over.</summary>
    public CholeskyFactor Extended(IEnumerable<double[]> further)
    {
        var factor = new CholeskyFactor([.. rows, .. further]);
        for (var i = Count; i < factor.Count; i++)
        {
            var row = factor.rows[i];
            var before = row.AsSpan(0, i);
            factor.Whiten(before);
            row[i] = Math.Sqrt(Math.Max(row[i] - Dot(before, before), LeastPivot * row[i]));
        }

        return factor;
    }

    /// <summary>b ← L⁻¹b, for a b whose entries before <paramref name="from"/> are 0.</summary>
    public void Whiten(Span<double> b, int from = 0)
    {
        for (var i = from; i < b.Length; i++)
        {
            b[i] = (b[i] - Dot(b[from..i], rows[i].AsSpan(from))) / rows[i][i];
        }
    }

    /// <summary>K⁻¹b.</summary>
    public double[] Solve(ReadOnlySpan<double> b)
    {
        var x = b.ToArray();
        Whiten(x);
        for (var i = Count - 1; i >= 0; i--)
        {
            x[i] /= rows[i][i];
            Kernels.AddScaled(x, -x[i], rows[i], x.AsSpan(0, i));
        }

        return x;
    }

    /// <summary>The rows of K⁻¹, each as far as the diagonal, in arrays of <see cref="Covariance.Padded"/> length.</summary>
    public double[][] Inverse()
    {
        var (columns, inverse) = (new double[Count][], new double[Count][]);
        for (var i = 0; i < Count; i++)
        {
            (columns[i], inverse[i]) = (new double[Count], new double[Covariance.Padded(i + 1)]);
            columns[i][i] = 1;
            Whiten(columns[i], i);
            for (var j = 0; j <= i; j++)
            {
                inverse[i][j] = Dot(columns[i].AsSpan(i), columns[j].AsSpan(i));
            }
        }

        return inverse;
    }

    /// <summary>The inner product over the length of <paramref name="a"/>. It rounds the same way on every processor.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        ref double left = ref MemoryMarshal.GetReference(a), right = ref MemoryMarshal.GetReference(b[..a.Length]);
        var (even, odd, i) = (Vector256<double>.Zero, Vector256<double>.Zero, 0);
        for (; i + 8 <= a.Length; i += 8)
        {
            even += Vector256.LoadUnsafe(ref left, (nuint)i) * Vector256.LoadUnsafe(ref right, (nuint)i);
            odd += Vector256.LoadUnsafe(ref left, (nuint)i + 4) * Vector256.LoadUnsafe(ref right, (nuint)i + 4);
        }

        var rest = 0.0;
        for (; i < a.Length; i++)
        {
            rest += a[i] * b[i];
        }

        return Vector256.Sum(even + odd) + rest;
    }
}
