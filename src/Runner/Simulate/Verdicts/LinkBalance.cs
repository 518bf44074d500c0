namespace Spsa.Rx.Runner;

/// <summary>Checks before a run that averaging can keep the mean: each agent must be heard as much as it hears.</summary>
internal static class LinkBalance
{
    private const double Rounding = 1e-9;

    /// <summary>A notice, or null if the links are balanced. A graph that cuts an agent off has a notice of its own.</summary>
    public static string? Notice(Topology topology, Func<Link, double> delivery, IReadOnlyList<AgentSettings> agents)
    {
        var hears = new double[topology.Count];
        var isHeard = new double[topology.Count];
        for (var listener = 0; listener < topology.Count; listener++)
        {
            foreach (var sender in topology.View(listener).Where(peer => peer != listener))
            {
                var share = delivery(new(sender, listener));
                hears[listener] += share;
                isHeard[sender] += share;
            }
        }

        var worst = Enumerable.Range(0, topology.Count).MaxBy(agent => isHeard[agent] - hears[agent]);
        if (isHeard[worst] - hears[worst] <= Rounding * isHeard[worst]
            || Topology.Directed(topology.Count, topology.Links.Where(link => delivery(link) > 0)).UnreachablePair().IsSome)
        {
            return null;
        }

        return $"These links cannot give the mean: on an average tick {Spelling.Quote(agents[worst].Name)} is heard by "
            + $"{Numbers.Short(isHeard[worst])} and hears {Numbers.Short(hears[worst])}, so the agents agree on a weighted mean. "
            + "Give each link one back with the same delivery, or use method = \"tracking\" with objectives such as (x - 12)^2.";
    }
}
