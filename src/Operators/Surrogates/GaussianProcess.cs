using MathNet.Numerics.Statistics;

namespace Spsa.Rx;

/// <summary>The posterior of the warped objective, given some observations and sizes (Rasmussen and Williams, 2006).</summary>
internal sealed class GaussianProcess
{
    // Added to each variance, as a share of it, so that points may all but coincide.
    private static readonly double Jitter = Knob.Of("Jitter", 1e-12);

    // A value is wild beyond so many standard deviations of what the others predict. An exponential tail gets there one time in 400.
    private static readonly double Wild = Knob.Of("Wild", 5);

    private readonly double[] values;
    private readonly double[] seeds;
    private readonly double[] heights;
    private readonly double[] shares;
    private readonly double[] excesses;
    private double[] weights;
    private readonly double[] jitters;
    private readonly CholeskyFactor factor;
    private readonly Covariance withPending;
    private readonly CholeskyFactor factorWithPending;

    private GaussianProcess(Site[] data, Covariance covariance, double[] seeds, Warp warp)
    {
        (Data, this.seeds, Warp) = (data, seeds, warp with { Shift = covariance.Sizes[Term.Shift] });
        Covariance = withPending = covariance;
        Replicates = data.Max(one => one.Count);
        shares = Array.ConvertAll(data, one => (double)Replicates / one.Count);
        values = Array.ConvertAll(data, one => Warp.Apply(one.Value));
        var fitted = Array.ConvertAll(data, one => Warp.Apply(one.Fitted));
        Floor = fitted.Where((_, i) => !data[i].IsWild).DefaultIfEmpty().Min();
        heights = [.. data.Select((one, i) => Math.Max(Math.Max(fitted[i], Knob.Of("LooHeight", 1) > 0 ? Warp.Apply(one.Expected) : -1e9) - Floor, 0))];
        excesses = [.. data.Select((one, i) => one.IsWild ? Knob.Of("ExcessK", 4) * Math.Pow(values[i] - Warp.Apply(one.Value - one.Excess), 2) : 0)];
        jitters = [.. covariance.Points.Select(point => Jitter * Covariance.At(point))];
        factor = factorWithPending = CholeskyFactor.Empty.Extended(covariance.Points.Select((point, i) =>
        {
            var row = Covariance.Row(point, i + 1, seeds, shares[i]);
            row[i] += NoiseOf(i) + excesses[i] + jitters[i];
            return row;
        }));
        weights = factor.Solve(values);
    }

    private GaussianProcess(GaussianProcess known, Vec[] pending)
    {
        (Data, Warp, Covariance, Floor) = (known.Data, known.Warp, known.Covariance, known.Floor);
        (values, seeds, heights, excesses) = (known.values, known.seeds, known.heights, known.excesses);
        (Replicates, shares) = (known.Replicates, known.shares);
        (weights, jitters, factor) = (known.weights, known.jitters, known.factor);
        var before = known.withPending.Points.Count;
        withPending = Covariance.With([.. known.withPending.Points, .. pending]);
        factorWithPending = known.factorWithPending.Extended(pending.Select((point, k) =>
        {
            var row = withPending.Row(point, before + k + 1);
            row[before + k] += OwnVariance(Mean(point)) + (Jitter * row[before + k]);
            return row;
        }));
    }

    public Site[] Data { get; }

    public Warp Warp { get; }

    /// <summary>The most evaluations at a site. The sizes of the noise are those of the mean of so many.</summary>
    public int Replicates { get; }

    public Covariance Covariance { get; }

    /// <summary>The least fitted value.</summary>
    public double Floor { get; }

    /// <summary>The standard deviation of a value near the floor, among others on its seed.</summary>
    public double Noise => Math.Sqrt(OwnVariance(Floor));

    /// <summary>The same on a seed of its own.</summary>
    public double Scatter => Math.Sqrt(NoiseVariance(0) + Covariance.Variance(Term.SeedPath) + Covariance.Variance(Term.SeedOffset));

