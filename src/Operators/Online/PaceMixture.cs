using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>A belief about the gradient for each pace at which the optimum may wander. Lengths are in reaches.</summary>
internal sealed record PaceMixture(ImmutableArray<GradientBelief> Beliefs)
{
    // The chance in each round that the pace is drawn anew.
    private const double Switching = 0.0015;

    // A step by too cautious a curvature leaves some of the gradient. All but the slowest paces allow for that, down to
    // this share. So a slope that lasts counts for them, and noise alone does not set the iterate wandering.
    private const double LeastResponse = 0.3;
    private const int SlowPaces = 3;

    // At first, the optimum lies as far off as so many rounds at each pace would take it, and at least so far.
    private const double FirstRounds = 100;
    private const double LeastFirstDoubt = 0.1;

    // The standard deviations of the optimum's move in a round. Each is half as likely as the one before.
    private static readonly Vec Paces = [0, 0.003, 0.01, 0.03, 0.1, 0.3, 1];
    private static readonly Vec Priors = Vec.Generate(Paces.Length, k => Math.Pow(2, -k) / (2 - Math.Pow(2, 1 - Paces.Length)));

    /// <summary>All of them as one.</summary>
    public GradientBelief Overall { get; } = GradientBelief.Mixture(Beliefs);

    public static PaceMixture First(int dimension, double curvature)
    {
        GradientBelief At(double pace, int k)
        {
            var squareDistance = (FirstRounds * pace * pace) + (LeastFirstDoubt * LeastFirstDoubt);
            return new(Vec.Repeat(0, dimension), Vec.Repeat(curvature * curvature * squareDistance, dimension), Priors[k]);
        }

        return new([.. Paces.Select(At)]);
    }

    /// <summary>
    /// A round later, after the iterate has moved. A move u changes the gradient by hu, and so does the optimum's.
    /// </summary>
    public PaceMixture Predicted(Vec move, CurvatureBelief curvature, double cautious)
    {
        var response = Math.Clamp(curvature.Mean, LeastResponse * cautious, cautious);
        GradientBelief Next(GradientBelief own, int k)
        {
            var stayed = own with { Weight = (1 - Switching) * own.Weight };
            var switched = Overall with { Weight = Switching * Priors[k] };
            var change = (k < SlowPaces ? cautious : response) * move;
            var variance = Math.Pow(cautious * Paces[k], 2);
            return GradientBelief.Mixture([stayed, switched]).Moved(change, variance);
        }

        return new([.. Beliefs.Select(Next)]);
    }

    /// <summary>After vᵀg was measured, with noise of this variance. A value that overflows is left out.</summary>
    public PaceMixture Observing(Vec v, double slope, double noise)
    {
        var observed = Beliefs.Select(belief => belief.Observing(v, slope, noise)).ToList();
        var total = observed.Sum(belief => belief.Weight);
        var usable = total > 0 && double.IsFinite(total);
        return usable ? new([.. observed.Select(one => one with { Weight = one.Weight / total })]) : this;
    }
}
