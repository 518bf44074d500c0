namespace Spsa.Rx;

/// <summary>Newton's step on a model within a box, by an active set: a variable that meets a bound stays there.</summary>
/// <remarks>The others are solved for again. The next update frees any whose slope points inwards.</remarks>
internal static class BoundedNewtonStep
{
    // As shares of the diagonal. The least damping holds the iterate still along a direction in which the model is flat.
    private const double LeastDamping = 1e-7;
    private const double DampingGrowth = 4;
    private const double MostDamping = 1e30;

    // Damping beyond this shows a saddle or a peak. A slope of this share of the box is added, so that the iterate leaves it.
    private const double SaddleDamping = 1e-3;
    private const double Tilt = 1e-6;

    public static Vec Within(Box box, QuadraticModel model)
    {
        var x = box.Nearest(model.At.X);
        var slope = model.SlopeAt(x);
        var room = box.Max - box.Min;
        var diagonal = Vec.Generate(x.Length, i => Math.Abs(model.Hessian[i, i]) + (Math.Abs(slope[i]) / room[i]));
        bool IsHeld(int i) => slope[i] > 0 ? x[i] == box.Min[i] : slope[i] < 0 && x[i] == box.Max[i];
        var free = Enumerable.Range(0, x.Length).Where(i => room[i] > 0 && diagonal[i] > 0 && !IsHeld(i)).ToList();
        while (free.Count > 0 && Direction(model.Hessian, slope, diagonal, room, free) is { IsFinite: true } step)
        {
            var (from, ends) = (x, Vec.Generate(x.Length, i => step[i] > 0 ? box.Max[i] : box.Min[i]));
            double ShareToBound(int i) => step[i] == 0 ? double.PositiveInfinity : (ends[i] - from[i]) / step[i];
            var first = free.MinBy(ShareToBound);
            if (ShareToBound(first) >= 1)
            {
                return box.Nearest(x + step);
            }

            x = box.Nearest(x.AddScaled(ShareToBound(first), step)).With(first, ends[first]);
            slope = model.SlopeAt(x);
            free.Remove(first);
        }

        return x;
    }

    // −(H + μD)⁻¹g in the free variables, with the first μ that makes the matrix positive definite (Marquardt, 1963).
    private static Vec? Direction(SymmetricMatrix hessian, Vec slope, Vec diagonal, Vec room, List<int> free)
    {
        for (var damping = LeastDamping; damping < MostDamping; damping *= DampingGrowth)
        {
            if (Factor(hessian, damping * diagonal, free) is { } factor)
            {
                var tilt = damping > SaddleDamping ? Tilt : 0;
                var solved = free.Select(i => (tilt * diagonal[i] * room[i] / (i + 1)) - slope[i]).ToArray();
                Solve(factor, solved);
                var step = new double[slope.Length];
                for (var k = 0; k < free.Count; k++)
                {
                    step[free[k]] = solved[k];
                }

                return step;
            }
        }

        return null;
    }

    // Cholesky's L, row by row, or null if there is none. CholeskyFactor would mend a bad pivot, and not report it.
    private static double[]? Factor(SymmetricMatrix hessian, Vec damping, List<int> free)
    {
        var factor = new double[SymmetricMatrix.EntriesOf(free.Count)];
        for (var i = 0; i < free.Count; i++)
        {
            var row = Row(factor, i);
            var entries = hessian.Lower.AsSpan()[SymmetricMatrix.EntriesOf(free[i])..];
            for (var j = 0; j < i; j++)
            {
                var above = Row(factor, j);
                row[j] = (entries[free[j]] - CholeskyFactor.Dot(row[..j], above)) / above[j];
            }

            var pivot = entries[free[i]] + damping[free[i]] - CholeskyFactor.Dot(row[..i], row);
            if (!(pivot > 0))
            {
                return null;
            }

            row[i] = Math.Sqrt(pivot);
        }

        return factor;
    }

    // b ← (LLᵀ)⁻¹b.
    private static void Solve(double[] factor, Span<double> b)
    {
        for (var i = 0; i < b.Length; i++)
        {
            var row = Row(factor, i);
            b[i] = (b[i] - CholeskyFactor.Dot(b[..i], row)) / row[i];
        }

        for (var i = b.Length - 1; i >= 0; i--)
        {
            var row = Row(factor, i);
            b[i] /= row[i];
            for (var j = 0; j < i; j++)
            {
                b[j] -= b[i] * row[j];
            }
        }
    }

    private static Span<double> Row(double[] factor, int i) => factor.AsSpan(SymmetricMatrix.EntriesOf(i), i + 1);
}
