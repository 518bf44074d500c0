namespace Spsa.Rx.Sweeps;

/// <summary>One run: how it is started, moved on, read and judged. It is started once, and before all else.</summary>
internal interface IRunPlan
{
    RunLayout Layout { get; }

    /// <summary>The measurements so far.</summary>
    long Evaluations { get; }

    /// <param name="watched">Wraps each link's channel, to watch it.</param>
    NetworkRun Start(Func<Link, Channel, Channel>? watched);

    void AdvanceTo(long tick);

    /// <summary>Every variable, and for a shared vector how far the agents are apart.</summary>
    (Vec State, double Disagreement) Read(NetworkRun run);

    /// <summary>The distance from the optimum, or the objective, at a checkpoint. It is called once for each.</summary>
    double Checkpoint(Vec state, double disagreement);

    bool Diverged(int agent, Iterate last);

    /// <summary>The <see cref="RunOutcome.Cause"/> of a run that did not diverge.</summary>
    int Judge(RunOutcome outcome);
}