    /// <summary>The model of some sites, after so many rounds of learning from these sizes on.</summary>
    public static GaussianProcess Fit(Site[] data, Region region, Hyperparameters sizes, int steps, bool robust)
    {
        var numbers = new Dictionary<Seed, int>();
        double NumberOf(Site site, int place) => site.Seed is { } seed && !numbers.TryAdd(seed, place) ? numbers[seed] : place;
        double[] seeds = [.. data.Select(NumberOf), -1, -1, -1];
        var (points, warp) = (Array.ConvertAll(data, site => region.Features(site.X)), Warp.For(data.Select(site => site.Value)));
        robust &= 2 * data.DistinctBy(site => site.Value).Count() > data.Length;
        GaussianProcess Model(Site[] judged, Hyperparameters learnt) => new(judged, new(points, region.Layout, learnt), seeds, warp);
        return Enumerable.Range(0, steps).Aggregate(Model(data, sizes), (model, _) => model.Learn(robust) is var next ? Model(next.Data, next.Sizes) : model).OfMean();
    }

    /// <summary>The same model, as sure as it will be when these points have values too (Ginsbourger and others, 2010).</summary>
    public GaussianProcess Expecting(Vec[] pending) => pending.Length == 0 ? this : new(this, pending);

    public double Mean(Vec point) => CholeskyFactor.Dot(weights, Covariance.Row(point, Data.Length));

    /// <summary>The shape of the mean at a point.</summary>
    public LocalQuadratic ShapeAt(Vec point) => Covariance.Derivatives(point, weights);

    /// <summary>The variance that a new value has about the objective, where that is at this level, leaving out a seed's offset.</summary>
    public double OwnVariance(double level) => NoiseVariance(Math.Max(level - Floor, 0)) + (Knob.Of("PathK", 0.3) * Covariance.Variance(Term.SeedPath));

    public Belief At(Vec point)
    {
        var count = factorWithPending.Count;
        var row = withPending.Row(point, count);
        var mean = CholeskyFactor.Dot(weights, row);
        factorWithPending.Whiten(row.AsSpan(0, count));
        var explained = new ArraySegment<double>(row, 0, count);
        return new(mean, Math.Sqrt(Math.Max(Covariance.At(point) - CholeskyFactor.Dot(explained, explained), 0)), explained);
    }

    /// <summary>The mean and the standard deviation of the value at one point less that at another.</summary>
    public (double Mean, double Sd) Difference(Vec point, Vec other)
    {
        var (one, two) = (At(point), At(other));
        var between = Covariance.With([other]).Row(point, 1)[0] - CholeskyFactor.Dot(one.Explained, two.Explained);
        return (one.Mean - two.Mean, Math.Sqrt(Math.Max((one.Sd * one.Sd) + (two.Sd * two.Sd) - (2 * between), 0)));
    }

    /// <summary>One round of learning: the sizes a step further up their posterior, and each value judged by the others.</summary>
    private (Site[] Data, Hyperparameters Sizes) Learn(bool robust)
    {
        var inverse = factor.Inverse();
        var data = Rejudged([.. inverse.Select((row, i) => row[i])], robust);
        return (data, Covariance.Sizes.After(Gradient(inverse)));
    }

    // The warp makes the fit follow a geometric mean. Fisher's scoring of the values' own residuals brings it back to their mean
    // (Wedderburn, 1974). It changes nothing where the noise is slight.
    private GaussianProcess OfMean()
    {
        var responses = values.ToArray();
        for (var step = 0; step < Knob.Of("Scoring", 3); step++)
        {
            for (var i = 0; i < responses.Length; i++)
            {
                var fitted = responses[i] - (weights[i] * (NoiseOf(i) + excesses[i] + jitters[i]));
                var ratio = Math.Min((values[i] - fitted) * Warp.Unit, Knob.Of("RatioCap", 2));
                responses[i] = Data[i].IsWild || Math.Abs(ratio) < 1e-3 ? values[i] : fitted + ((Math.Exp(ratio) - 1) / Warp.Unit);
            }

            weights = factor.Solve(responses);
        }

        return this;
    }

