using NATS.Client.Core;
using Spsa.Rx.Nats;

namespace Spsa.Rx.Runner;

/// <summary>One agent of a scenario's first run, played on the wall clock.</summary>
internal sealed record DeployedAgent(Scenario Scenario, int Index, string RunName)
{
    /// <summary>The variables that its objective gets.</summary>
    public ParameterList Seen
    {
        get
        {
            var agents = Scenario.ViewOf(Index).Select(agent => Scenario.Agents[agent]).ToList();
            var variables = agents.SelectMany(agent => agent.Variables).Select(name => new Parameter(name));
            return new([.. variables], Vec.Concat([.. agents.Select(agent => agent.Start)]));
        }
    }

    private UserProgram? Program { get; init; }

    private AgentSettings Settings => Scenario.Agents[Index];

    public static DeployedAgent? Of(ScenarioFile file, string name, string? run, Complaints complaints)
    {
        var scenario = file.Cell(0);
        var place = new Place(file.Source.Name);
        var silent = MethodTable.Names(method => !method.Sends, "and");
        complaints.Unless(
            scenario.Method.Sends, place, $"The agents of {silent} send nothing, so they cannot run apart. Use spsa simulate.");
        file.DataCounts.Concat(file.Notices).ToList().ForEach(Terminal.Say);
        Terminal.SayIf(file.Sweep.Count > 1, $"{place}: An agent runs one cell of a sweep, the first: {file.Sweep.Describe(0)}.");
        return new AgentNames(scenario.AgentList, complaints).Find(name, new("--name")) is { } index
            ? new(scenario, index, run is null ? file.Fingerprint : $"{file.Fingerprint}-{run}")
            : null;
    }

    /// <summary>The same agent with a program, if there is one, in place of its objective.</summary>
    public DeployedAgent Measuring(UserProgram? program, Complaints complaints)
    {
        var (place, averages) = (new Place("spsa agent"), !Scenario.Method.Measures);
        var hasObjective = Settings.AgentOptions.Objective is not null
            || Scenario.AgentList is { Generated: true } or { Data: not null };
        complaints.Unless(
            program is not null || hasObjective || averages || complaints.Count > 0,
            place,
            $"{Spelling.Quote(Settings.Name)} has no 'objective'. Add one to the scenario, or give a program after --.");
        complaints.Unless(program is null || !averages, place, "Averaging measures nothing, so it takes no program. Remove it.");
        complaints.Unless(
            program is null || !Seen.Names.Contains(ParameterList.SeedName),
            place,
            "A program gets its seed as 'seed'. Give that variable another name.");
        program?.WarnOfSlips(Seen, duels: false);
        return this with { Program = program };
    }

    public async Task<int> Run(INatsConnection connection, TimeSpan tick, bool json, CancellationToken cancellation)
    {
        await using var running = Program;
        var time = new WallTime(tick);
        var oracle = Program is null
            ? null
            : new ProgramOracle(Program, Seen, Scenario.Seed.For("program").For(Index), cancellation);
        var network = new ScenarioRun(Scenario, 0, () => time.Tick).Network(oracle is null ? null : (Index, oracle));
        await using var agent = await NatsAgent.JoinAsync(connection, RunName, network, Index, Terminal.Say, cancellation);
        Announce(agent, tick);
        var (at, diverged, stale) = await Terminal.WithProgress(progress => Task.Factory.StartNew(
            () => Play(agent, time, progress, cancellation),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default));
        var finished = diverged || time.Tick == Scenario.Steps;
        await (finished ? agent.FinishAsync() : Task.CompletedTask);
        ShowResult(agent, at, diverged, json);
        Terminal.SayIf(agent.Received == 0 && Scenario.Links.Topology.Senders(Index).Count > 0, agent.Recalled > 0
            ? "No peer ran at the same time, so it used the last values that the server had."
            : "No peer was heard. Agents do not wait for each other: start them closer together, "
                + $"and check that each prints the run {RunName}.");
        var cause = oracle?.LastFailure is { } failure ? $"The last failure: {failure}" : RunHealth.DivergenceCure;
        Terminal.SayIf(diverged, $"The agent diverged or kept failing. {cause}");
        RunHealth.Warnings(diverged ? 0 : at.Failed, stale, ScenarioFile.HowToForget).ToList().ForEach(Terminal.Say);
        Terminal.SayIf(!finished, "Interrupted. Run the same command again to take up the last value.");
        var status = finished ? ExitStatus.Done : ExitStatus.Interrupted;
        return diverged ? ExitStatus.Failed : status;
    }

    private void Announce(NatsAgent agent, TimeSpan tick)
    {
        var begins = agent.Resumed ? "takes up its last value" : "starts";
        var seconds = Numbers.Short(Scenario.Steps * tick.TotalSeconds, 2);
        var proviso = Program is null ? "" : ", or as long as the program takes";
        Terminal.Say($"Agent {Spelling.Quote(Settings.Name)} of run {RunName} {begins}, "
            + $"for {Scenario.Steps} ticks: {seconds} s{proviso}.");
    }

    private void ShowResult(NatsAgent agent, Iterate at, bool diverged, bool json)
    {
        var variables = Scenario.VariablesOf(Index);
        var rows = variables.Select(IReadOnlyList<string> (name, i) => [name, Numbers.Short(at.X[i], 7)]);
        Terminal.Result(
            json,
            () => new()
            {
                ["x"] = JsonOutput.Named(variables, at.X),
                ["steps"] = at.Step,
                ["failed"] = at.Failed,
                ["diverged"] = diverged,
                ["received"] = agent.Received,
                ["dropped"] = agent.Dropped,
            },
            [new(["variable", "value"], [.. rows])],
            $"Steps: {at.Step}. Messages received: {agent.Received}. Dropped: {agent.Dropped}.");
    }

    private (Iterate At, bool Diverged, long Stale) Play(
        NatsAgent agent, WallTime time, Action<double, string> progress, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var run = agent.Start(time);
        var at = run.Latest(Index);
        var limit = Scenario.Limit ?? double.MaxValue;
        Exception? fault = null;
        using var watching = run.Iterates(Index).UntilDiverged(limit).Finally(stop.Cancel).Subscribe(
            next =>
            {
                at = next;
                progress((double)time.Tick / Scenario.Steps, Settings.Name);
            },
            error => fault = error);
        time.AdvanceTo(Scenario.Steps, stop.Token);
        if (fault is not (null or OperationCanceledException))
        {
            System.Runtime.ExceptionServices.ExceptionDispatchInfo.Throw(fault);
        }

        return (at, Scenario.Diverged(Index, at), RunHealth.Stale(Scenario.Steps, Scenario.Forget, run.LongestSilence));
    }
}
