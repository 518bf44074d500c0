namespace Spsa.Rx;

/// <summary>The rounds since the last progress that stood out from the noise. Their mean target is the answer.</summary>
/// <param name="Wide">The mean of where the rounds at full radius put the minimum.</param>
/// <param name="Narrow">The same for the rounds at half the radius.</param>
/// <param name="Last">Where the last round at full radius put it.</param>
/// <param name="Jitter">The mean square by which such rounds disagree, in units of what noise alone would cause.</param>
/// <param name="Contrast">The even part to aim for, in standard deviations of the noise. More means less noise but more bias.</param>
/// <param name="Checked">The mean of the values measured at the answer.</param>
internal sealed record Settling(RunningMean Wide, RunningMean Narrow, Vec Last, double Jitter, double Contrast, RunningMean Checked)
{
    private const double MostContrast = 60;

    public double Rounds => Wide.Count;

    /// <summary>Halving the radius doubles the error, so a narrow round weighs a quarter.</summary>
    public Vec Answer => Narrow.Count == 0 ? Wide.Mean : Wide.Mean.AddScaled(Narrow.Count / ((4 * Wide.Count) + Narrow.Count), Narrow.Mean - Wide.Mean);

    public static Settling At(Vec x, double contrast) => new(new(x, 0), new(x, 0), x, 1, contrast, new([0.0], 0));

    /// <summary>Takes in a round that made no clear progress.</summary>
    public Settling With(Round round, Metric metric, Vec target)
    {
        var next = !round.Accepted ? this with { Contrast = 0.7 * Contrast }
            : round.Belief.Narrow ? WithNarrow(round, metric, target)
            : WithWide(round, metric, target);
        return next with
        {
            Contrast = Math.Clamp(next.Contrast, 2 * Math.Max(1, Math.Sqrt(Math.Min(target.Length, Metric.LargestLearnt) / 20.0)), MostContrast),
            Checked = double.IsFinite(round.Reading.Check) ? Checked.With([round.Reading.Check]) : Checked,
        };
    }

    // Targets that scatter more than noise explains show that the probes reach past where the objective is a bowl.
    private Settling WithWide(Round round, Metric metric, Vec target)
    {
        var moved = Math.Pow(metric.StepIn(target - Last).Norm() / round.StepNoise, 2) / 2;
        var jitter = Rounds == 0 ? 1 : Jitter + (0.3 * (moved - Jitter));
        var change = jitter > 3 ? 0.8 : jitter < 1.8 && Rounds < 12 ? 1.2 : 1;
        return this with { Wide = Wide.With(target), Last = target, Jitter = jitter, Contrast = change * Contrast };
    }

    // On a lopsided bowl the two radii put the minimum in different places. Then narrow the probes, and trust the past less.
    private Settling WithNarrow(Round round, Metric metric, Vec target)
    {
        var narrow = Narrow.With(target);
        var gap = Math.Pow(metric.StepIn(Wide.Mean - narrow.Mean).Norm() / round.StepNoise, 2);
        var expected = Math.Max(1, Jitter / 2) * (narrow.VarianceShare + (Wide.VarianceShare / 4));
        return narrow.Count >= 2 && gap > expected * (1 + (3 * Math.Sqrt(2.0 / target.Length)))
            ? this with { Wide = new((Wide.Mean + narrow.Mean) / 2, Wide.Count / 4), Narrow = narrow with { Count = 0 }, Contrast = Contrast / 2 }
            : this with { Narrow = narrow };
    }
}

/// <summary>A mean whose weights grow with the count, so that it forgets its start without needing to know its end.</summary>
internal readonly record struct RunningMean(Vec Mean, double Count)
{
    /// <summary>The variance of the mean, over that of one item.</summary>
    public double VarianceShare => 2 * ((2 * Count) + 1) / (3 * Count * (Count + 1));

    public RunningMean With(Vec x) => new(Mean.AddScaled(2 / (Count + 2), x - Mean), Count + 1);
}
