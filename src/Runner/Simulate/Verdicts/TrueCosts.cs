using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Runner;

/// <summary>A run's objectives free of noise, signed so that less is better. Asking them is not counted.</summary>
internal sealed class TrueCosts
{
    private const int AgentsSampled = 256;
    private const int MostRowsSampled = 8192;
    private const int AgentsForNoise = 8;
    private const int BatchesForNoise = 8;

    private readonly Scenario scenario;
    private readonly Seed seed;
    private readonly CancellationToken cancellation;
    private readonly ScenarioObjectives objectives;
    private readonly ScenarioObjectives onSampledRows;
    private readonly int rowsEach;
    private readonly int[] firstPlaces;

    public TrueCosts(ScenarioRun built, Seed seed, CancellationToken cancellation)
    {
        scenario = built.Scenario;
        this.seed = seed;
        this.cancellation = cancellation;
        objectives = built.Objectives;
        rowsEach = MostRowsSampled / Math.Min(AgentsSampled, scenario.Agents.Count);
        onSampledRows = scenario.AgentList.Data is null ? objectives : new(WithSampledRows(), seed, () => scenario.Steps);
        firstPlaces = new int[scenario.Agents.Count];
        for (var agent = 1; agent < firstPlaces.Length; agent++)
        {
            firstPlaces[agent] = firstPlaces[agent - 1] + scenario.Agents[agent - 1].Start.Length;
        }
    }

    private Seed? SampledRows => scenario.AgentList.Data is null ? default(Seed?) : seed;

    /// <summary>Where an agent's block starts in the whole state.</summary>
    public int FirstPlace(int agent) => firstPlaces[agent];

    /// <summary>The rows or formulas in one evaluation of <see cref="Sampled"/>.</summary>
    public int RowsSampled(IReadOnlyList<int> agents) =>
        agents.AtMost(AgentsSampled, seed).Sum(agent => Math.Min(rowsEach, scenario.AgentList.Data?.File.Count(agent) ?? 1));

    /// <summary>The cost at the last tick, as a function of a subproblem's variables. The others stay as in the state.</summary>
    public Func<Vec, double> Exact(Subproblem problem, Vec state) => Mean(objectives, problem.Agents, problem, state, null);

    /// <summary>The same on a fixed sample of the agents and their rows, if they are many.</summary>
    public Func<Vec, double> Sampled(Subproblem problem, Vec state) =>
        Mean(onSampledRows, problem.Agents.AtMost(AgentsSampled, seed), problem, state, SampledRows);

    /// <summary>The sampled cost at an earlier tick.</summary>
    public Func<Vec, double> At(long tick, Subproblem problem, Vec state)
    {
        var earlier = new ScenarioObjectives(WithSampledRows(), seed, () => tick);
        return Mean(earlier, problem.Agents.AtMost(AgentsSampled, seed), problem, state, SampledRows);
    }

    /// <summary>The standard deviation of one measurement of a subproblem's cost at a point, from noise and batches.</summary>
    public double Noise(Subproblem problem, Vec state, Vec point)
    {
        double Variance(int agent)
        {
            double OnBatch(int k) => Mean(objectives, [agent], problem, state, seed.For(k))(point);
            var hasBatches = scenario.AgentList.Data?.Batch is not null;
            var batches = hasBatches ? Enumerable.Range(0, BatchesForNoise).Select(OnBatch).Variance() : 0;
            return batches + Sampling.NoiseVariance(scenario.Agents[agent], seed);
        }

        return Math.Sqrt(problem.Agents.AtMost(AgentsForNoise, seed).Average(Variance) / problem.Agents.Count);
    }

    private Scenario WithSampledRows() => scenario.AgentList.Data is { } data
        ? scenario with { AgentList = scenario.AgentList with { Data = data with { Batch = rowsEach } } }
        : scenario;

    private Func<Vec, double> Mean(
        ScenarioObjectives source, IReadOnlyList<int> agents, Subproblem problem, Vec state, Seed? batch)
    {
        var sign = scenario.Maximize ? -1 : 1;
        var views = scenario.Method.SeesAll ? null : agents.Select(agent => View(agent, problem, state)).ToArray();
        return x =>
        {
            cancellation.ThrowIfCancellationRequested();
            var whole = views is null ? Replaced(state, problem.Places, x) : default;
            var sum = 0.0;
            for (var k = 0; k < agents.Count; k++)
            {
                var view = views is null ? whole : Replaced(views[k].Values, views[k].Places, x);
                sum += source.Value(agents[k], view, batch?.For(k));
            }

            return sign * sum / agents.Count;
        };
    }

    // What an agent sees, and the place in it of each of the subproblem's variables, or a negative number.
    private (Vec Values, int[] Places) View(int agent, Subproblem problem, Vec state)
    {
        IEnumerable<int> Block(int peer) => Enumerable.Range(firstPlaces[peer], scenario.Agents[peer].Start.Length);
        int[] seen = [.. scenario.ViewOf(agent).SelectMany(Block)];
        var places = Array.ConvertAll(problem.Places, place => Array.IndexOf(seen, place));
        return (Vec.Generate(seen.Length, k => state[seen[k]]), places);
    }

    private static Vec Replaced(Vec values, int[] places, Vec x)
    {
        var copy = values.ToArray();
        for (var i = 0; i < places.Length; i++)
        {
            if (places[i] >= 0)
            {
                copy[places[i]] = x[i];
            }
        }

        return copy;
    }
}
