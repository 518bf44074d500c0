namespace Spsa.Rx.Runner;

// A scenario as the sweep engine sees it.
internal sealed partial record Scenario : ICellPlan
{
    RunLayout ICellPlan.Layout => new()
    {
        Variables = Variables,
        Topology = Links.Topology,
        Judged = Enumerable.Range(0, Movers),
        NameOf = agent => Agents[agent].Name,
        IsLiveAtEnd = agent => Agents[agent].IsLive(Steps),
        Sends = Method.Sends,
        SharesVector = Method.SharesVector,
        HasOptimum = Optimum is not null,
        Limit = Limit,
        Forget = Forget,
    };

    /// <summary>Whether an agent ran away, or has failed for most of its run.</summary>
    public bool Diverged(int agent, Iterate last)
    {
        var settings = Agents[agent];
        var radius = settings.AgentOptions.Radius;
        var lastRadius = radius.IsAuto ? 1 : radius[new(settings.Start, Steps - 1)];
        return RunHealth.Diverged(last, StartOf(agent), lastRadius, Limit);
    }

    IRunPlan ICellPlan.Run(int number, CancellationToken cancellation) => new ScenarioRunPlan(this, number, cancellation);

    Report ICellPlan.AddAnswer(Report page, Vec x) => AgentList.Data is { } data ? FitFigures.Of(page, this, data, x) : page;
}
