namespace Spsa.Rx.Runner;

/// <summary>One run of a scenario as the sweep engine sees it, with its time and its judge.</summary>
internal sealed class ScenarioRunPlan : IRunPlan
{
    private readonly VirtualTime time = new();
    private readonly ScenarioRun built;
    private readonly CancellationToken cancellation;
    private RunJudge? judge;

    public ScenarioRunPlan(Scenario scenario, int number, CancellationToken cancellation)
    {
        built = new(scenario, number, () => time.Tick);
        this.cancellation = cancellation;
    }

    public RunLayout Layout => ((ICellPlan)built.Scenario).Layout;

    public long Evaluations => built.Evaluations;

    public NetworkRun Start(Func<Link, Channel, Channel>? watched)
    {
        var run = built.Start(time, watched);
        judge = new(built, run, cancellation);
        return run;
    }

    public void AdvanceTo(long tick) => time.AdvanceTo(tick);

    public (Vec State, double Disagreement) Read(NetworkRun run) => built.Read(run);

    public double Checkpoint(Vec state, double disagreement)
    {
        var progress = built.Progress(state);
        judge!.AddCheckpoint(time.Tick, state, disagreement);
        return progress;
    }

    public bool Diverged(int agent, Iterate last) => built.Scenario.Diverged(agent, last);

    public int Judge(RunOutcome outcome) => (int)judge!.Decide();
}
