namespace Spsa.Rx;

/// <summary>The two kinds of noise, as running means over the check pairs that show them.</summary>
/// <remarks>
/// A value on one seed has the variance σ² + (τ·distance)²: σ is its own, and τ is what the seed adds to a slope.
/// </remarks>
internal readonly record struct NoiseEstimate
{
    // A tiny pair may show this many times what a kink of the usual slope could cause, and still be no noise.
    private const double KinkRoom = 3;

    // Only a slope's variance beyond this many times σ²/c² is put down to the seed. Independent noise alone gives a half.
    private const double SeedRoom = 3;

    /// <summary>σ².</summary>
    public double Variance { get; init; }

    /// <summary>τ, or 0 if σ hides it.</summary>
    public double InSlope { get; init; }

    /// <summary>How many tiny pairs or games σ rests on.</summary>
    public int Samples { get; private init; }

    /// <summary>σ.</summary>
    public double Independent => Math.Sqrt(Variance);

    private double SlopeVariance { get; init; }

    private int Replicates { get; init; }

    private int Games { get; init; }

    /// <summary>The standard deviation of half the difference of a pair.</summary>
    public double OfOdd(double radius) => Math.Sqrt((Variance / 2) + Math.Pow(InSlope * radius, 2));

    /// <summary>The standard deviation of a value among others on its seed, this far from them.</summary>
    public double Within(double distance) => Math.Sqrt(Variance + Math.Pow(InSlope * distance, 2));

    /// <summary>After a probe.</summary>
    /// <param name="model">The probe and its values.</param>
    /// <param name="usualOdd">The usual size of half the difference of a pair.</param>
    /// <param name="memory">The number of checks that σ² is a mean of. τ² has half as many.</param>
    public NoiseEstimate After(LocalModel model, double usualOdd, int memory)
    {
        if (model.Measured.ByDuels && Scores(model) is [_, ..] scores)
        {
            return AfterGames(scores, memory * memory);
        }

        var radius = model.Design.Plan.Radius;
        var next = AfterTinyPair(model, usualOdd, memory).AfterReplicate(model, Math.Max(1, memory / 2));
        var seedShows = next.SlopeVariance * radius * radius > 2 * next.Variance;
        return next with { InSlope = seedShows ? Math.Sqrt(next.SlopeVariance) : 0 };
    }

    // The results of the pairs' duels, if they are all whole or half points.
    private static double[] Scores(LocalModel model)
    {
        var results = model.Pairs().Select(pair => 2 * pair.Odd).Where(double.IsFinite).ToArray();
        return Array.TrueForAll(results, result => double.IsInteger(2 * result)) ? results : [];
    }

    // Two draws would pass for no noise. A game's result is nearly all noise, so every one shows it.
    private NoiseEstimate AfterGames(double[] scores, int memory)
    {
        var games = Math.Min(Games + scores.Length, memory);
        var weight = Math.Min(1, (double)scores.Length / games);
        var meanSquare = scores.Average(score => score * score);
        return this with { Variance = Variance + ((meanSquare - Variance) * weight), Games = games, Samples = games };
    }

    // Less its share of the first pair's slope, a tiny pair's odd part has the variance σ²/2, and its rise 1.5σ².
    private NoiseEstimate AfterTinyPair(LocalModel model, double usualOdd, int memory)
    {
        var first = model.PairAlong(0);
        var tiny = model.PairOf(ModelCheckPair.Tiny);
        var odd = tiny.Odd - (ModelCheckPair.Tiny.Length * first.Odd);
        var rise = tiny.Rise;
        if (!double.IsFinite(odd + rise))
        {
            return this;
        }

        var usual = Math.Max(usualOdd, Math.Max(Math.Abs(first.Odd), Math.Abs(first.Rise)));
        var mayBeKink = Math.Max(Math.Abs(odd), Math.Abs(rise)) <= KinkRoom * ModelCheckPair.Tiny.Length * usual;
        var shown = model.Measured.ByDuels ? (odd * odd) + (rise * rise) : ((2 * odd * odd) + (rise * rise / 1.5)) / 2;
        var variance = mayBeKink ? 0 : shown;
        return this with { Variance = Variance + ((variance - Variance) / Math.Min(Samples + 1, memory)), Samples = Samples + 1 };
    }

    // The first pair's slope on two seeds differs by √2·τ.
    private NoiseEstimate AfterReplicate(LocalModel model, int memory)
    {
        var radius = model.Design.Plan.Radius;
        var difference = model.PairOf(ModelCheckPair.Replicate).Odd - model.PairAlong(0).Odd;
        if (!double.IsFinite(difference))
        {
            return this;
        }

        var shown = Math.Pow(difference / radius, 2) / 2;
        var excess = Math.Max(0, shown - (SeedRoom * Variance / (radius * radius)));
        var slopeVariance = SlopeVariance + ((excess - SlopeVariance) / Math.Min(Replicates + 1, memory));
        return this with { SlopeVariance = slopeVariance, Replicates = Replicates + 1 };
    }
}
