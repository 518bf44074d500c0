namespace Spsa.Rx.Runner;

/// <summary>Splits what a scenario's method aims at into subproblems, and samples them if they are many or large.</summary>
internal sealed class Subproblems(Scenario scenario, TrueCosts costs, IReadOnlyList<int> live, Seed seed)
{
    private const int MostVariables = 100;
    private const int EvaluationsPerVariable = 16;
    private const int FewestOwners = 64;
    private const int MostOwners = 1024;

    // One agent is judged for every so many updates in the run.
    private const double UpdatesPerOwner = 500;

    // A search may spend this share of the run's work, or this much work, within these counts of evaluations.
    // A unit of work is one row or formula, in ten variables.
    private const double ShareOfRun = 0.1;
    private const double FreeWork = 1e6;
    private const double VariablesPerUnit = 10;
    private const long FewestEvaluations = 400;
    private const long MostEvaluations = 30_000;

    public Subproblem[] All()
    {
        if (scenario.Method.SharesVector)
        {
            var mover = scenario.Method.Execution.IsCentral ? scenario.AgentList.Common : scenario.Agents[live[0]].AgentOptions;
            return [Of([.. Enumerable.Range(0, scenario.Agents.Count)], _ => live, live, mover)];
        }

        var first = scenario.Agents[live[0]].AgentOptions;
        if (scenario.Method.Links.AddsUpMessages)
        {
            var isLive = live.ToHashSet();

            // Links go both ways, so the objectives that a variable enters are those in its owner's view.
            IReadOnlyList<int> Hearers(IEnumerable<int> owners) =>
                [.. owners.SelectMany(scenario.ViewOf).Distinct().Where(isLive.Contains)];
            return [Of(live, Hearers, live, first)];
        }

        // With one objective for all, a valley that no agent can follow alone still counts.
        var formula = first.Objective?.Written.Value;
        if (formula is not null && live.All(agent => scenario.Agents[agent].AgentOptions.Objective?.Written.Value == formula))
        {
            return [Of(live, _ => [live[0]], [live[0]], first)];
        }

        var judged = (int)Math.Clamp(live.Count * (scenario.Steps / UpdatesPerOwner), FewestOwners, MostOwners);
        Subproblem Own(int agent) => Of([agent], _ => [agent], [agent], scenario.Agents[agent].AgentOptions);
        return Array.ConvertAll(live.AtMost(judged, seed), Own);
    }

    private Subproblem Of(
        IReadOnlyList<int> owners,
        Func<IEnumerable<int>, IReadOnlyList<int>> measurersOf,
        IReadOnlyList<int> mostMeasurers,
        AgentOptions mover)
    {
        var budget = Budget(mostMeasurers);
        var owned =
            from owner in owners
            from offset in Enumerable.Range(0, scenario.Agents[owner].Start.Length)
            select new VariableOwner(owner, offset);
        var variables = owned.ToList().AtMost((int)Math.Min(MostVariables, budget / EvaluationsPerVariable), seed);
        Box? BoundsOf(VariableOwner variable) => scenario.Agents[variable.Agent].Bounds;
        var mins = Array.ConvertAll(variables, one => BoundsOf(one)?.Min[one.Offset] ?? double.NegativeInfinity);
        var maxes = Array.ConvertAll(variables, one => BoundsOf(one)?.Max[one.Offset] ?? double.PositiveInfinity);
        var places = Array.ConvertAll(variables, one => costs.FirstPlace(one.Agent) + one.Offset);
        return new(places, measurersOf(variables.Select(one => one.Agent).Distinct()), new(mins, maxes), mover, budget);
    }

    private long Budget(IReadOnlyList<int> agents)
    {
        var data = scenario.AgentList.Data;
        double RowsMeasured(int agent) => data is null ? 1 : Math.Min(data.File.Count(agent), data.Batch ?? int.MaxValue);
        var rowsOfRun = 2.0 * scenario.Steps * agents.Sum(RowsMeasured);
        var seen = scenario.Method.SeesAll
            ? scenario.Start.Length
            : scenario.ViewOf(agents[0]).Sum(peer => scenario.Agents[peer].Start.Length);
        var freeRows = FreeWork / Math.Max(1, seen / VariablesPerUnit);
        var evaluations = Math.Max(ShareOfRun * rowsOfRun, freeRows) / costs.RowsSampled(agents);
        return (long)Math.Clamp(evaluations, FewestEvaluations, MostEvaluations);
    }
}
