namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>
    /// Fits a gradient, a curvature and a noise level to pairs. On a quadratic, a cycle gives the exact gradient.
    /// </summary>
    /// <remarks>
    /// A pair's difference gives a slope, and its mean less the centre a curvature (Spall, 1992; Glasmachers and Krause, 2020).
    /// A slope that was measured away from the iterate, for a bound or a delay, is carried there by the curvature.
    /// The noise is read from the check pairs of <c>ProbeAdaptively</c>. With other probes it stays 0, until you set it.
    /// </remarks>
    public static IObservable<LocalModel> FitModel(this IObservable<Measurement> measurements) => measurements.FitModel(new());

    /// <summary>The same, with settings of your own.</summary>
    public static IObservable<LocalModel> FitModel(this IObservable<Measurement> measurements, FitSettings settings) =>
        measurements.MapFold(new ModelFit(Require.NotNull(settings)), (fit, measured) => fit.After(measured));
}

/// <summary>The settings of <c>FitModel</c>.</summary>
public sealed record FitSettings
{
    /// <summary>The checks that the noise is a mean of. 12 know a variance to a third, and follow one that moves.</summary>
    public int NoiseMemory { get; init => field = (int)Require.AtLeast(value, 1, nameof(NoiseMemory)); } = 12;

    /// <summary>The probes over which a faint curvature is averaged: 12.</summary>
    public int CurvatureMemory { get; init => field = (int)Require.AtLeast(value, 1, nameof(CurvatureMemory)); } = 12;

    /// <summary>A rise of this many standard deviations of the noise is good enough to use by itself: 10.</summary>
    public double ClearRise { get; init => field = Require.Positive(value, nameof(ClearRise)); } = 10;
}

/// <summary>What <c>FitModel</c> remembers.</summary>
internal sealed record ModelFit(FitSettings Settings)
{
    // A side that failed counts as worse by a little more than is usual, which makes a region of failures a wall.
    private const double FailurePenalty = 1.3;

    // The weight of the newest probe in the usual size of the slopes.
    private const double SlopeWeight = 0.5;

    private NoiseEstimate Noise { get; init; }

    private CurvatureEstimate Curvature { get; init; }

    private LastingSlope Lasting { get; init; }

    private double MeanSquareOdd { get; init; }

    public (ModelFit Next, LocalModel Model) After(Measurement measured)
    {
        var design = Design.Of(measured.Probe);
        var model = new LocalModel(measured, design);
        var pairs = model.Pairs();
        var (c, size) = (design.Plan.Radius, design.Plan.Metric.Size);

        // The directions in the metric's own coordinates, z = B⁻¹ξ, and their mean |z|².
        var whitened = Whitened(design, measured.Probe.Direction);
        var squareLength = whitened.Average(z => z.Dot(z));

        var meanSquareOdd = MeanSquareOddAfter(pairs);
        var noise = Noise.After(model, Math.Sqrt(meanSquareOdd), Settings.NoiseMemory);
        double[] rises = squareLength == 0 ? [] : [.. pairs.Select(pair => pair.Rise).Where(double.IsFinite)];
        var curvature = Curvature.After(rises, unit: c * c * squareLength / 2, noise.Within(c), Settings);

        var penalty = FailurePenalty * (meanSquareOdd > 0 ? Math.Sqrt(meanSquareOdd) : 1);
        double Odd(int j) => double.IsFinite(pairs[j].Odd) ? pairs[j].Odd : model.FailedSide(j) * penalty;
        double[] slopes = [.. Enumerable.Range(0, pairs.Length).Select(j => Odd(j) / c)];
        var known = Lasting.AtBounds(design, curvature.RootMeanSquare);
        var atCentre = GradientOf(model, slopes, known);

        var atIterate = atCentre;
        if (measured.At.X != design.Centre)
        {
            var change = ChangeOfGradient(model, curvature, noise);
            atIterate = GradientOf(model, [.. slopes.Select((slope, j) => slope + whitened[j].Dot(change))], known);
        }

        var fitted = model with
        {
            Gradient = atIterate,
            GradientAtCentre = atCentre,
            WhitenedCurvature = curvature.RootMeanSquare * squareLength * size * size / measured.At.X.Length,
            UnnarrowedCurvature = curvature.RootMeanSquare * design.Drawn.Variance,
            Rise = curvature.Mean * c * c * squareLength / 2,
            MeanSquareOdd = meanSquareOdd,
            Errors = noise,
        };
        var lasting = design.Bounds is not null && model.CycleShare < 1 ? Lasting.After(atCentre, model.CycleShare) : default;
        return (this with { Noise = noise, Curvature = curvature, Lasting = lasting, MeanSquareOdd = meanSquareOdd }, fitted);
    }

    private static Vec[] Whitened(Design design, Direction along)
    {
        var metric = design.Plan.Metric;
        Vec Whiten(int j) => design.Narrowing.Length == 0 ? design.Drawn[j] / metric.Size : metric.Whiten(along[j]);
        return [.. Enumerable.Range(0, along.Count).Select(Whiten)];
    }

    // The pairs are asked only for what the known part of the gradient, if there is one, leaves unexplained.
    private static Vec GradientOf(LocalModel model, double[] slopes, Vec known)
    {
        var along = model.Measured.Probe.Direction;
        return known.Length == 0
            ? model.Design.GradientOf(slopes)
            : known + model.Design.GradientOf([.. slopes.Select((slope, j) => slope - known.Dot(along[j]))]);
    }

    // The whitened h·B⁻¹(x − centre). Under noise the root mean square is far too high in a narrow probe, and would cancel a true
    // slope at a bound. Across a delay it always would. So there an estimate in which the noise cancels caps it.
    private static Vec ChangeOfGradient(LocalModel model, CurvatureEstimate curvature, NoiseEstimate noise)
    {
        var (design, cautious) = (model.Design, curvature.RootMeanSquare);
        var nearBound = noise.Independent == 0 ? cautious : Math.Min(cautious, curvature.LeastSquares);
        var overDelay = Math.Min(cautious, Math.Abs(curvature.Mean));
        var shiftByBound = design.Drawn.At.X - design.Centre;
        var shiftByDelay = model.At.X - design.Drawn.At.X;
        return design.Plan.Metric.Whiten((nearBound * shiftByBound) + (overDelay * shiftByDelay));
    }

    private double MeanSquareOddAfter(Pair[] pairs)
    {
        var squares = pairs.Select(pair => pair.Odd * pair.Odd).Where(double.IsFinite).ToArray();
        var weight = MeanSquareOdd == 0 ? 1 : SlopeWeight;
        return squares.Length == 0 ? MeanSquareOdd : MeanSquareOdd + (weight * (squares.Average() - MeanSquareOdd));
    }
}
