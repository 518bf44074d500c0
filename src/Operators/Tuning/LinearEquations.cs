using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>Equations Au = b, with rows of length 1, and the projection on their solutions within a box.</summary>
/// <remarks>
/// The nearest solution is the box's nearest point to u − W²Aᵀλ, for the λ at which that solves them. Newton's method finds λ,
/// with a line search because the box makes the equations only piecewise linear (Cominetti, Mascarenhas and Silva, 2014).
/// </remarks>
internal sealed class LinearEquations(Vec[] rows, Vec values)
{
    private const double Tolerance = 1e-14;

    private readonly int mostSteps = 50 + (5 * rows.Length);

    public bool Involve(int coordinate) => Array.Exists(rows, row => row[coordinate] != 0);

    /// <summary>The solution that is nearest when each coordinate is measured in its weight, or null if there is none. A weight of 0 holds it still.</summary>
    public Vec? Nearest(Vec u, Vec weights, Box box)
    {
        var (squares, free) = (weights.Map(weight => weight * weight), u);
        for (var step = 0; step < mostSteps && free.IsFinite; step++)
        {
            var point = box.Nearest(free);
            var miss = Miss(point);
            if (miss.IsWithin(Tolerance * (1 + point.Norm())))
            {
                return point;
            }

            var change = NewtonStep(free.Map(point, (wanted, held) => wanted == held ? 1 : 0).Map(squares, (inside, square) => inside * square), miss);
            var move = Enumerable.Range(0, rows.Length).Aggregate(Vec.Repeat(0, u.Length), (sum, r) => sum.AddScaled(-change[r], rows[r])).Map(squares, (value, square) => value * square);
            if (Root(length => Miss(box.Nearest(free.AddScaled(length, move))).Dot(change), miss.Dot(change)) is not { } best)
            {
                return null;
            }

            free = free.AddScaled(best, move);
        }

        return null;
    }

    // Where a falling function that begins above 0 reaches it. If it never does, the dual problem has no bound.
    private static double? Root(Func<double, double> falling, double first)
    {
        var (low, high, length) = (0.0, double.PositiveInfinity, 1.0);
        for (var tries = 0; tries < 200 && length < 1e30; tries++)
        {
            var value = falling(length);
            (low, high) = value > 0 ? (length, high) : (low, length);
            if (Math.Abs(value) <= 1e-3 * first || high - low <= 1e-15 * low)
            {
                return length;
            }

            length = double.IsInfinity(high) ? 4 * low : (low + high) / 2;
        }

        return null;
    }

    private Vec Miss(Vec point) => Vec.Generate(rows.Length, r => rows[r].Dot(point) - values[r]);

    // The small ridge lets equations repeat each other, or have every coordinate on a bound.
    private Vec NewtonStep(Vec squares, Vec miss)
    {
        var weighted = Array.ConvertAll(rows, row => row.Map(squares, (a, square) => a * square));
        var normal = Matrix<double>.Build.Dense(rows.Length, rows.Length, (r, s) => weighted[r].Dot(rows[s]) + (r == s ? 1e-12 : 0));
        return Vec.FromMathNet(normal.LU().Solve(miss.ToMathNet()));
    }
}
