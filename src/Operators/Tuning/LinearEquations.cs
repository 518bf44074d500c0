using System.Numerics.Tensors;

namespace Spsa.Rx;

/// <summary>Equations Au = b, with rows of length 1, and the projection on their solutions within a box.</summary>
/// <remarks>
/// With the weights W, the nearest solution is p(λ) = the box's nearest point to u − W²Aᵀλ, for the λ at which Ap(λ) = b.
/// Newton's method finds λ, with a line search because the box makes the equations only piecewise linear (Cominetti,
/// Mascarenhas and Silva, 2014).
/// </remarks>
/// <param name="rows">A.</param>
/// <param name="values">b.</param>
/// <param name="shared">Only so many of the first coordinates are in more than one row.</param>
/// <param name="rounding">The residual that rounding may leave at a solution, however near to 0 that lies.</param>
internal sealed class LinearEquations(Vec[] rows, Vec values, int shared, double rounding)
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

    /// <summary>About how many multiplications a step of Newton's method takes.</summary>
    public double Cost => rows.Length * (rows[0].Length + (rows.Length * ((shared / 2.0) + (rows.Length / 6.0))));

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
            if (IsNegligible(residual, point))
            {
                return point;
            }

            // A change Δλ moves the unclamped point by −W²AᵀΔλ, but only the coordinates inside the box follow.
            var inside = unclamped.Map(point, (wanted, held) => wanted == held ? 1 : 0);
            var change = NewtonStep(Times(inside, squares), residual);
            var pull = TransposeTimes(change, u.Length);
            var move = -Times(pull, squares);

            // This near to a solution, rounding would mislead the line search.
            var afterFullStep = box.Nearest(unclamped + move);
            if (IsNegligible(Residual(afterFullStep), afterFullStep))
            {
                return afterFullStep;
            }

            // The step's length t solves Δλ·(Ap(λ + tΔλ) − b) = 0, which is Δλ·(Ap − b) + AᵀΔλ·(p(λ + tΔλ) − p) = 0.
            var firstSlope = residual.Dot(change);
            double DualSlope(double t) => firstSlope + pull.Dot(box.Nearest(unclamped.AddScaled(t, move)) - point);
            if (Root(DualSlope, firstSlope) is not { } length)
            {
                return null;
            }

            unclamped = unclamped.AddScaled(length, move);
        }

        return null;
    }

    private static Vec Times(Vec left, Vec right)
    {
        var product = Vec.Allocate(left.Length, out var into);
        TensorPrimitives.Multiply(left.AsSpan(), right.AsSpan(), into);
        return product;
    }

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

    private bool IsNegligible(Vec residual, Vec point) =>
        point.IsFinite && residual.IsWithin(rounding + (Tolerance * (1 + point.Norm())));

    // AᵀΔλ.
    private Vec TransposeTimes(Vec change, int dimension)
    {
        var sum = Vec.Allocate(dimension, out var into);
        into.Clear();
        for (var r = 0; r < rows.Length; r++)
        {
            Kernels.AddScaled(into, change[r], rows[r].AsSpan(), into);
        }

        return sum;
    }

    // Solves (ADAᵀ + Ridge·I)Δλ = Ap − b, where the diagonal D is W² inside the box and 0 outside.
    private Vec NewtonStep(Vec diagonal, Vec residual)
    {
        double[] UpToDiagonal(int r)
        {
            var weighted = Times(rows[r], diagonal).AsSpan();
            var entries = new double[r + 1];
            for (var s = 0; s < r; s++)
            {
                entries[s] = CholeskyFactor.Dot(weighted[..shared], rows[s].AsSpan());
            }

            entries[r] = CholeskyFactor.Dot(weighted, rows[r].AsSpan()) + Ridge;
            return entries;
        }

        return CholeskyFactor.Empty.Extended(Enumerable.Range(0, rows.Length).Select(UpToDiagonal)).Solve(residual.AsSpan());
    }
}
