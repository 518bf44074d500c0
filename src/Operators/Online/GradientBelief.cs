namespace Spsa.Rx;

/// <summary>A Kalman filter's belief about the gradient at the iterate: a mean and a variance for each coordinate.</summary>
/// <param name="Mean">μ.</param>
/// <param name="Variance">P. Covariances are left out, so that the cost is linear.</param>
/// <param name="Weight">The probability that this belief is the right one, among others.</param>
internal sealed record GradientBelief(Vec Mean, Vec Variance, double Weight)
{
    // Surprises are judged by Student's t with so many degrees of freedom, so that one wild round decides nothing.
    private const double Freedom = 8;

    /// <summary>One belief with the mean and the variance of a mixture, and its total weight.</summary>
    public static GradientBelief Mixture(IReadOnlyList<GradientBelief> parts)
    {
        var total = parts.Sum(part => part.Weight);
        Vec Expected(Func<GradientBelief, Vec> of) =>
            parts.Select(part => part.Weight / total * of(part)).Aggregate((sum, term) => sum + term);

        var mean = Expected(part => part.Mean);
        var variance = Expected(part => part.Variance + (part.Mean - mean).Map(offset => offset * offset));
        return new(mean, variance, total);
    }

    /// <summary>The variance of vᵀg.</summary>
    public double VarianceAlong(Vec v) => v.Map(Variance, (length, variance) => length * variance).Dot(v);

    /// <summary>After the gradient has changed by a known amount, and by a random one of this variance.</summary>
    public GradientBelief Moved(Vec change, double variance) => new(Mean + change, Variance.Map(old => old + variance), Weight);

    /// <summary>After vᵀg was measured, with noise of this variance. The weight is multiplied by the likelihood.</summary>
    public GradientBelief Observing(Vec v, double measured, double noise)
    {
        var expectedSquare = VarianceAlong(v) + noise;
        var surprise = measured - Mean.Dot(v);
        var gain = v.Map(Variance, (length, own) => length * own / expectedSquare);

        // Whole corrections along random directions are unstable in a narrow valley, so only a share s of one is made.
        // That takes away s(2 − s) of the variance that a whole one would.
        var share = 1 / (1 + ((1 - (1.0 / v.Length)) * gain.Dot(v)));
        var keptShare = gain.Map(v, (own, length) => Math.Max(0, 1 - (share * (2 - share) * own * length)));

        var tail = Math.Pow(1 + (surprise * surprise / expectedSquare / Freedom), -(Freedom + 1) / 2);
        var likelihood = tail / Math.Sqrt(expectedSquare);
        var variance = Variance.Map(keptShare, (old, kept) => old * kept);
        return new(Mean.AddScaled(share * surprise, gain), variance, Weight * likelihood);
    }
}
