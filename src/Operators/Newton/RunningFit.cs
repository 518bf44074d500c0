using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>One agent's slope and curvature: the newest if values repeat, and otherwise a mean that favours the newer.</summary>
/// <remarks>
/// The slope so far is carried to each new centre by the curvature, so the mean holds while the iterate moves. A slope that
/// differs from that by more than chance takes the mean's place.
/// </remarks>
internal sealed record RunningFit
{
    // In standard errors: a difference that chance hardly gives, and one that it seldom gives.
    private const double Significant = 5;
    private const double Unusual = 3;

    // The curvature still serves while it foresees the change of the slope to within this share.
    private const double CurvatureTolerance = 1e-3;

    // A batch's curvature is far from the whole's, so a surprise gives it no more than this weight.
    private const double MostCurvatureWeight = 0.5;

    // The scatter of the slopes is a mean over so many rounds.
    private const int ScatterMemory = 16;

    // A second difference has six times a value's variance.
    private const double SecondDifferenceVariance = 6;

    public RunningFit(Vec start)
    {
        var zeros = Vec.Repeat(0, start.Length);
        Centre = start;
        Matters = [.. start.Select(_ => false)];
        Slope = Scatter = SlopeVariance = CurvatureVariance = zeros;
        Hessian = MeanHessian = SymmetricMatrix.Zero(start.Length);
    }

    public Vec Centre { get; private init; }

    /// <summary>Whether each variable is seen to change the value. Until then its noise may be in the wrong units.</summary>
    public ImmutableArray<bool> Matters { get; private init; }

    /// <summary>The curvature in the variables that matter, with enough on its diagonal to outweigh its noise.</summary>
    public SymmetricMatrix Hessian { get; private init; }

    /// <summary>b = Hx − g.</summary>
    public Vec Linear => Hessian.Times(Centre) - Masked(Slope);

    /// <summary>How many rounds the slope is a mean of, in effect.</summary>
    public double Count { get; private init; }

    /// <summary>Whether the last slope showed that the curvature had changed.</summary>
    public bool Bends { get; private init; }

    /// <summary>Whether any slope has.</summary>
    public bool HasBent { get; private init; }

    public Forecast Forecast { get; private init; }

    private Vec Slope { get; init; }

    private SymmetricMatrix MeanHessian { get; init; }

    private double CurvatureCount { get; init; }

    private long Rounds { get; init; }

    /// <summary>The variance of one round's slope, as its two halves show it. It takes in that of batches.</summary>
    private Vec Scatter { get; init; }

    /// <summary>The variance that the values' own noise leaves in the mean slope.</summary>
    private Vec SlopeVariance { get; init; }

    /// <summary>The same for the diagonal of the mean curvature.</summary>
    private Vec CurvatureVariance { get; init; }

    public Vec Masked(Vec values) => Vec.Generate(values.Length, i => Matters[i] ? values[i] : 0);

    /// <summary>After a round. It measures the curvature too, if that is due or has changed.</summary>
    /// <param name="first">The round's differences.</param>
    /// <param name="second">The same in another group, if values do not repeat.</param>
    /// <param name="widths">The widths from which the radii come.</param>
    /// <param name="curvatureIsDue">Whether to measure the curvature in any case.</param>
    public RunningFit After(FiniteDifferences first, FiniteDifferences? second, ProbeWidths widths, bool curvatureIsDue)
    {
        var slope = second is null ? first.Slope : (first.Slope + second.Slope) / 2;
        var scatter = (slope - first.Slope).Map(Square);
        var noise = Math.Max(widths.Noise, first.Rounding);
        var leastVariance = first.Radii.Map(radius => Square(noise / radius) / 2);
        var variance = Scatter.Map(scatter, Math.Max).Map(leastVariance, Math.Max) + SlopeVariance;

        var move = first.Centre - Centre;
        var change = Hessian.Times(move);
        var surprise = slope - Slope - change;
        double Size(Vec slopes) => slopes.Map(first.Radii, (one, radius) => one * radius).Norm();
        var bends = Size(surprise) > (CurvatureTolerance * Size(change)) + (Unusual * Size(variance.Map(Math.Sqrt)));
        var weightOfNews = second is null ? 1 : WeightOf(surprise, variance);

        var curvatureWeight = second is null ? 1 : Math.Min(weightOfNews, MostCurvatureWeight);
        var curved = Rounds == 0 || bends || curvatureIsDue
            ? WithCurvature(first, widths, curvatureWeight, second is null ? 0 : widths.Noise)
            : this;
        var isNoisy = widths.Noise > first.Rounding;
        var weightByNoise = isNoisy ? WeightByNoise(SlopeVariance, scatter.Map(leastVariance, Math.Max)) : 0;
        var next = curved.WithSlope(slope, leastVariance, move, Math.Max(weightOfNews, weightByNoise)).Judged(widths);
        return next with
        {
            Centre = first.Centre,
            Rounds = Rounds + 1,
            Scatter = Blend(Scatter, scatter, 1.0 / Math.Min(Rounds + 1, ScatterMemory)),
            Bends = bends && Rounds > 0,
            HasBent = HasBent || (bends && Rounds > 0),
            Forecast = new(
                Size: Math.Abs(Slope.Dot(move)) + (Math.Abs(change.Dot(move)) / 2),
                Excess: surprise.Dot(move) / 2,
                Error: Math.Sqrt(variance.Dot(move.Map(Square))) / 2),
        };
    }

