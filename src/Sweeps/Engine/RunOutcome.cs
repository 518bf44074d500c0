namespace Spsa.Rx.Sweeps;

/// <summary>What a run has spent.</summary>
internal sealed record Costs(long Evaluations, long Messages, long Numbers)
{
    public static IReadOnlyList<(string Name, Func<Costs, long> Of)> Kinds { get; } =
    [
        ("evaluations", spent => spent.Evaluations),
        ("messages", spent => spent.Messages),
        ("numbers", spent => spent.Numbers),
    ];
}

/// <summary>A close look at a run, with a row for each checkpoint that it reached.</summary>
/// <param name="Paths">The first few variables.</param>
/// <param name="Ages">The first few agents' mean age of information since the checkpoint before.</param>
/// <param name="Costs">What had been spent.</param>
/// <param name="Disagreement">For a shared vector, how far the agents were apart.</param>
/// <param name="Deliveries">By link, if the network is small enough to draw: the share of its messages that arrived.</param>
internal sealed record RunTrace(double[][] Paths, double[][] Ages, Costs[] Costs, double[] Disagreement, double[] Deliveries);

/// <summary>What is kept of one run. Its size does not depend on the number of steps.</summary>
/// <param name="Diverged">Whether it ran away.</param>
/// <param name="Final">Every variable at the end, or when it was found to have diverged.</param>
/// <param name="Progress">The distance or the objective at each checkpoint that it reached.</param>
/// <param name="Costs">What it spent.</param>
/// <param name="Disagreement">For a shared vector, how far the agents ended apart.</param>
/// <param name="Failed">The updates that were lost to failed measurements.</param>
/// <param name="Stale">The age of the oldest news that was used, if it is worth a warning.</param>
/// <param name="Trace">If it was traced, the trace.</param>
/// <param name="Cause">If it did not settle, its plan's number for the reason. A run that diverged is not judged.</param>
internal sealed record RunOutcome(
    bool Diverged,
    double[] Final,
    double[] Progress,
    Costs Costs,
    double Disagreement,
    long Failed,
    long Stale,
    RunTrace? Trace = null,
    int Cause = RunOutcome.Settled)
{
    public const int Settled = 0;
}
