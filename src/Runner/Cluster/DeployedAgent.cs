using NATS.Client.Core;
using Spsa.Rx.Nats;

namespace Spsa.Rx.Runner;

/// <summary>One agent of a scenario's first run, played on the wall clock.</summary>
internal sealed record DeployedAgent(Scenario Scenario, int Index, string RunName)
{
    private AgentSettings Settings => Scenario.Agents[Index];

    public static DeployedAgent? Of(ScenarioFile file, string name, string? run, Complaints complaints)
    {
        var (scenario, place) = (file.Cell(0), new Place(file.Source.Name));
        if (scenario.Method == Method.KieferWolfowitz)
        {
            complaints.Add(place, "The agents of kiefer-wolfowitz share a plant and send nothing, so they cannot run apart. Use spsa simulate.");
        }

        file.Notices.ToList().ForEach(Terminal.Say);
        Terminal.SayIf(file.Sweep.Count > 1, $"{place}: An agent runs one cell of a sweep, the first: {file.Sweep.Describe(0)}.");
        return new AgentNames(scenario.AgentList, complaints).Find(name, new("--name")) is { } index
            ? new(scenario, index, run is null ? file.Fingerprint : $"{file.Fingerprint}-{run}")
            : null;
    }

    public async Task<int> Run(INatsConnection connection, TimeSpan tick, bool json, CancellationToken cancellation)
    {
        var (built, time) = (new ScenarioRun(Scenario, 0), new WallTime(tick));
        await using var agent = await NatsAgent.JoinAsync(connection, RunName, built.Network(), Index, Terminal.Say, cancellation);
        Terminal.Say($"Agent {Spelling.Quote(Settings.Name)} of run {RunName} {(agent.Resumed ? "takes up its last value" : "starts")}, "
            + $"for {Scenario.Steps} ticks: {Numbers.Short(Scenario.Steps * tick.TotalSeconds, 2)} s.");
        var (at, diverged, stale) = await Terminal.WithProgress(progress =>
            Task.Factory.StartNew(() => Play(agent, built, time, progress, cancellation), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        var finished = diverged || time.Tick == Scenario.Steps;
        await (finished ? agent.FinishAsync() : Task.CompletedTask);
        Terminal.Result(
            json,
            () => new() { ["x"] = JsonOutput.Named(Settings.Variables, at.X), ["steps"] = at.Step, ["failed"] = at.Failed, ["diverged"] = diverged, ["received"] = agent.Received, ["dropped"] = agent.Dropped },
            [new(["variable", "value"], [.. Settings.Variables.Select(IReadOnlyList<string> (name, i) => [name, Numbers.Short(at.X[i], 7)])])],
            $"Steps: {at.Step}. Messages received: {agent.Received}. Dropped: {agent.Dropped}.");
        Terminal.SayIf(agent.Received == 0 && Scenario.Links.Topology.Senders(Index).Count > 0, agent.Recalled > 0
            ? "No peer ran at the same time, so it used the last values that the server had."
            : $"No peer was heard. Agents do not wait for each other: start them closer together, and check that each prints the run {RunName}.");
        Terminal.SayIf(diverged, $"The agent diverged or kept failing. {RunHealth.DivergenceCure}");
        RunHealth.Warnings(diverged ? 0 : at.Failed, stale).ToList().ForEach(Terminal.Say);
        Terminal.SayIf(!finished, "Interrupted. Run the same command again to take up the last value.");
        return diverged ? ExitStatus.Failed : finished ? ExitStatus.Done : ExitStatus.Interrupted;
    }

    private (Iterate At, bool Diverged, long Stale) Play(NatsAgent agent, ScenarioRun built, WallTime time, Action<double, string> progress, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var run = agent.Start(time);
        var (at, limit) = (new Iterate(built.Blocks[Index].Of(run.State), 0), Scenario.Limit ?? double.MaxValue);
        using var watching = run.Iterates(Index).UntilDiverged(limit).Finally(stop.Cancel).Subscribe(next =>
        {
            at = next;
            progress((double)time.Tick / Scenario.Steps, Settings.Name);
        });
        time.AdvanceTo(Scenario.Steps, stop.Token);
        return (at, RunHealth.Diverged(Scenario, Index, at), RunHealth.Stale(Scenario, run.LongestSilence));
    }
}
