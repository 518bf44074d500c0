using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>Equations Au = b, with rows of length 1, and the projection on their solutions within a box.</summary>
/// <remarks>
/// With the weights W, the nearest solution is p(λ) = the box's nearest point to u − W²Aᵀλ, for the λ at which Ap(λ) = b.
/// Newton's method finds λ, with a line search because the box makes the equations only piecewise linear (Cominetti,
/// Mascarenhas and Silva, 2014).
/// </remarks>
internal sealed class LinearEquations(Vec[] rows, Vec values)
{
    // The residual that counts as 0, relative to the point's size.
    private const double Tolerance = 1e-14;

    // It lets equations repeat each other, or have every coordinate on a bound.
    private const double Ridge = 1e-12;

    // The line search ends when its function has fallen to this share, or its bracket is this narrow beside its length.
    private const double EnoughFall = 1e-3;
    private const double NarrowestBracket = 1e-15;

    // It gives up after this many tries, or at this length.
    private const int MostTries = 200;
    private const double Longest = 1e30;

    private readonly int mostSteps = 50 + (5 * rows.Length);

    public bool Involve(int coordinate) => Array.Exists(rows, row => row[coordinate] != 0);

    /// <summary>
    /// The solution that is nearest when each coordinate is measured in its weight, or null if there is none.
    /// A weight of 0 holds it still.
    /// </summary>
    public Vec? Nearest(Vec u, Vec weights, Box box)
    {
        var squares = weights.Map(weight => weight * weight);

        // u − W²Aᵀλ, from λ = 0.
        var unclamped = u;
        for (var step = 0; step < mostSteps && unclamped.IsFinite; step++)
        {
            var point = box.Nearest(unclamped);
            var residual = Residual(point);
            if (residual.IsWithin(Tolerance * (1 + point.Norm())))
            {
                return point;
            }

            // A change Δλ moves the unclamped point by −W²AᵀΔλ, but only the coordinates inside the box follow.
            var inside = unclamped.Map(point, (wanted, held) => wanted == held ? 1 : 0);
            var change = NewtonStep(Times(inside, squares), residual);
            var move = Times(MinusTransposeTimes(change, u.Length), squares);

            // The step's length t solves Δλ·(Ap(λ + tΔλ) − b) = 0.
            double DualSlope(double t) => Residual(box.Nearest(unclamped.AddScaled(t, move))).Dot(change);
            if (Root(DualSlope, residual.Dot(change)) is not { } length)
            {
                return null;
            }

            unclamped = unclamped.AddScaled(length, move);
        }

        return null;
    }

    private static Vec Times(Vec left, Vec right) => left.Map(right, (a, b) => a * b);

    // Where a falling function that begins above 0 reaches it. If it never does, the dual problem has no bound.
    // The length grows fourfold until the root is bracketed, and then the bracket is halved.
    private static double? Root(Func<double, double> falling, double first)
    {
        var (low, high) = (0.0, double.PositiveInfinity);
        var length = 1.0;
        for (var tries = 0; tries < MostTries && length < Longest; tries++)
        {
            var value = falling(length);
            (low, high) = value > 0 ? (length, high) : (low, length);
            if (Math.Abs(value) <= EnoughFall * first || high - low <= NarrowestBracket * low)
            {
                return length;
            }

            length = double.IsInfinity(high) ? 4 * low : (low + high) / 2;
        }

        return null;
    }

    // Ap − b.
    private Vec Residual(Vec point) => Vec.Generate(rows.Length, r => rows[r].Dot(point) - values[r]);

    // −AᵀΔλ.
    private Vec MinusTransposeTimes(Vec change, int dimension) =>
        Enumerable.Range(0, rows.Length).Aggregate(Vec.Repeat(0, dimension), (sum, r) => sum.AddScaled(-change[r], rows[r]));

    // Solves (ADAᵀ + Ridge·I)Δλ = Ap − b, where the diagonal D is W² inside the box and 0 outside.
    private Vec NewtonStep(Vec diagonal, Vec residual)
    {
        var weighted = Array.ConvertAll(rows, row => Times(row, diagonal));
        double Entry(int r, int s) => weighted[r].Dot(rows[s]) + (r == s ? Ridge : 0);
        var normal = Matrix<double>.Build.Dense(rows.Length, rows.Length, Entry);
        return Vec.FromMathNet(normal.LU().Solve(residual.ToMathNet()));
    }
}
