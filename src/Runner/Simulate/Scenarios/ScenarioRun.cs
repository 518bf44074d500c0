namespace Spsa.Rx.Runner;

/// <summary>One run of a scenario as the library's own objects. A run's seed is the same in every cell, so cells compare fairly.</summary>
internal sealed class ScenarioRun
{
    private readonly Scenario scenario;
    private readonly Seed seed;
    private readonly Vec? optimum;
    private readonly IReadOnlyList<Func<Vec, double>> objectives;

    public ScenarioRun(Scenario scenario, int run)
    {
        (this.scenario, seed, optimum) = (scenario, scenario.Seed.For(run), scenario.Optimum);
        Blocks = Lay(Enumerable.Range(0, scenario.Agents.Count)).Values.ToArray();
        objectives = scenario.AgentList.Generated ? RandomQuadratics.Draw(Topology, seed)
            : scenario.Method == Method.Averaging ? []
            : [.. Enumerable.Range(0, Blocks.Count).Select(Compile)];
    }

    /// <summary>Where each agent's variables lie in the whole state.</summary>
    public IReadOnlyList<Block> Blocks { get; }

    private Topology Topology => scenario.Links.Topology;

    public Network Network() => new(scenario.Agents.Select(Agent), Topology)
    {
        ChannelOf = scenario.Links.ChannelOf,
        Symmetric = scenario.Links.Symmetric,
        Forget = scenario.Forget,
        Seed = seed,
    };

    public NetworkRun Start(VirtualTime time) => scenario.Method == Method.KieferWolfowitz
        ? new Plant(scenario.Agents.Select(Experimenter)) { Seed = seed }.Start(time)
        : Network().Start(time);

    /// <summary>How far the run has come: the distance from a known optimum, or else the agents' mean objective, free of noise.</summary>
    public double Progress(Vec state) => optimum is { } best
        ? (state - best).Norm()
        : objectives.Select((objective, i) => objective(Vec.Concat([.. Topology.View(i).Select(agent => Blocks[agent].Of(state))]))).Average();

    private static IObservable<Iterate> Bounded(IObservable<Iterate> iterates, AgentSettings settings) =>
        settings.Bounds is { } box ? iterates.Project(box.Nearest) : iterates;

    private Agent Agent(AgentSettings settings, int index)
    {
        var (start, options) = (settings.Start, settings.AgentOptions);
        var agent = scenario.Method switch
        {
            Method.Averaging => Methods.Averaging(start, options.Gain!, options.Noise),
            Method.Consensus => Methods.DspgConsensus(Measured(index, scenario.Maximize), start, options.Radius!, options.Gain!),
            _ => Methods.Dspg(Measured(index, scenario.Maximize), start, options.Radius!, options.Gain!),
        };
        return agent with { Clock = options.Clock ?? Clock.Periodic(), Pipeline = node => Bounded(agent.Pipeline(node), settings) };
    }

    // Walrand's agents climb, so here it is minimising that needs the change of sign.
    private Experimenter Experimenter(AgentSettings settings, int index)
    {
        var agent = Methods.DistributedKieferWolfowitz(
            Measured(index, !scenario.Maximize), settings.Start, settings.AgentOptions.Radius!, settings.AgentOptions.Gain!, scenario.Timing!(index));
        return agent with { Pipeline = station => Bounded(agent.Pipeline(station), settings) };
    }

    private Oracle Measured(int agent, bool negated)
    {
        var oracle = negated ? Oracle.From(objectives[agent]).Negated() : Oracle.From(objectives[agent]);
        return scenario.Agents[agent].AgentOptions.Noise is { } noise ? oracle.WithNoise(noise, seed.For(agent)) : oracle;
    }

    private Func<Vec, double> Compile(int agent)
    {
        var view = Lay(Topology.View(agent));
        return scenario.Agents[agent].AgentOptions.Objective!.Formula.Compile(name =>
            view[scenario.AgentList.Owners[name].Agent].Start + scenario.AgentList.Owners[name].Offset);
    }

    private OrderedDictionary<int, Block> Lay(IEnumerable<int> agents)
    {
        var (blocks, start) = (new OrderedDictionary<int, Block>(), 0);
        foreach (var agent in agents)
        {
            blocks[agent] = new(start, scenario.Agents[agent].Start.Length);
            start += blocks[agent].Length;
        }

        return blocks;
    }
}
