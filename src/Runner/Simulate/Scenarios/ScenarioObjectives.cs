namespace Spsa.Rx.Runner;

/// <summary>The agents' objectives in one run. Each is a function of what its agent's method lets it see.</summary>
internal sealed class ScenarioObjectives
{
    private readonly Scenario scenario;
    private readonly Func<long> now;
    private readonly Func<Vec, Seed?, double>?[] made;
    private readonly IReadOnlyList<Func<Vec, double>>? generated;
    private readonly Lazy<Dictionary<int, int>> wholeLayout;

    public ScenarioObjectives(Scenario scenario, Seed seed, Func<long> now)
    {
        (this.scenario, this.now, made) = (scenario, now, new Func<Vec, Seed?, double>?[scenario.AgentList.Generated ? 0 : scenario.Agents.Count]);
        generated = scenario.AgentList.Generated ? RandomQuadratics.Draw(scenario.Links.Topology, seed) : null;
        wholeLayout = new(() => Layout(Enumerable.Range(0, scenario.Agents.Count)));
    }

    /// <summary>An objective's value, free of noise. With a seed, on a batch of its rows if the scenario has batches.</summary>
    public double Value(int agent, Vec view, Seed? batch = null) => generated is null ? (made[agent] ??= Make(agent))(view, batch)
        : generated[agent](scenario.Method.SeesAll() ? [.. scenario.Links.Topology.View(agent).Select(peer => view[peer])] : view);

    private Dictionary<int, int> Layout(IEnumerable<int> agents)
    {
        var start = 0;
        return agents.ToDictionary(agent => agent, agent => (start += scenario.Agents[agent].Start.Length) - scenario.Agents[agent].Start.Length);
    }

    private Func<Vec, Seed?, double> Make(int agent)
    {
        var (starts, owners) = (scenario.Method.SeesAll() ? wholeLayout.Value : Layout(scenario.ViewOf(agent)), scenario.AgentList.Owners);
        int? Place(string name) => owners.TryGetValue(name, out var owner) ? starts[owner.Agent] + owner.Offset : null;
        if (scenario.AgentList.Data is not { } data)
        {
            var formula = scenario.Agents[agent].AgentOptions.Objective!.Formula.Compile(Place, []);
            return (view, _) => formula(view, [], now());
        }

        var (loss, rows) = (data.Loss.Formula.Compile(Place, data.File.Columns), data.File.Count(agent));
        return (x, batch) =>
        {
            var (sum, tick, draws) = (0.0, now(), data.Batch < rows ? batch : null);
            var count = draws is null ? rows : data.Batch!.Value;
            for (var k = 0; k < count; k++)
            {
                sum += loss(x, data.File.Row(agent, draws is { } seed ? (int)(rows * seed.Uniform(k)) : k), tick);
            }

            return sum / count;
        };
    }
}
