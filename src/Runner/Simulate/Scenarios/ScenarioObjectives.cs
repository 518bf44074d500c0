using System.Numerics;
using System.Runtime.CompilerServices;

namespace Spsa.Rx.Runner;

/// <summary>The agents' objectives in one run. Each is a function of what its agent's method lets it see.</summary>
internal sealed class ScenarioObjectives
{
    // Each agent's rows by columns. All the runs of a sweep share them.
    private static readonly ConditionalWeakTable<DataFile, Vector<double>[]?[]> Blocks = [];

    private readonly Scenario scenario;
    private readonly Func<long> now;
    private readonly Func<Vec, Seed?, double>?[] made;
    private readonly IReadOnlyList<Func<Vec, double>>? generated;
    private readonly Lazy<Dictionary<int, int>> wholeLayout;

    public ScenarioObjectives(Scenario scenario, Seed seed, Func<long> now)
    {
        this.scenario = scenario;
        this.now = now;
        made = new Func<Vec, Seed?, double>?[scenario.AgentList.Generated ? 0 : scenario.Agents.Count];
        generated = scenario.AgentList.Generated ? RandomQuadratics.Draw(scenario.Links.Topology, seed) : null;
        wholeLayout = new(() => Layout(Enumerable.Range(0, scenario.Agents.Count)));
    }

    /// <summary>An objective's value, free of noise. With a seed, on a batch of its rows if the scenario has batches.</summary>
    public double Value(int agent, Vec view, Seed? batch = null)
    {
        if (generated is null)
        {
            var objective = made[agent] ??= Make(agent);
            return objective(view, batch);
        }

        // A generated objective takes one variable from each agent that it hears.
        Vec heard = scenario.Method.SeesAll ? [.. scenario.Links.Topology.View(agent).Select(peer => view[peer])] : view;
        return generated[agent](heard);
    }

    /// <summary>The mean of a value of each of these agents, found on the run's threads and added in order.</summary>
    public double Mean(List<int> agents, Func<int, double> value)
    {
        if (scenario.Threads == 1)
        {
            return agents.Average(value);
        }

        var values = new double[agents.Count];
        Parallel.For(0, values.Length, new() { MaxDegreeOfParallelism = scenario.Threads }, k => values[k] = value(agents[k]));

        // The overload without a selector may add in another order.
        return values.Average(one => one);
    }

    // Where each of these agents' blocks starts when they are laid end to end.
    private Dictionary<int, int> Layout(IEnumerable<int> agents)
    {
        var starts = new Dictionary<int, int>();
        var next = 0;
        foreach (var agent in agents)
        {
            starts.Add(agent, next);
            next += scenario.Agents[agent].Start.Length;
        }

        return starts;
    }

    private Func<Vec, Seed?, double> Make(int agent)
    {
        var starts = scenario.Method.SeesAll ? wholeLayout.Value : Layout(scenario.ViewOf(agent));
        var owners = scenario.AgentList.Owners;
        int? Place(string name) => owners.TryGetValue(name, out var owner) ? starts[owner.Agent] + owner.Offset : null;
        if (scenario.AgentList.Data is not { } data)
        {
            var formula = scenario.Agents[agent].AgentOptions.Objective!.Formula.Compile(Place, []);
            return (view, _) => formula(view, [], now());
        }

        var loss = data.Loss.Formula.CompileLoss(Place, data.File.Columns);
        var rows = data.File.Rows[agent];
        var size = data.Batch < data.File.Count(agent) ? data.Batch : null;
        var ofAgents = Blocks.GetOrAdd(data.File, _ => new Vector<double>[]?[data.File.Rows.Count]);
        var blocks = LazyInitializer.EnsureInitialized(ref ofAgents[agent], () => RowLoss.Blocks(rows, data.File.Columns.Count));
        return (x, batch) => (size, batch) is ({ } count, { } draws)
            ? loss.MeanOfBatch(x, rows, count, draws, now())
            : loss.Mean(x, rows, blocks, now());
    }
}
