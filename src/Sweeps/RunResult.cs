namespace Spsa.Rx.Sweeps;

/// <summary>How one run of a sweep ended.</summary>
public sealed class RunResult
{
    private readonly RunOutcome outcome;

    internal RunResult(RunOutcome outcome) => this.outcome = outcome;

    /// <summary>The state at the end, or when the run was found to have diverged.</summary>
    public Vec X => outcome.Final;

    /// <summary>The distance from the optimum there, or the objective.</summary>
    public double Progress => outcome.Progress[^1];

    /// <summary>For a shared vector, the furthest that a live agent's is from their mean. Otherwise NaN.</summary>
    public double Disagreement => outcome.Disagreement;

    /// <summary>Whether a judged agent ran away, or failed for the last half of its steps.</summary>
    public bool Diverged => outcome.Diverged;

    /// <summary>Whether <see cref="Simulation.IsSettled"/> has answered no.</summary>
    public bool Unsettled => outcome.Cause != RunOutcome.Settled;

    /// <summary>The measurements of the oracles that were <see cref="SweepRun.Counted"/>.</summary>
    public long Evaluations => outcome.Costs.Evaluations;

    /// <summary>The messages sent, once for each link that they entered.</summary>
    public long MessagesSent => outcome.Costs.Messages;

    /// <summary>The numbers in those messages.</summary>
    public long NumbersSent => outcome.Costs.Numbers;
}
