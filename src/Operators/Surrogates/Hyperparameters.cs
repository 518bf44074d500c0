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

    // A stride never stops, since the data change, and never changes a size by more than a factor of e.
    private const double ShortestStride = 0.05;
    private const double LongestStride = 1;

    // The usual length scale, in radii of the region.
    private const double UsualLength = 1.5;

    // The logarithms of the warp's least shift, and of one at which it no longer bends.
    private const double LeastShift = -7;
    private const double StraightShift = 6;

    public double this[Term term] => Math.Exp(Logs[(int)term]);

    /// <summary>The priors' modes. Values are in units of their spread, and lengths in units of the region's radius.</summary>
    public static Hyperparameters Initial(int lengths)
    {
        var length = Math.Log(UsualLength * Math.Sqrt(lengths));
        var (smooth, simple, further) = (new Prior(0, 3, 6), new Prior(-1, 2, 6), new Prior(-2, 2, 6));
        var (noise, shift) = (new Prior(-3, 3, 2), new Prior(2, 3, 14) { Min = LeastShift });
        Prior[] priors =
        [
            smooth, simple, simple, further, further, noise, noise, noise, noise, shift,
            .. Enumerable.Repeat(new Prior(length, 1, length + 4) { Min = length - 4 }, lengths),
        ];
        var modes = Vec.Generate(priors.Length, i => priors[i].Mode);
        return new(modes, Vec.Repeat(LongestStride / 2, priors.Length), Vec.Repeat(0, priors.Length), priors);
    }

    /// <summary>The same, with the warp free, or held so slight that it is all but a straight line.</summary>
    public Hyperparameters Warping(bool free) => AtLeast(Term.Shift, free ? LeastShift : StraightShift);

    /// <summary>The same, with the logarithm of one term held at or above a level.</summary>
    public Hyperparameters AtLeast(Term term, double least)
    {
        var place = (int)term;
        Prior[] priors = [.. Priors.Select((prior, i) => i == place ? prior with { Min = least } : prior)];
        return this with { Logs = Logs.With(place, priors[place].Clamp(Logs[place])), Priors = priors };
    }

    public double Length(int coordinate) => Math.Exp(Logs[Terms + coordinate]);

    /// <summary>
    /// One step, given the gradient of minus the log likelihood. A stride grows while its slope keeps its sign.
    /// </summary>
    public Hyperparameters After(Vec gradient)
    {
        var slopes = Vec.Generate(Logs.Length, i => double.IsFinite(gradient[i]) ? gradient[i] + Priors[i].Slope(Logs[i]) : 0);
        var factors = slopes.Map(LastSlopes, (now, before) => now * before < 0 ? 0.5 : 1.3);
        var strides = Strides.Map(factors, (stride, factor) => Math.Clamp(stride * factor, ShortestStride, LongestStride));
        var logs = Vec.Generate(Logs.Length, i => Priors[i].Clamp(Logs[i] - (Math.Sign(slopes[i]) * strides[i])));
        return this with { Logs = logs, Strides = strides, LastSlopes = slopes };
    }
}

/// <summary>A normal prior, cut off at two ends.</summary>
internal readonly record struct Prior(double Mode, double Sd, double Max)
{
    /// <summary>By default, a size whose square is lost in rounding.</summary>
    public double Min { get; init; } = -13;

    /// <summary>The derivative of minus its logarithm.</summary>
    public double Slope(double value) => (value - Mode) / (Sd * Sd);

    public double Clamp(double value) => Math.Clamp(value, Min, Max);
}
