using MathNet.Numerics;

namespace Spsa.Rx;

/// <summary>
/// Where evaluations fail: a logistic regression on the features and their squared length, so a plane or a sphere.
/// </summary>
/// <remarks>How sharp it is, and whether failures only come at random, is decided by the evidence (MacKay, 1992).</remarks>
internal sealed record FailureModel(Vec Weights, CholeskyFactor Precision, double Evidence)
{
    private const int NewtonSteps = 30;

    // How far a wall is expected to curve, against its slope.
    private const double Bend = 0.2;

    // The prior's standard deviation for each weight. The first stands for no wall.
    private static readonly double[] Sharpness = [1e-3, 3, 20, 150];

    /// <summary>The wall, or null if the failures are as well explained by chance.</summary>
    public static FailureModel? Fit(IReadOnlyList<(Vec Features, bool Failed)> data)
    {
        if (data.All(one => one.Failed == data[0].Failed))
        {
            return null;
        }

        (Vec X, double Y)[] rows = [.. data.Select(one => (Expand(one.Features), one.Failed ? 1.0 : 0))];
        var fits = new List<FailureModel>();
        foreach (var sharpness in Sharpness)
        {
            fits.Add(Fit(rows, sharpness, fits.Count == 0 ? Vec.Repeat(0, rows[0].X.Length) : fits[^1].Weights));
            if (fits is [_, .., var before, var last] && last.Evidence < before.Evidence)
            {
                break;
            }
        }

        var best = fits.MaxBy(fit => fit.Evidence)!;
        return best.Evidence > fits[0].Evidence ? best : null;
    }

    /// <summary>The log odds of failing.</summary>
    public double Logit(Vec features) => Weights.Dot(Expand(features));

    /// <summary>The chance of failing, allowing for the doubt about the weights.</summary>
    public double Chance(Vec features)
    {
        var x = Expand(features);
        var variance = x.Dot(Precision.Solve(x.AsSpan()));
        return SpecialFunctions.Logistic(Weights.Dot(x) / Math.Sqrt(1 + (Math.PI * variance / 8)));
    }

    /// <summary>The gradient of <see cref="Logit"/>.</summary>
    public Vec Slope(Vec features) => Weights[2..].AddScaled(2 * Weights[1] * Bend / features.Length, features);

    private static Vec Expand(Vec features) => [1, Bend * features.Dot(features) / features.Length, .. features];

    private static FailureModel Fit((Vec X, double Y)[] rows, double sharpness, Vec weights)
    {
        var precisions = Vec.Generate(weights.Length, j => j == 0 ? 1 / (9 + (sharpness * sharpness)) : Math.Pow(sharpness, -2));
        double Loss(Vec w) =>
            (w.Map(v => v * v).Dot(precisions) / 2) + rows.Sum(row => SoftPlus((1 - (2 * row.Y)) * w.Dot(row.X)));
        for (var step = 0; ; step++)
        {
            var (gradient, hessian) = Derivatives(rows, weights, precisions);
            var factor = CholeskyFactor.Empty.Extended(hessian);
            var (newton, loss) = (Vec.Of(factor.Solve(gradient)), Loss(weights));
            if (!(newton.Dot(gradient) > 1e-3) || step == NewtonSteps)
            {
                return new(weights, factor, -loss + ((precisions.Sum(Math.Log) - factor.LogDeterminant) / 2));
            }

            var from = weights;
            var halvings = Enumerable.Range(0, NewtonSteps).Select(k => from.AddScaled(-Math.Pow(0.5, k), newton));
            weights = halvings.FirstOrDefault(w => Loss(w) < loss, from);
        }
    }

    private static (double[] Gradient, double[][] Hessian) Derivatives((Vec X, double Y)[] rows, Vec weights, Vec precisions)
    {
        var gradient = weights.Map(precisions, (w, precision) => w * precision).ToArray();
        double[][] hessian = [.. precisions.Select((precision, j) => (precision * Coordinates.Unit(j + 1, j)).ToArray())];
        foreach (var (x, y) in rows)
        {
            var chance = SpecialFunctions.Logistic(weights.Dot(x));
            Kernels.AddScaled(gradient, chance - y, x.AsSpan(), gradient);
            for (var j = 0; j < hessian.Length; j++)
            {
                Kernels.AddScaled(hessian[j], chance * (1 - chance) * x[j], x.AsSpan(), hessian[j]);
            }
        }

        return (gradient, hessian);
    }

    private static double SoftPlus(double x) => Math.Max(x, 0) + Math.Log(1 + Math.Exp(-Math.Abs(x)));
}
