namespace Spsa.Rx;

/// <summary>The two kinds of noise, as running means over the extra pairs that show them.</summary>
internal readonly record struct NoiseEstimate
{
    // Long enough to know a variance to a third, and short enough to follow noise that changes with the place.
    private const int Memory = 12;

    private double Variance { get; init; }

    private double SlopeVariance { get; init; }

    private int Replicates { get; init; }

    private int Games { get; init; }

    /// <summary>How many tiny pairs have been measured.</summary>
    public int Samples { get; private init; }

    /// <summary>The standard deviation of the noise that each measurement has by itself.</summary>
    public double Independent => Math.Sqrt(Variance);

    /// <summary>The standard deviation that a change of seed gives a slope, or 0 if the independent noise hides it.</summary>
    public double InSlope { get; private init; }

    /// <summary>The standard deviation of half the difference of a pair.</summary>
    public double OfOdd(double radius) => Math.Sqrt((Variance / 2) + Math.Pow(InSlope * radius, 2));

    /// <summary>The standard deviation of a value among others on its seed, this far from them.</summary>
    public double Within(double distance) => Math.Sqrt(Variance + Math.Pow(InSlope * distance, 2));

    public NoiseEstimate With(LocalModel model, double usualOdd)
    {
        var (first, tiny, again, radius, next) = (model.Pair(0), model.Pair(ModelCheckPair.Tiny), model.Pair(ModelCheckPair.Replicate), model.Design.Plan.Radius, this);
        var (odd, rise) = (tiny.Odd - (ModelCheckPair.Tiny.Length * first.Odd), tiny.Rise);
        if (model.Measured.ByDuels && Scores(model) is [_, ..] scores)
        {
            // Two draws would pass for no noise. A game's result is nearly all noise, so every one shows it.
            var games = Math.Min(Games + scores.Length, Memory * Memory);
            return next with { Variance = Variance + ((scores.Average(score => score * score) - Variance) * Math.Min(1, (double)scores.Length / games)), Games = games, Samples = games };
        }

        if (double.IsFinite(odd + rise))
        {
            // What a kink could cause over so short a pair is no noise.
            var slight = 3 * ModelCheckPair.Tiny.Length * Math.Max(usualOdd, Math.Max(Math.Abs(first.Odd), Math.Abs(first.Rise)));
            var variance = Math.Max(Math.Abs(odd), Math.Abs(rise)) <= slight ? 0 : model.Measured.ByDuels ? (odd * odd) + (rise * rise) : ((2 * odd * odd) + (rise * rise / 1.5)) / 2;
            next = next with { Variance = Variance + ((variance - Variance) / Math.Min(Samples + 1, Memory)), Samples = Samples + 1 };
        }

        if (double.IsFinite(again.Odd - first.Odd))
        {
            // Independent noise alone gives half its variance here. Only what is far beyond that is put down to the seed.
            var variance = Math.Pow((again.Odd - first.Odd) / radius, 2) / 2;
            var excess = Math.Max(0, variance - (3 * next.Variance / (radius * radius)));
            next = next with { SlopeVariance = SlopeVariance + ((excess - SlopeVariance) / Math.Min(Replicates + 1, Memory / 2)), Replicates = Replicates + 1 };
        }

        return next with { InSlope = next.SlopeVariance * radius * radius > 2 * next.Variance ? Math.Sqrt(next.SlopeVariance) : 0 };
    }

    // The results of the pairs' duels, if they are all whole or half points.
    private static double[] Scores(LocalModel model) =>
        Enumerable.Range(0, model.Design.Drawn.Count).Select(j => 2 * model.Pair(2 * j).Odd).Where(double.IsFinite).ToArray() is var results
        && Array.TrueForAll(results, result => double.IsInteger(2 * result)) ? results : [];
}
