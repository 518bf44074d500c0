namespace Spsa.Rx.Sweeps;

/// <summary>One run of a <see cref="Simulation"/>. Its time waits for updates that answer later, as under Simulate.</summary>
internal sealed class SimulationRun(Simulation simulation, SweepRun built, long ticks, CancellationToken cancellation) : IRunPlan
{
    private const int NotSettled = 1;

    // An agent's own radius cannot be seen from outside its pipeline.
    private const double AssumedRadius = 1;

    private readonly VirtualTime time = new() { WaitsForUpdates = true };
    private readonly Network network = simulation.Network with { Seed = built.Seed };

    public RunLayout Layout { get; } = LayoutOf(simulation, ticks);

    public long Evaluations => built.Evaluations;

    // A cell keeps its layout for the whole sweep, so that must not hold on to the agents and their data.
    public static RunLayout LayoutOf(Simulation simulation, long ticks)
    {
        var agents = simulation.Network.Agents;
        var judged = simulation.Judged ?? [.. Enumerable.Range(0, agents.Count)];
        var holders = simulation.SharesVector ? judged.Take(1) : judged;
        var variables = holders.Sum(agent => agents[agent].Start.Length);
        return new()
        {
            Variables = Enumerable.Range(0, variables).Select(i => $"x{i}"),
            Topology = simulation.Network.Topology,
            Judged = judged,
            NameOf = agent => $"agent {agent}",
            IsLiveAtEnd = agents.Select(agent => agent.IsLive(ticks)).ToArray().ElementAt,
            Sends = true,
            SharesVector = simulation.SharesVector,
            HasOptimum = simulation.Optimum is not null,
            Limit = simulation.Limit,
            Forget = simulation.Network.ForgetAfter,
        };
    }

    public NetworkRun Start(Func<Link, Channel, Channel>? watched) => watched is null
        ? network.Start(time)
        : (network with { ChannelOf = link => watched(link, network.ChannelOf(link) ?? network.Channel) }).Start(time);

    public void AdvanceTo(long tick)
    {
        while (time.TryAdvanceTo(tick) is { } update)
        {
            update.WaitAsync(cancellation).GetAwaiter().GetResult();
        }

        var neverAnswered = tick == ticks ? time.GoneOnWithout.Select(update => update.ReportAtEnd()) : [];
        if (neverAnswered.FirstOrDefault(error => error is not null) is { } first)
        {
            throw first;
        }
    }

    public (Vec State, double Disagreement) Read(NetworkRun run)
    {
        // This throws the exception of an agent that failed.
        _ = run.State;
        Vec[] blocks = [.. Layout.Judged.Select(agent => run.Latest(agent).X)];
        if (!simulation.SharesVector)
        {
            return (Vec.Concat(blocks), double.NaN);
        }

        // While nobody is live, all stand in.
        Vec[] live = [.. Layout.Judged.Where(IsLive).Select(agent => run.Latest(agent).X)];
        return Agreement.Of(live.Length > 0 ? live : blocks, sound: blocks.All(block => block.IsFinite));
    }

    public double Checkpoint(Vec state, double disagreement) => state.IsFinite ? simulation.Progress(state) : double.NaN;

    public bool Diverged(int agent, Iterate last) =>
        RunHealth.Diverged(last, network.Agents[agent].Start, AssumedRadius, simulation.Limit);

    public int Judge(RunOutcome outcome) => simulation.IsSettled?.Invoke(new(outcome)) is false ? NotSettled : RunOutcome.Settled;

    private bool IsLive(int agent) => network.Agents[agent].IsLive(time.Tick);
}
