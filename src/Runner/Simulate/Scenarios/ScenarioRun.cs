namespace Spsa.Rx.Runner;

/// <summary>One run of a scenario as the library's own objects. A run's seed is the same in every cell, so cells compare fairly.</summary>
internal sealed class ScenarioRun
{
    private readonly Scenario scenario;
    private readonly Seed seed;
    private readonly Vec? optimum;
    private readonly Func<long> now;
    private readonly ScenarioObjectives objectives;
    private readonly Box? sharedBounds;

    public ScenarioRun(Scenario scenario, int run, Func<long> now)
    {
        (this.scenario, seed, optimum, this.now) = (scenario, scenario.Seed.For(run), scenario.Optimum, now);
        objectives = new(scenario, seed, now);
        Vec Corner(Func<Box, Vec> corner, double none) => Vec.Concat([.. scenario.Agents.Select(agent => agent.Bounds is { } box ? corner(box) : Vec.Repeat(none, agent.Start.Length))]);
        sharedBounds = scenario.Method.SharesVector() && scenario.Agents.Any(agent => agent.Bounds is not null)
            ? new(Corner(box => box.Min, double.NegativeInfinity), Corner(box => box.Max, double.PositiveInfinity))
            : null;
    }

    /// <summary>The measurements so far, of any agent's objective.</summary>
    public long Evaluations { get; private set; }

    /// <summary>The number of agents that move variables.</summary>
    public int Movers => scenario.Method == Method.Central ? 1 : scenario.Agents.Count;

    /// <summary>The network, in which one agent may measure something else than its objective.</summary>
    public Network Network((int Agent, Oracle Oracle)? instead = null) =>
        new(scenario.Agents.Select((settings, i) => Agent(settings.AgentOptions, i, i == instead?.Agent ? Signed(instead.Value.Oracle, scenario.Maximize) : Measured(i, scenario.Maximize))), scenario.Links.Topology)
        {
            ChannelOf = scenario.Links.ChannelOf,
            Symmetric = scenario.Links.Symmetric,
            ForgetAfter = scenario.Forget,
            Seed = seed,
        };

    /// <param name="time">The time, which must be the one that the objectives read.</param>
    /// <param name="watched">Wraps each link's channel, to watch it.</param>
    public NetworkRun Start(VirtualTime time, Func<Link, Channel, Channel>? watched) => scenario.Method switch
    {
        Method.KieferWolfowitz => new Plant(scenario.Agents.Select(Experimenter)) { Seed = seed }.Start(time),
        Method.Central => new Network([Agent(scenario.AgentList.Common, 0, new MeanOracle(this))]) { Seed = seed }.Start(time),
        _ => (watched is null ? Network() : Network() with { ChannelOf = link => watched(link, scenario.Links.ChannelOf(link)) }).Start(time),
    };

    /// <summary>Every variable, and for a shared vector the furthest that a live agent is from that. A shared variable is the mean over those agents.</summary>
    public (Vec State, double Disagreement) Read(NetworkRun run)
    {
        if (!scenario.Method.SharesVector())
        {
            return (run.State, double.NaN);
        }

        var held = (scenario.Method == Method.Central ? [0] : Live()).Select(agent => run.Latest(agent).X).ToList();
        var mean = run.State.IsFinite ? held.Aggregate((sum, x) => sum + x) / held.Count : Vec.Repeat(double.NaN, held[0].Length);
        return (mean, held.Max(x => (x - mean).Norm()));
    }

    /// <summary>How far the run has come: the distance from a known optimum, or else the live agents' mean objective, free of noise.</summary>
    public double Progress(Vec state)
    {
        if (optimum is { } best)
        {
            return (state - best).Norm();
        }

        var start = 0;
        Vec[] blocks = scenario.Method.SeesAll() ? [] : [.. scenario.Agents.Select(agent => state[start..(start += agent.Start.Length)])];
        return Live().Average(i => objectives.Value(i, scenario.Method.SeesAll() ? state : Vec.Concat([.. scenario.ViewOf(i).Select(agent => blocks[agent])])));
    }

    private static Oracle Signed(Oracle oracle, bool negated) => negated ? oracle.Negated() : oracle;

    // While nobody is live, all stand in.
    private List<int> Live() => Enumerable.Range(0, scenario.Agents.Count).Where(i => scenario.Agents[i].IsLive(now())).ToList() is [_, ..] live ? live : [.. Enumerable.Range(0, scenario.Agents.Count)];

    private Agent Agent(AgentOptions options, int index, Oracle oracle)
    {
        var (start, bounds) = scenario.Method.SharesVector() ? (scenario.Start, sharedBounds) : (scenario.Agents[index].Start, scenario.Agents[index].Bounds);
        var agent = scenario.Method switch
        {
            Method.Averaging => Methods.Averaging(start, options.Gain, options.Noise),
            Method.Consensus => Methods.DspgConsensus(oracle, start, options.Radius, options.Gain, options.Exploration),
            Method.Gossip => Methods.Gossip(oracle, start, options.Radius, options.Gain, options.Exploration),
            Method.Tracking => Methods.Tracking(oracle, start, options.Radius, options.Gain, options.Exploration),
            _ => Methods.Dspg(oracle, start, options.Radius, options.Gain, options.Exploration),
        };
        var free = agent.Pipeline;
        return agent with
        {
            Clock = options.Clock ?? agent.Clock,
            Join = options.Timetable?.Join,
            Crash = options.Timetable?.Crash,
            Pipeline = bounds is null ? free : node => free(node).Project(bounds.Nearest),
        };
    }

    // Walrand's agents climb, so here it is minimising that needs the change of sign.
    private Experimenter Experimenter(AgentSettings settings, int index)
    {
        var agent = Methods.DistributedKieferWolfowitz(Measured(index, !scenario.Maximize), settings.Start, settings.AgentOptions.Radius, settings.AgentOptions.Gain, scenario.Timing!(index));
        return settings.Bounds is { } box ? agent with { Pipeline = station => agent.Pipeline(station).Project(box.Nearest) } : agent;
    }

    private Oracle Measured(int agent, bool negated) => Signed(new CountingOracle(this, agent), negated) is var oracle && scenario.Agents[agent].AgentOptions.Noise is { } noise
        ? oracle.WithNoise(noise, seed.For(agent))
        : oracle;

    private sealed class CountingOracle(ScenarioRun run, int agent) : Oracle
    {
        public override double Measure(in Trial trial)
        {
            run.Evaluations++;
            return run.objectives.Value(agent, trial.X, run.scenario.AgentList.Data?.Batch is null ? default(Seed?) : run.seed.For("batch").For(agent).For(trial.Step).For(trial.Group));
        }
    }

    private sealed class MeanOracle(ScenarioRun run) : Oracle
    {
        private readonly Oracle[] each = [.. run.scenario.Agents.Select((_, i) => run.Measured(i, run.scenario.Maximize))];

        public override double Measure(in Trial trial) => trial is var asked ? run.Live().Average(i => each[i].Measure(asked)) : 0;
    }
}
