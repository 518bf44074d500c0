namespace Spsa.Rx.Runner;

/// <summary>Decides how many threads one run uses. It changes no number.</summary>
internal static class RunThreads
{
    // Work is counted in terms of a loss on one row. Less than this at each tick does not pay for waking a thread.
    private const double LeastWork = 4e6;

    // The part of an agent's own update that a second thread can spare.
    private const double WorkOfAgent = 1000;

    /// <summary>The scenario with its share of the cores that the jobs allow and the sweep's runs leave idle.</summary>
    public static Scenario WithThreads(this Scenario scenario, int jobs, long runsInSweep)
    {
        var share = (int)(Math.Min(jobs, Environment.ProcessorCount) / runsInSweep);
        return share > 1 && WorkOfTick(scenario) >= LeastWork ? scenario with { Threads = share } : scenario;
    }

    private static double WorkOfTick(Scenario scenario)
    {
        var agents = WorkOfAgent * scenario.Movers;
        if (scenario.AgentList.Data is not { } data)
        {
            return agents;
        }

        double RowsMeasured(int agent) => Math.Min(data.File.Count(agent), data.Batch ?? int.MaxValue);
        var rows = Enumerable.Range(0, scenario.Agents.Count).Sum(RowsMeasured);
        return agents + (rows * data.Loss.Formula.Term.Parts().Count());
    }
}
