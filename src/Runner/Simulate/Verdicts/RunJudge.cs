namespace Spsa.Rx.Runner;

/// <summary>Decides whether one run settled. It changes no iterate and no count.</summary>
internal sealed class RunJudge(ScenarioRun built, NetworkRun run, CancellationToken cancellation)
{
    private bool apart;

    public void AddCheckpoint(long tick, Vec state, double disagreement) =>
        apart = tick > 0 && disagreement > (state - built.Scenario.Start).Norm();

    public Verdict Decide()
    {
        cancellation.ThrowIfCancellationRequested();
        return apart && run.Failed == 0 ? Verdict.StillMoving : Verdict.Settled;
    }
}
