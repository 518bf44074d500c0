namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>An agent that helps minimise the mean of all objectives, by pooling quadratic models of them.</summary>
    /// <remarks>
    /// It is the Newton-Raphson consensus of Bof, Carli, Notarstefano, Schenato and Varagnolo (2019), on finite differences and
    /// within a trust region. It takes no gain and knows no units, but the objectives must be smooth. Each agent holds the whole
    /// vector. Links may be one-way, if every agent's news can reach every other. A message is of order d² numbers.
    /// </remarks>
    /// <param name="oracle">The agent's own objective.</param>
    /// <param name="start">The vector, of at most <see cref="QuadraticModel.MostVariables"/> variables.</param>
    /// <param name="bounds">If given, the minimum is sought within these. Probes may leave them, until one fails.</param>
    public static Agent Newton(Oracle oracle, Vec start, Box? bounds = null)
    {
        Require.NotNull(oracle);
        Require.That(bounds is null || bounds.Min.Length == start.Length, bounds, "as long as the start");
        return new(QuadraticModel.Checked(start), node => node.Sample((own, _) => own)
            .FitQuadratic(oracle, bounds)
            .PoolModels(node)
            .StepToMinimum(bounds));
    }
}
