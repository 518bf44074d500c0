namespace Spsa.Rx;

/// <summary>
/// The probes of one cycle, each weighted by its share of the cycle. A whole cycle's gradient has no cross-talk.
/// </summary>
/// <param name="Centre">Σ share·centre.</param>
/// <param name="Gradient">Σ share·gradient.</param>
/// <param name="Variance">The expected square length of the noise in that sum, in the metric's coordinates.</param>
/// <param name="Share">Σ share.</param>
internal readonly record struct CycleGradient(Vec Centre, Vec Gradient, double Variance, double Share)
{
    /// <summary>The sums as means.</summary>
    public CycleGradient Mean => new(Centre / Share, Gradient / Share, Variance, 1);

    public CycleGradient After(LocalModel model, double share)
    {
        var (design, plan) = (model.Design, model.Design.Plan);
        var slopeError = share * model.Errors.OfOdd(plan.Radius) * plan.Metric.Size / plan.Radius;
        var variance = model.PairValues.IsFinite
            ? Math.Pow(slopeError, 2) * model.At.X.Length / design.Drawn.Count
            : double.PositiveInfinity;
        if (Share == 0)
        {
            return new(share * design.Centre, share * model.GradientAtCentre, variance, share);
        }

        var centre = Centre.AddScaled(share, design.Centre);
        var gradient = Gradient.AddScaled(share, model.GradientAtCentre);
        return new(centre, gradient, Variance + variance, Share + share);
    }
}