    private double NoiseOf(int site) => shares[site] * NoiseVariance(heights[site]);

    private double NoiseVariance(double height) =>
        Covariance.Variance(Term.Noise) + (Covariance.Variance(Term.RelativeNoise) * height * height);

    // A heavy-tailed likelihood, by reweighting: a wild value counts as one whose noise is as large as its error.
    private Site[] Rejudged(double[] precisions, bool robust)
    {
        var errors = weights.Select((weight, i) => weight / precisions[i]).ToArray();
        var scores = errors.Select((error, i) => error / Math.Sqrt(Math.Max((1 / precisions[i]) - excesses[i], NoiseOf(i)))).ToArray();

        // Many wild values make the noise look large, but not the median score (Hampel, 1974).
        var centre = scores.Median();
        var usual = Math.Clamp(scores.Select(score => Math.Abs(score - centre)).Median() / 0.6745, Knob.Of("UsualMin", 0.3), 1e100);
        return [.. Data.Select((one, i) =>
        {
            var fitted = Warp.Undo(values[i] - (weights[i] * (NoiseOf(i) + excesses[i] + jitters[i])));
            var wild = robust && Math.Abs(scores[i] - centre) > Wild * usual && !IsBorneOut(i, errors[i]);
            return one with { Fitted = fitted, Expected = Warp.Undo(values[i] - errors[i]), Excess = wild ? one.Value - Warp.Undo(values[i] - errors[i]) : 0 };
        })];
    }

    // A value that its twin, or its two nearest neighbours, come close to shows that it is the model that is wrong.
    private bool IsBorneOut(int site, double error)
    {
        var points = Covariance.Points;
        var nearest = Enumerable.Range(0, Data.Length).Where(k => k != site).OrderBy(k => (points[k] - points[site]).Norm()).Take(2).ToList();
        bool Agrees(int k) => (values[site] - values[k]) / error < 0.5;
        return nearest.Count > 0 && (Data[nearest[0]].X == Data[site].X ? Agrees(nearest[0]) : nearest.TrueForAll(Agrees));
    }

    // Of minus the log likelihood: ½ tr((K⁻¹ − ααᵀ) ∂K), and for the warp's shift αᵀ∂y less the change of its Jacobian.
    private double[] Gradient(double[][] inverse)
    {
        for (var i = 0; i < Data.Length; i++)
        {
            Kernels.AddScaled(inverse[i], -weights[i], weights, inverse[i].AsSpan(0, i + 1));
            inverse[i][i] /= 2;
        }

        const double Step = 1e-3;
        var (gradient, shifted) = (Covariance.Gradient(inverse, seeds, shares), Warp with { Shift = Warp.Shift * Math.Exp(Step) });
        foreach (var (i, one) in Data.Index())
        {
            gradient[(int)Term.Noise] += 2 * inverse[i][i] * shares[i] * Covariance.Variance(Term.Noise);
            gradient[(int)Term.RelativeNoise] += 2 * inverse[i][i] * shares[i] * Covariance.Variance(Term.RelativeNoise) * heights[i] * heights[i];
            var jacobian = Math.Log(shifted.Slope(one.Value) / Warp.Slope(one.Value));
            gradient[(int)Term.Shift] += one.IsWild ? 0 : ((weights[i] * (shifted.Apply(one.Value) - values[i])) - jacobian) / Step;
        }

        return gradient;
    }
}

/// <summary>The posterior at a point. The inner product of two points' <paramref name="Explained"/> is what the data took off their covariance.</summary>
internal readonly record struct Belief(double Mean, double Sd, ArraySegment<double> Explained);
