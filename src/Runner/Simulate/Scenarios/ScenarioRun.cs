namespace Spsa.Rx.Runner;

/// <summary>One run of a scenario as the library's own objects.</summary>
internal sealed class ScenarioRun(Scenario scenario, int number, Func<long> now)
{
    private readonly Vec? optimum = scenario.Optimum;
    private readonly ScenarioObjectives objectives = new(scenario, scenario.Seed.For(number), now);
    private readonly long[] evaluations = new long[scenario.Agents.Count];
    private readonly Box? sharedBounds = scenario.Method.SharesVector ? JoinedBounds(scenario.Agents) : null;

    public Scenario Scenario => scenario;

    /// <summary>The objectives, free of noise. Asking them is not counted.</summary>
    public ScenarioObjectives Objectives => objectives;

    /// <summary>The run's seed. It is the same in every cell, so that cells compare fairly.</summary>
    public Seed Seed { get; } = scenario.Seed.For(number);

    /// <summary>The measurements so far, of any agent's objective.</summary>
    public long Evaluations => evaluations.Sum();

    /// <summary>The network of a method that sends, in which one agent may measure something else than its objective.</summary>
    public Network Network((int Agent, Oracle Oracle)? instead = null)
    {
        Oracle CostOf(int agent) => agent == instead?.Agent ? Signed(instead.Value.Oracle, scenario.Maximize) : Cost(agent);
        return scenario.Method.Execution is Execution.OverLinks execution
            ? execution.Network(this, CostOf)
            : throw new InvalidOperationException($"The agents of {scenario.Method.Name} send nothing, so they have no network.");
    }

    /// <param name="time">The time, which must be the one that the objectives read.</param>
    /// <param name="watched">Wraps each link's channel, to watch it.</param>
    public NetworkRun Start(VirtualTime time, Func<Link, Channel, Channel>? watched)
    {
        var channelOf = scenario.Links.ChannelOf;
        return scenario.Method.Execution.Start(this, time, watched is null ? channelOf : link => watched(link, channelOf(link)));
    }

    public AgentParts Parts(int agent, Oracle oracle, AgentOptions options) =>
        new(agent, oracle, scenario.StartOf(agent), options, scenario.MethodSettings);

    /// <summary>The bounds of the variables that an agent moves.</summary>
    public Box? BoundsOf(int agent) => scenario.Method.SharesVector ? sharedBounds : scenario.Agents[agent].Bounds;

    /// <summary>An agent's noisy objective, signed so that less is better.</summary>
    public Oracle Cost(int agent) => Measured(agent, negated: scenario.Maximize);

    /// <summary>An agent's noisy objective, signed so that more is better.</summary>
    public Oracle Reward(int agent) => Measured(agent, negated: !scenario.Maximize);

    /// <summary>The mean of the live agents' costs.</summary>
    public Oracle MeanCost() => new MeanOracle(this);

    /// <summary>Every variable. A shared one is the live agents' mean, and the disagreement is the furthest from that.</summary>
    public (Vec State, double Disagreement) Read(NetworkRun run)
    {
        if (!scenario.Method.SharesVector)
        {
            return (run.State, double.NaN);
        }

        var holders = scenario.Method.Execution.IsCentral ? [0] : Live();
        return Agreement.Of(holders.ConvertAll(agent => run.Latest(agent).X), run.State.IsFinite);
    }

    /// <summary>The distance from a known optimum, or else the live agents' mean objective, free of noise.</summary>
    public double Progress(Vec state)
    {
        if (optimum is { } best)
        {
            return (state - best).Norm();
        }

        if (scenario.Method.SeesAll)
        {
            return objectives.Mean(Live(), agent => objectives.Value(agent, state));
        }

        var blocks = Blocks(state);
        Vec View(int agent) => Vec.Concat([.. scenario.ViewOf(agent).Select(peer => blocks[peer])]);
        return Live().Average(agent => objectives.Value(agent, View(agent)));
    }

    private static Oracle Signed(Oracle oracle, bool negated) => negated ? oracle.Negated() : oracle;

    private static Box? JoinedBounds(IReadOnlyList<AgentSettings> agents)
    {
        if (agents.All(agent => agent.Bounds is null))
        {
            return null;
        }

        var mins = agents.Select(agent => agent.Bounds?.Min ?? Vec.Repeat(double.NegativeInfinity, agent.Start.Length));
        var maxes = agents.Select(agent => agent.Bounds?.Max ?? Vec.Repeat(double.PositiveInfinity, agent.Start.Length));
        return new(Vec.Concat([.. mins]), Vec.Concat([.. maxes]));
    }

    private Vec[] Blocks(Vec state)
    {
        var blocks = new Vec[scenario.Agents.Count];
        var start = 0;
        for (var agent = 0; agent < blocks.Length; agent++)
        {
            blocks[agent] = state.Slice(start, scenario.Agents[agent].Start.Length);
            start += blocks[agent].Length;
        }

        return blocks;
    }

    // While nobody is live, all stand in.
    private List<int> Live()
    {
        var all = Enumerable.Range(0, scenario.Agents.Count);
        var live = all.Where(agent => scenario.Agents[agent].IsLive(now())).ToList();
        return live.Count > 0 ? live : [.. all];
    }

    private Oracle Measured(int agent, bool negated)
    {
        var oracle = Signed(new CountingOracle(this, agent), negated);
        return scenario.Agents[agent].AgentOptions.Noise is { } noise ? oracle.WithNoise(noise, Seed.For(agent)) : oracle;
    }

    private sealed class CountingOracle(ScenarioRun run, int agent) : Oracle
    {
        public override double Measure(in Trial trial)
        {
            run.evaluations[agent]++;
            var hasBatches = run.Scenario.AgentList.Data?.Batch is not null;
            var batch = hasBatches ? run.Seed.For("batch").For(agent).For(trial.Step).For(trial.Group) : default(Seed?);
            return run.objectives.Value(agent, trial.X, batch);
        }
    }

    private sealed class MeanOracle(ScenarioRun run) : Oracle
    {
        private readonly Oracle[] costs = [.. Enumerable.Range(0, run.Scenario.Agents.Count).Select(run.Cost)];

        public override double Measure(in Trial trial)
        {
            // A lambda cannot capture an 'in' parameter.
            var asked = trial;
            return run.objectives.Mean(run.Live(), agent => costs[agent].Measure(asked));
        }
    }
}
