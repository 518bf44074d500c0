namespace Spsa.Rx.Runner;

/// <summary>Checks that a method can work on a graph, and names an agent that is cut off if it cannot.</summary>
internal sealed class TopologyCheck(ScenarioMethod method, AgentList agentList, Place place, Complaints complaints)
{
    private const int MostStagesChecked = 100;

    /// <summary>Each variable of a peer that an agent's objective names.</summary>
    public static IEnumerable<(int Agent, int Owner, Term.Name Variable)> Needs(AgentList agentList) =>
        from agent in agentList.Agents.Index()
        from variable in agent.Item.AgentOptions.Objective?.Formula.Variables ?? []
        where agentList.Owners.ContainsKey(variable.Text) && agentList.Owners[variable.Text].Agent != agent.Index
        select (agent.Index, agentList.Owners[variable.Text].Agent, variable);

    public static string TooLarge(string limit) =>
        $"The network is over the limit of {limit}. Use fewer agents, or a sparser topology such as \"ring\".";

    /// <summary>Whether the network is small enough to build. Anything else that is wrong is only complained of.</summary>
    public bool Passes(Topology topology, Func<Link, bool> delivers, long steps)
    {
        if (!Fits(topology))
        {
            return false;
        }

        if (!method.SeesAll)
        {
            CheckViews(topology);
        }

        if (method.Links.BothWays)
        {
            CheckBothWays(topology);
        }

        if (method.Links.CutOff != CutOff.Allowed && complaints.Count == 0)
        {
            CheckPaths(Topology.Directed(topology.Count, topology.Links.Where(delivers)), steps);
        }

        return true;
    }

    private static Func<int, int, bool> Hearing(Topology topology)
    {
        var views = new HashSet<int>?[topology.Count];
        return (listener, sender) => (views[listener] ??= [.. topology.View(listener)]).Contains(sender);
    }

    private string Name(int agent) => Spelling.Quote(agentList.Agents[agent].Name);

    private string Written(int from, int to) => $"[\"{agentList.Agents[from].Name}\", \"{agentList.Agents[to].Name}\"]";

    private bool Fits(Topology topology)
    {
        var viewed = 0L;
        for (var i = 0; i < topology.Count; i++)
        {
            var view = topology.View(i);
            viewed += method.SharesVector
                ? (long)view.Count * agentList.Owners.Count
                : view.Sum(peer => (long)agentList.Agents[peer].Variables.Count);
            if (viewed > Limits.ViewedValues)
            {
                complaints.Add(place, TooLarge($"{Limits.ViewedValues:N0} variables in all the agents' views together"));
                return false;
            }

            if (agentList.Generated && view.Count > Limits.QuadraticPeers + 1)
            {
                complaints.Add(place, TooLarge($"{Limits.QuadraticPeers} peers for one agent of a [problem]"));
                return false;
            }
        }

        return true;
    }

    private void CheckViews(Topology topology)
    {
        var hears = Hearing(topology);
        var unmet = Needs(agentList).TakeWhile(_ => !complaints.Overflowing).Where(need => !hears(need.Agent, need.Owner));
        foreach (var (agent, owner, variable) in unmet)
        {
            complaints.Add(
                agentList.Agents[agent].AgentOptions.Objective!.Written.PlaceOf(variable.Offset),
                $"Agent {Name(agent)} cannot hear {Name(owner)}, which owns {Spelling.Quote(variable.Text)}. "
                + $"Add the link {Written(owner, agent)}, or under [links] raise hops or set topology = \"objectives\".");
        }
    }

    private void CheckBothWays(Topology topology)
    {
        var hears = Hearing(topology);
        var missing =
            from listener in Enumerable.Range(0, topology.Count)
            from sender in topology.View(listener)
            where !hears(sender, listener)
            select Written(listener, sender);
        if (missing.FirstOrDefault() is { } link)
        {
            complaints.Add(place, $"In {method.Name}, estimates must travel back. Add the link {link}.");
        }
    }

    // A split that a crash makes may be what is to be studied, so it gets only a notice.
    private void CheckPaths(Topology delivering, long steps)
    {
        string Missing(int from, int to) => $"no path of links leads from {Name(from)} to {Name(to)}";
        if (delivering.UnreachablePair().Case is (int from, int to))
        {
            Action<Place, string> report = method.Links.CutOff == CutOff.Refused ? complaints.Add : complaints.Notice;
            report(
                place,
                $"An agent is cut off: {Missing(from, to)}, so they cannot agree. "
                + "Add links, or raise 'reach'. A link file is one-way unless both_ways = true.");
            return;
        }

        // If an agent joins late, the first tick is a stage without it.
        static IEnumerable<long?> Changes(Agent? timetable) =>
            [timetable?.Join is null ? null : 1, timetable?.Join, timetable?.Crash];
        var changes = agentList.Agents.SelectMany(agent => Changes(agent.AgentOptions.Timetable)).OfType<long>();
        foreach (var tick in changes.Where(tick => tick <= steps).Distinct().OrderDescending().Take(MostStagesChecked))
        {
            if (delivering.UnreachablePair(agent => agentList.Agents[agent].IsLive(tick)).Case is (int sender, int listener))
            {
                complaints.Notice(
                    place,
                    $"An agent is cut off at tick {tick}: among those that are live, {Missing(sender, listener)}. "
                    + "While that lasts, they cannot reach their common optimum.");
                return;
            }
        }
    }
}
