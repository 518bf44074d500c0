using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>How widely theory says that a recursion's runs scatter.</summary>
internal static class PredictedSpread
{
    /// <summary>Each coordinate's standard deviation after n steps of x ← x − (a/n)·(Hx + noise), where the noise has covariance Q.</summary>
    /// <remarks>n times the covariance tends to the Σ that solves MΣ + ΣMᵀ = a²Q, with M = aH − I/2.</remarks>
    public static Vec After(long n, double a, Matrix<double> h, Matrix<double> q)
    {
        var identity = CreateMatrix.DenseIdentity<double>(h.RowCount);
        var m = (a * h) - (identity / 2);
        var sigma = (m.KroneckerProduct(identity) + identity.KroneckerProduct(m)).Solve(CreateVector.Dense((a * a * q).ToRowMajorArray()));
        return Vec.Generate(h.RowCount, i => Math.Sqrt(sigma[i * (h.RowCount + 1)] / n));
    }

    /// <summary>The same in one dimension.</summary>
    public static double After(long n, double a, double h, double q) => After(n, a, CreateMatrix.Dense(1, 1, h), CreateMatrix.Dense(1, 1, q))[0];
}
