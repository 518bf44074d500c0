namespace Spsa.Rx.Runner;

/// <summary>One run of a scenario as the library's own objects. A run's seed is the same in every cell, so cells compare fairly.</summary>
internal sealed class Staging
{
    private readonly Scenario scenario;
    private readonly Seed seed;
    private readonly Vec? optimum;
    private readonly IReadOnlyList<Func<Vec, double>> objectives;

    public Staging(Scenario scenario, int run)
    {
        (this.scenario, seed, optimum) = (scenario, scenario.Seed.For(run), scenario.Optimum);
        Blocks = Lay(Enumerable.Range(0, scenario.Agents.Count)).Values.ToArray();
        objectives = scenario.Cast.Generated ? RandomQuadratics.Draw(Topology, seed) : [.. Enumerable.Range(0, Blocks.Count).Select(Compile)];
    }

    /// <summary>Where each agent's variables lie in the whole state.</summary>
    public IReadOnlyList<Block> Blocks { get; }

    private Topology Topology => scenario.Links.Topology;

    public Network Network() => new(scenario.Agents.Select(Agent), Topology) { Channel = scenario.Links.Channel, Seed = seed };

    /// <summary>How far the run has come: the distance from a known optimum, or else the agents' mean objective, free of noise.</summary>
    public double Progress(Vec state) => optimum is { } best
        ? (state - best).Norm()
        : objectives.Select((objective, i) => objective(Vec.Concat([.. Topology.View(i).Select(agent => Blocks[agent].Of(state))]))).Average();

    private Agent Agent(AgentSettings settings, int index)
    {
        var habits = settings.Habits;
        var oracle = scenario.Maximize ? Oracle.From(objectives[index]).Negated() : Oracle.From(objectives[index]);
        var measured = habits.Noise is null ? oracle : oracle.WithNoise(habits.Noise, seed.For(index));
        return Methods.Dspg(measured, settings.Start, habits.Radius!, habits.Gain!) with { Clock = habits.Clock ?? Clock.Periodic() };
    }

    private Func<Vec, double> Compile(int agent)
    {
        var view = Lay(Topology.View(agent));
        return scenario.Agents[agent].Habits.Objective!.Formula.Compile(name =>
            view[scenario.Cast.Owners[name].Agent].Start + scenario.Cast.Owners[name].Offset);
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
