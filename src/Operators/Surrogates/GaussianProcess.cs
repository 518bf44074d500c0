namespace Spsa.Rx;

/// <summary>The posterior of the warped objective, given some sites and sizes (Rasmussen and Williams, 2006).</summary>
internal sealed partial record GaussianProcess
{
    // Added to each variance, as a share of it, so that points may all but coincide.
    private const double Jitter = 1e-12;

    // The share of a seed's own path that a new value on it does not have in common with those before.
    private const double UnsharedPath = 0.3;

    private readonly double[] values;
    private readonly double[] heights;
    private readonly double[] shares;
    private readonly double[] excesses;
    private readonly CholeskyFactor factor;

    private GaussianProcess(Site[] data, Covariance covariance, Warp warp)
    {
        (Data, Covariance) = (data, covariance);
        Warp = warp with { Shift = covariance.Sizes[Term.Shift] };
        Replicates = data.Max(site => site.Count);
        Floor = Warp.Apply(data.Where(site => !site.IsWild).DefaultIfEmpty(data[0]).Min(site => site.Fitted));
        values = Array.ConvertAll(data, site => Warp.Apply(site.Value));
        shares = Array.ConvertAll(data, site => (double)Replicates / site.Count);

        // A low value must not vouch for its own small noise, so what the others expected there counts too.
        heights = Array.ConvertAll(data, site => Math.Max(Warp.Apply(Math.Max(site.Fitted, site.Expected)) - Floor, 0));

        // A heavy-tailed likelihood, by reweighting: a wild value counts as one whose noise is twice its error.
        excesses = [.. data.Select((site, i) => site.IsWild ? Math.Pow(2 * (values[i] - Warp.Apply(site.Expected)), 2) : 0)];
        Nuggets = [.. covariance.Points.Select((point, i) => NoiseOf(i) + excesses[i] + (Jitter * covariance.At(point)))];
        factor = CholeskyFactor.Empty.Extended(covariance.Points.Select((point, i) =>
        {
            var row = covariance.Row(point, i + 1, covariance.Sharing.Between[i]);
            row[i] += Nuggets[i];
            return row;
        }));
        Weights = factor.Solve(values);
        Informed = (covariance, factor);
    }

    public Site[] Data { get; }

    public Warp Warp { get; }

    public Covariance Covariance { get; }

    /// <summary>The most evaluations at a site. The sizes of the noise are those of the mean of so many.</summary>
    public int Replicates { get; }

    /// <summary>The least fitted value.</summary>
    public double Floor { get; }

    /// <summary>The standard deviation of a value near the floor, among others on its seed.</summary>
    public double Noise => Math.Sqrt(OwnVariance(Floor));

    /// <summary>The same on a seed of its own.</summary>
    public double Scatter =>
        Math.Sqrt(NoiseVariance(0) + Covariance.Variance(Term.SeedPath) + Covariance.Variance(Term.SeedOffset));

    /// <summary>For each site, the variance that it shares with no other.</summary>
    private double[] Nuggets { get; }

    /// <summary>K⁻¹y.</summary>
    private double[] Weights { get; init; }

    /// <summary>The points that lessen the doubt: the sites, and then those whose values have yet to come.</summary>
    private (Covariance Covariance, CholeskyFactor Factor) Informed { get; init; }

    /// <summary>The same model, as sure as it will be when these points have values too (Ginsbourger and others, 2010).</summary>
    public GaussianProcess Expecting(Vec[] pending)
    {
        if (pending.Length == 0)
        {
            return this;
        }

        var (known, all) = (Informed.Factor.Count, Covariance.With([.. Informed.Covariance.Points, .. pending], Data.Length));
        var rows = pending.Select((point, k) =>
        {
            var row = all.Row(point, known + k + 1);
            row[known + k] += OwnVariance(Mean(point)) + (Jitter * row[known + k]);
            return row;
        });
        return this with { Informed = (all, Informed.Factor.Extended(rows)) };
    }

    /// <summary>How far from a point the sites have moved one coordinate.</summary>
    public double Tried(Vec at, int coordinate) => Data.Max(site => Math.Abs(site.X[coordinate] - at[coordinate]));

    public double Mean(Vec point) => CholeskyFactor.Dot(Weights, Covariance.Row(point, Data.Length));

    /// <summary>The shape of the mean at a point.</summary>
    public LocalQuadratic ShapeAt(Vec point) => Covariance.Derivatives(point, Weights);

    /// <summary>The variance of a new value where the objective is at this level, leaving out what its seed shares.</summary>
    public double OwnVariance(double level) =>
        NoiseVariance(Math.Max(level - Floor, 0)) + (UnsharedPath * Covariance.Variance(Term.SeedPath));

    public Belief At(Vec point)
    {
        var row = Informed.Covariance.Row(point, Informed.Factor.Count);
        var mean = CholeskyFactor.Dot(Weights, row);
        var explained = new ArraySegment<double>(row, 0, Informed.Factor.Count);
        Informed.Factor.Whiten(explained);
        var variance = Covariance.At(point) - CholeskyFactor.Dot(explained, explained);
        return new(mean, Math.Sqrt(Math.Max(variance, 0)), explained);
    }

    /// <summary>The mean and the standard deviation of the value at one point less that at another.</summary>
    public (double Mean, double Sd) Difference(Vec point, Vec other)
    {
        var (one, two) = (At(point), At(other));
        var between = Covariance.With([other]).Row(point, 1)[0] - CholeskyFactor.Dot(one.Explained, two.Explained);
        var variance = (one.Sd * one.Sd) + (two.Sd * two.Sd) - (2 * between);
        return (one.Mean - two.Mean, Math.Sqrt(Math.Max(variance, 0)));
    }

    private double NoiseOf(int site) => shares[site] * NoiseVariance(heights[site]);

    private double NoiseVariance(double height) =>
        Covariance.Variance(Term.Noise) + (Covariance.Variance(Term.RelativeNoise) * height * height);
}

/// <summary>The posterior at a point.</summary>
/// <param name="Mean">Its mean.</param>
/// <param name="Sd">Its standard deviation.</param>
/// <param name="Explained">Its inner product with another point's is what the data took off their covariance.</param>
internal readonly record struct Belief(double Mean, double Sd, ArraySegment<double> Explained);
