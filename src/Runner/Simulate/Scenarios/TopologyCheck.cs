namespace Spsa.Rx.Runner;

/// <summary>Checks that a method can work on a graph, and names an agent that is cut off if it cannot.</summary>
internal sealed class TopologyCheck(Method method, AgentList agentList, Place place, Complaints complaints)
{
    private const int MostStagesChecked = 100;

    /// <summary>Each variable of a peer that an agent's objective names.</summary>
    public static IEnumerable<(int Agent, int Owner, Term.Name Variable)> Needs(AgentList agentList) =>
        from agent in agentList.Agents.Index()
        from variable in agent.Item.AgentOptions.Objective?.Formula.Variables ?? []
        where agentList.Owners.ContainsKey(variable.Text) && agentList.Owners[variable.Text].Agent != agent.Index
        select (agent.Index, agentList.Owners[variable.Text].Agent, variable);

    public static string TooLarge(string limit) => $"The network is over the limit of {limit}. Use fewer agents, or a sparser topology such as \"ring\".";

    /// <summary>Whether the network is small enough to build. Anything else that is wrong is only complained of.</summary>
    public bool Passes(Topology topology, Func<Link, bool> delivers, long steps)
    {
        if (!Fits(topology))
        {
            return false;
        }

        if (!method.SeesAll())
        {
            CheckViews(topology);
        }

        if (method is Method.Gossip or Method.Tracking or Method.Averaging && complaints.Count == 0)
        {
            CheckPaths(Topology.Directed(topology.Count, topology.Links.Where(delivers)), steps);
        }

        return true;
    }

    private string Name(int agent) => Spelling.Quote(agentList.Agents[agent].Name);

    private bool Fits(Topology topology)
    {
        var viewed = 0L;
        for (var i = 0; i < topology.Count; i++)
        {
            var view = topology.View(i);
            viewed += method.SharesVector() ? (long)view.Count * agentList.Owners.Count : view.Sum(peer => (long)agentList.Agents[peer].Variables.Count);
            if (viewed > Limits.ViewedValues || (agentList.Generated && view.Count > Limits.QuadraticPeers + 1))
            {
                complaints.Add(place, TooLarge(viewed > Limits.ViewedValues ? $"{Limits.ViewedValues:N0} variables in all the agents' views together" : $"{Limits.QuadraticPeers} peers for one agent of a [problem]"));
                return false;
            }
        }

        return true;
    }

    private void CheckViews(Topology topology)
    {
        var views = new HashSet<int>?[topology.Count];
        HashSet<int> View(int agent) => views[agent] ??= [.. topology.View(agent)];
        foreach (var (agent, owner, variable) in Needs(agentList).TakeWhile(_ => !complaints.Overflowing).Where(need => !View(need.Agent).Contains(need.Owner)))
        {
            var (listener, sender) = (agentList.Agents[agent], agentList.Agents[owner]);
            complaints.Add(
                listener.AgentOptions.Objective!.Written.PlaceOf(variable.Offset),
                $"Agent {Name(agent)} cannot hear {Name(owner)}, which owns {Spelling.Quote(variable.Text)}. "
                + $"Add the link [\"{sender.Name}\", \"{listener.Name}\"], or under [links] raise hops or set topology = \"objectives\".");
        }

        var heard = Enumerable.Range(0, method == Method.Consensus ? topology.Count : 0).SelectMany(to => View(to).Select(from => new Link(from, to)));
        foreach (var oneWay in heard.Where(link => !View(link.From).Contains(link.To)).Take(1))
        {
            complaints.Add(place, $"In dspg-consensus, estimates must travel back. Add the link [\"{agentList.Agents[oneWay.To].Name}\", \"{agentList.Agents[oneWay.From].Name}\"].");
        }
    }

    // A graph that never works is refused. Averaging within each part, or a split that a crash makes, may be what is to be studied.
    private void CheckPaths(Topology delivering, long steps)
    {
        string Missing(int from, int to) => $"no path of links leads from {Name(from)} to {Name(to)}";
        if (delivering.UnreachablePair().Case is (int from, int to))
        {
            var text = $"An agent is cut off: {Missing(from, to)}, so they cannot agree. Add links, or raise 'reach'. A link file is one-way unless both_ways = true.";
            (method == Method.Averaging ? complaints.Notice : (Action<Place, string>)complaints.Add)(place, text);
            return;
        }

        var changes = agentList.Agents.SelectMany(agent => (long?[])[agent.AgentOptions.Timetable?.Join is null ? null : 1, agent.AgentOptions.Timetable?.Join, agent.AgentOptions.Timetable?.Crash]).OfType<long>();
        foreach (var tick in changes.Where(tick => tick <= steps).Distinct().OrderDescending().Take(MostStagesChecked))
        {
            if (delivering.UnreachablePair(agent => agentList.Agents[agent].IsLive(tick)).Case is (int sender, int listener))
            {
                complaints.Notice(place, $"An agent is cut off at tick {tick}: among those that are live, {Missing(sender, listener)}. While that lasts, they cannot reach their common optimum.");
                return;
            }
        }
    }
}
