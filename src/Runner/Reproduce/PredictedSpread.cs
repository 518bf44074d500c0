using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>How widely theory says that a recursion's runs scatter.</summary>
internal static class PredictedSpread
{
    /// <summary>Each coordinate's standard deviation after n steps of x ← x − (a/n)·(Hx + noise).</summary>
    /// <remarks>
    /// With noise of covariance Q, n times the covariance of x tends to the Σ that solves MΣ + ΣMᵀ = a²Q, where M = aH − I/2.
    /// </remarks>
    public static Vec After(long n, double a, Matrix<double> h, Matrix<double> q)
    {
        var identity = CreateMatrix.DenseIdentity<double>(h.RowCount);
        var m = (a * h) - (identity / 2);

        // With the rows of Σ end to end, the equation is linear: (M ⊗ I + I ⊗ M)·Σ = a²Q.
        var lyapunov = m.KroneckerProduct(identity) + identity.KroneckerProduct(m);
        var forcing = CreateVector.Dense((a * a * q).ToRowMajorArray());
        var sigma = lyapunov.Solve(forcing);
        double Diagonal(int i) => sigma[i * (h.RowCount + 1)];
        return Vec.Generate(h.RowCount, i => Math.Sqrt(Diagonal(i) / n));
    }

    /// <summary>The same in one dimension.</summary>
    public static double After(long n, double a, double h, double q) =>
        After(n, a, CreateMatrix.Dense(1, 1, h), CreateMatrix.Dense(1, 1, q))[0];
}