    private static double Square(double value) => value * value;

    private static Vec Blend(Vec old, Vec newest, double weight) => ((1 - weight) * old) + (weight * newest);

    private static Vec BlendedVariance(Vec old, Vec newest, double weight) =>
        (Square(1 - weight) * old) + (Square(weight) * newest);

    // Weights that rise with the round's number forget the first rounds as 1/n², for a third more variance.
    private static double Weight(double count, double least) => Math.Max(2 / (count + 2), least);

    private static double CountOf(double weight) => (2 / weight) - 1;

    private static double WeightOf(Vec surprise, Vec variance)
    {
        var meanSquare = surprise.Map(variance, (one, chance) => one == 0 ? 0 : Square(one) / chance).Average();
        return Math.Max(0, 1 - (Square(Significant) / meanSquare));
    }

    // Kalman's gain, in the variable where it is highest. A round at better radii outweighs many at poor ones.
    private double WeightByNoise(Vec old, Vec newest) =>
        Masked(old.Map(newest, (mean, one) => mean > 0 ? mean / (mean + one) : 0)).Max();

    private RunningFit WithCurvature(FiniteDifferences differences, ProbeWidths widths, double leastWeight, double noise)
    {
        var measured = differences.Hessian(bothSides: !widths.AreExact).Lower;
        var known = measured.Map(MeanHessian.Lower, (entry, old) => double.IsFinite(entry) ? entry : old);
        var variance = differences.Radii.Map(radius => SecondDifferenceVariance * Square(noise / radius / radius));
        var weight = Weight(CurvatureCount, Math.Max(leastWeight, WeightByNoise(CurvatureVariance, variance)));
        var curved = this with
        {
            MeanHessian = MeanHessian with { Lower = Blend(MeanHessian.Lower, known, weight) },
            CurvatureVariance = BlendedVariance(CurvatureVariance, variance, weight),
            CurvatureCount = CountOf(weight),
        };
        return curved.Damped();
    }

    private RunningFit WithSlope(Vec slope, Vec variance, Vec move, double leastWeight)
    {
        var weight = Weight(Count, leastWeight);
        return this with
        {
            Slope = Blend(Slope + Hessian.Times(move), slope, weight),
            SlopeVariance = BlendedVariance(SlopeVariance, variance, weight),
            Count = CountOf(weight),
        };
    }

    private RunningFit Judged(ProbeWidths widths)
    {
        bool Shows(int i) => widths.Parabolas[i].IsVisible || Square(Slope[i]) > Square(Significant) * SlopeVariance[i];
        ImmutableArray<bool> matters = [.. Matters.Select((known, i) => known || Shows(i))];
        return matters.SequenceEqual(Matters) ? this : (this with { Matters = matters }).Damped();
    }

    // Noise of sd s in each entry moves the eigenvalues by about s·√d.
    private RunningFit Damped()
    {
        var d = Centre.Length;
        double Damping(int i, int j) => i == j ? Math.Sqrt(d * CurvatureVariance[i]) : 0;
        double Entry(int i, int j) => Matters[i] && Matters[j] ? MeanHessian[i, j] + Damping(i, j) : 0;
        return this with { Hessian = SymmetricMatrix.Generate(d, Entry) };
    }
}
