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

    // A row is solved by itself if the coordinates that it shares with others have less than this part of its weight.
    private const double Uncoupled = 1e-5;

    // The line search ends when its function has fallen to this share, or its bracket is this narrow beside its length.
    private const double EnoughFall = 1e-3;
    private const double NarrowestBracket = 1e-15;

    // It gives up after this many tries, or at this length.
    private const int MostTries = 200;
    private const double Longest = 1e30;

    public bool Involve(int coordinate) => Array.Exists(rows, row => row[coordinate] != 0);

    /// <summary>
    /// The solution that is nearest when each coordinate is measured in its weight, or null if there is none.
    /// A weight of 0 holds it still.
    /// </summary>
    /// <remarks>It may take many steps to see that there is none, so a caller who often asks in vain can allow fewer.</remarks>
    public Vec? Nearest(Vec u, Vec weights, Box box, int? mostSteps = null)
    {
        mostSteps ??= 50 + (5 * rows.Length);
        var squares = weights.Map(weight => weight * weight);

        // u − W²Aᵀλ, from λ = 0.
        var unclamped = u;
        (Vec Inside, Func<Vec, Vec> Solve)? newton = null;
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
            newton = newton?.Inside == inside ? newton : (inside, Factored(Times(inside, squares)));
            var change = newton.Value.Solve(residual);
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

    // The solver of (ADAᵀ + Ridge·I)Δλ = Ap − b, where the diagonal D is W² inside the box and 0 outside.
    // Rows that hardly affect the others are left out of the factor, and the next step makes up for that.
    private Func<Vec, Vec> Factored(Vec diagonal)
    {
        var weighted = Array.ConvertAll(rows, row => Times(row, diagonal));
        double Shared(int r, int s) => CholeskyFactor.Dot(weighted[r].AsSpan()[..shared], rows[s].AsSpan());
        var own = Vec.Generate(rows.Length, r => CholeskyFactor.Dot(weighted[r].AsSpan(), rows[r].AsSpan()) + Ridge);
        int[] coupled = [.. Enumerable.Range(0, rows.Length).Where(r => Shared(r, r) > Uncoupled * own[r])];
        double[] UpToDiagonal(int r, int place)
        {
            var entries = new double[place + 1];
            for (var j = 0; j < place; j++)
            {
                entries[j] = Shared(r, coupled[j]);
            }

            entries[place] = own[r];
            return entries;
        }

        var factor = CholeskyFactor.Empty.Extended(coupled.Select(UpToDiagonal));
        return residual =>
        {
            var together = factor.Solve(Array.ConvertAll(coupled, r => residual[r]));
            double Change(int r) => Array.BinarySearch(coupled, r) is >= 0 and var j ? together[j] : residual[r] / own[r];
            return Vec.Generate(rows.Length, Change);
        };
    }
}
