using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>The sides on which a value may be taken for wild.</summary>
internal enum Sides
{
    None,
    High,
    Both,
}

internal sealed partial record GaussianProcess
{
    /// <summary>The steps of learning that take the sizes from their prior to their posterior.</summary>
    public const int StepsFromPrior = 20;

    // A value is wild so many standard deviations from what the others predict. An exponential tail is, one time in 400.
    private const double Wild = 5;

    // The scores' usual size is never taken for less than this share of what the model expects.
    private const double LeastUsual = 0.3;

    // The passes that bring the fit back to the mean, and the largest logarithm of a value over its fit that counts in full.
    private const int ScoringPasses = 3;
    private const double LargestLogRatio = 2;

    /// <summary>The model of some sites, after so many steps of learning from these sizes on.</summary>
    public static GaussianProcess Fit(Site[] data, Region region, Hyperparameters sizes, int steps, Sides wild)
    {
        // Each instance's level was itself fitted to the last model, so only differences within one are evidence.
        var sharing = Sharing.Of(data);
        sizes = sharing.OfObjective > 0 ? sizes.AtLeast(Term.SeedOffset, least: 0) : sizes;
        var points = Array.ConvertAll(data, site => region.Features(site.X));
        var warp = Warp.For(data.Select(site => site.Value));

        // Among values that often tie, such as wins and losses, the rarer is no surprise.
        wild = 2 * data.DistinctBy(site => site.Value).Count() > data.Length ? wild : Sides.None;
        var model = new GaussianProcess(data, new(points, region.Layout, sizes, sharing, data.Length), warp);
        for (var step = 0; step < steps; step++)
        {
            var inverse = model.factor.Inverse();
            var judged = model.Judged([.. inverse.Select((row, i) => row[i])], wild);
            sizes = sizes.After(model.Gradient(inverse));
            model = new(judged, new(points, region.Layout, sizes, sharing, data.Length), warp);
        }

        return model.OfMean();
    }

    // Each site against what the others predict for it, whose variance is 1 over its precision.
    private Site[] Judged(double[] precisions, Sides wild)
    {
        var errors = Vec.Generate(Data.Length, i => Weights[i] / precisions[i]);
        var variances = Vec.Generate(Data.Length, i => Math.Max((1 / precisions[i]) - excesses[i], NoiseOf(i)));
        var scores = errors.Map(variances, (error, variance) => error / Math.Sqrt(variance));

        // Many wild values make the noise look large, but leave the median deviation alone (Hampel, 1974).
        var centre = scores.Median();
        var usual = Math.Max(scores.Select(score => Math.Abs(score - centre)).Median() / 0.6745, LeastUsual);
        bool IsFar(double score) => wild != Sides.None && (wild == Sides.Both ? Math.Abs(score) : score) > Wild * usual;
        return [.. Data.Select((site, i) => site with
        {
            Fitted = Warp.Undo(values[i] - (Weights[i] * Nuggets[i])),
            Expected = Warp.Undo(values[i] - errors[i]),
            IsWild = IsFar(scores[i] - centre) && !IsBorneOut(i, errors[i]),
        })];
    }

    // A value that its twin, or its two nearest neighbours, come close to shows that it is the model that is wrong.
    private bool IsBorneOut(int site, double error)
    {
        var others = Enumerable.Range(0, Data.Length).Where(k => k != site);
        var nearest = others.OrderBy(k => (Covariance.Points[k] - Covariance.Points[site]).Norm()).Take(2).ToList();
        bool Agrees(int k) => (values[site] - values[k]) / error < 0.5;
        return nearest.Count > 0 && (Data[nearest[0]].X == Data[site].X ? Agrees(nearest[0]) : nearest.TrueForAll(Agrees));
    }

    // Of minus the log likelihood: ½ tr((K⁻¹ − ααᵀ) ∂K), and for the warp's shift αᵀ∂y less the change of its Jacobian.
    private double[] Gradient(double[][] inverse)
    {
        for (var i = 0; i < Data.Length; i++)
        {
            Kernels.AddScaled(inverse[i], -Weights[i], Weights, inverse[i].AsSpan(0, i + 1));
            inverse[i][i] /= 2;
        }

        const double Step = 1e-3;
        var gradient = Covariance.Gradient(inverse);
        var shifted = Warp with { Shift = Warp.Shift * Math.Exp(Step) };
        foreach (var (i, site) in Data.Index())
        {
            var onDiagonal = 2 * inverse[i][i] * shares[i];
            gradient[(int)Term.Noise] += onDiagonal * Covariance.Variance(Term.Noise);
            gradient[(int)Term.RelativeNoise] += onDiagonal * Covariance.Variance(Term.RelativeNoise) * heights[i] * heights[i];

            var misfit = Weights[i] * (shifted.Apply(site.Value) - values[i]);
            var jacobian = Math.Log(shifted.Slope(site.Value) / Warp.Slope(site.Value));
            gradient[(int)Term.Shift] += site.IsWild ? 0 : (misfit - jacobian) / Step;
        }

        return gradient;
    }

    // The warp makes the fit follow a geometric mean. Fisher's scoring of the values' own residuals brings it back to their
    // mean (Wedderburn, 1974). It changes nothing where the noise is slight.
    private GaussianProcess OfMean()
    {
        var (responses, weights) = (values.ToArray(), Weights);
        for (var pass = 0; pass < ScoringPasses; pass++)
        {
            for (var i = 0; i < responses.Length; i++)
            {
                var fitted = responses[i] - (weights[i] * Nuggets[i]);
                var logRatio = Math.Min((values[i] - fitted) * Warp.Unit, LargestLogRatio);
                responses[i] = Data[i].IsWild ? values[i] : fitted + (Warp.ExpLess1(logRatio) / Warp.Unit);
            }

            weights = factor.Solve(responses);
        }

        return this with { Weights = weights };
    }
}
