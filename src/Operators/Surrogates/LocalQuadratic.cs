using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx;

/// <summary>A function's gradient, and its curvature along each principal direction, by central differences.</summary>
internal sealed record LocalQuadratic(Vec Gradient, Vec Curvatures, Vec[] Directions)
{
    /// <param name="f">The function.</param>
    /// <param name="at">The point.</param>
    /// <param name="rank">How many of its first coordinates vary.</param>
    /// <param name="step">The step of the differences.</param>
    public static LocalQuadratic Of(Func<Vec, double> f, Vec at, int rank, double step)
    {
        Vec[] steps = [.. Enumerable.Range(0, rank).Select(j => Vec.Generate(at.Length, k => k == j ? step : 0))];
        var (centre, above, below) = (f(at), Array.ConvertAll(steps, s => f(at + s)), Array.ConvertAll(steps, s => f(at - s)));
        var hessian = Matrix<double>.Build.Dense(rank, rank);
        for (var i = 0; i < rank; i++)
        {
            hessian[i, i] = (above[i] + below[i] - (2 * centre)) / (step * step);
            for (var j = 0; j < i; j++)
            {
                var along = (f(at + steps[i] + steps[j]) + f(at - steps[i] - steps[j]) - (2 * centre)) / (step * step);
                hessian[i, j] = hessian[j, i] = (along - hessian[i, i] - hessian[j, j]) / 2;
            }
        }

        var gradient = Vec.Generate(rank, j => (above[j] - below[j]) / (2 * step));
        if (rank == 0 || !hessian.ForAll(double.IsFinite))
        {
            return new(Vec.Repeat(0, rank), Vec.Repeat(0, rank), [.. steps.Select(s => s[..rank] / step)]);
        }

        var eigen = hessian.Evd(Symmetricity.Symmetric);
        return new(gradient, [.. eigen.EigenValues.Select(value => value.Real)], [.. eigen.EigenVectors.EnumerateColumns().Select(Vec.FromMathNet)]);
    }

    /// <summary>The curvatures' sizes, none below a share of the largest.</summary>
    public Vec Steepness(double least) =>
        Curvatures.Select(Math.Abs).DefaultIfEmpty().Max() is var most ? Curvatures.Map(one => Math.Max(Math.Abs(one), (least * most) + 1e-100)) : default;
}
