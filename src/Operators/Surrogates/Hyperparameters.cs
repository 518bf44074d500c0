namespace Spsa.Rx;

/// <summary>The sizes that a surrogate infers, besides a length scale for each coordinate.</summary>
internal enum Term
{
    /// <summary>The smooth part, of no particular form.</summary>
    Smooth,

    /// <summary>A plane.</summary>
    Linear,

    /// <summary>A bowl that is round in the region's metric.</summary>
    Bowl,

    /// <summary>A curvature of its own along each axis.</summary>
    Diagonal,

    /// <summary>Any quadratic.</summary>
    Quadratic,

    /// <summary>What a seed adds to all of its values alike.</summary>
    SeedOffset,

    /// <summary>What a seed adds that changes smoothly with the point.</summary>
    SeedPath,

    /// <summary>The noise of each value by itself.</summary>
    Noise,

    /// <summary>Noise in proportion to the height above the least value.</summary>
    RelativeNoise,

    /// <summary>The shift of the <see cref="Warp"/>.</summary>
    Shift,
}

/// <summary>The logarithms of each <see cref="Term"/> and then of each length scale, climbing their posterior.</summary>
/// <remarks>
/// The climb is Rprop (Blum and Riedmiller, 2013). It needs only the gradient's signs, so it carries on as the data change.
/// </remarks>
internal sealed record Hyperparameters(Vec Logs, Vec Strides, Vec LastSlopes, Prior[] Priors)
{
    public const int Terms = (int)Term.Shift + 1;

    private static readonly double ShortestStride = Knob.Of("MinStride", 0.05);
    private static readonly double LongestStride = Knob.Of("MaxStride", 1);

    public double this[Term term] => Math.Exp(Logs[(int)term]);

    /// <summary>The priors' modes. Values are in units of their spread, and lengths in units of the region's radius.</summary>
    public static Hyperparameters Initial(int lengths)
    {
        var length = Math.Log(Knob.Of("Len", 1.5) * Math.Sqrt(lengths));
        var noise = new Prior(Knob.Of("NoiseMode", -3), Knob.Of("NoiseSd", 3), -13, 2);
        var trend = new Prior(Knob.Of("TrendMode", -1), Knob.Of("TrendSd", 2), -12, 6);
        Prior[] priors =
        [
            new(Knob.Of("SmoothMode", 0), Knob.Of("SmoothSd", 3), -13, 6),
            trend,
            trend,
            trend with { Mode = Knob.Of("QuadMode", -2) },
            trend with { Mode = Knob.Of("QuadMode", -2) },
            noise,
            noise,
            noise,
            noise,
            new(Knob.Of("ShiftMode", 2), Knob.Of("ShiftSd", 3), Knob.Of("ShiftMin", -7), 14),
            .. Enumerable.Repeat(new Prior(length, Knob.Of("LenSd", 1), length - 4, length + 4), lengths),
        ];
        return new([.. priors.Select(prior => prior.Mode)], Vec.Repeat(0.5, priors.Length), Vec.Repeat(0, priors.Length), priors);
    }

    public double Length(int coordinate) => Math.Exp(Logs[Terms + coordinate]);

    /// <summary>One step, given the gradient of minus the log likelihood. A stride grows while its slope keeps its sign.</summary>
    public Hyperparameters After(Vec gradient)
    {
        var slopes = Vec.Generate(Logs.Length, i => double.IsFinite(gradient[i]) ? gradient[i] + Priors[i].Slope(Logs[i]) : 0);
        var factors = slopes.Map(LastSlopes, (now, before) => now * before < 0 ? 0.5 : Knob.Of("Grow", 1.3));
        var strides = Strides.Map(factors, (stride, factor) => Math.Clamp(stride * factor, ShortestStride, LongestStride));
        var logs = Vec.Generate(Logs.Length, i => Priors[i].Clamp(Logs[i] - (Math.Sign(slopes[i]) * strides[i])));
        return this with { Logs = logs, Strides = strides, LastSlopes = slopes };
    }
}

/// <summary>A normal prior, cut off at two ends.</summary>
internal readonly record struct Prior(double Mode, double Sd, double Min, double Max)
{
    /// <summary>The derivative of minus its logarithm.</summary>
    public double Slope(double value) => (value - Mode) / (Sd * Sd);

    public double Clamp(double value) => Math.Clamp(value, Min, Max);
}
