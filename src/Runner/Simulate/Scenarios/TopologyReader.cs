namespace Spsa.Rx.Runner;

/// <summary>Reads who hears whom, and checks that every agent hears what its objective needs.</summary>
internal sealed class TopologyReader(Section links, Method method, AgentList agentList, AgentNames names)
{
    private readonly int count = agentList.Agents.Count;
    private readonly Complaints complaints = links.Complaints;

    public Topology? Read()
    {
        var pairs = links["topology"] as TomlList;
        var kind = pairs is not null ? "pairs" : links.Has("topology") ? links.Choice("topology", "complete", "ring", "grid", "star", "objectives") : "complete";
        var columns = (int?)links.Whole("columns", 1, Limits.Agents);
        var hops = (int)(links.Whole("hops", 1, Limits.Agents) ?? 1);
        var topology = count == 0 ? null : kind switch
        {
            "complete" => (long)count * (count - 1) <= Limits.Links ? Topology.Complete(count) : TooLarge($"{Limits.Links:N0} links"),
            "ring" => Topology.Ring(count),
            "grid" => Topology.Grid(count, columns),
            "star" => Topology.Star(count),
            "objectives" => FromObjectives(),
            "pairs" => Topology.Directed(count, Pairs(pairs!)),
            _ => null,
        };
        return topology is null ? null : Check(topology.Relayed(hops));
    }

    private Topology? FromObjectives()
    {
        if (agentList.Generated)
        {
            complaints.Add(links.PlaceOf("topology"), "A [problem] takes its objectives from the topology. Choose complete, ring, grid or star.");
            return null;
        }

        var needed = Needs().Select(need => new Link(need.VariableOwner, need.Agent)).Take(Limits.Links + 1).ToList();
        return needed.Count <= Limits.Links ? Topology.Directed(count, method == Method.Consensus ? needed.Concat(needed.Select(link => new Link(link.To, link.From))) : needed)
            : TooLarge($"{Limits.Links:N0} links");
    }

    private IEnumerable<Link> Pairs(TomlList pairs)
    {
        foreach (var pair in pairs.Items.TakeWhile(_ => !complaints.Overflowing))
        {
            if (pair is not TomlList { Items: [TomlText from, TomlText to] } || from.Value == to.Value)
            {
                complaints.Add(pair.Place, "A link is two different agents' names, the sender first, such as [\"a\", \"b\"].");
            }
            else if ((names.Find(from), names.Find(to)) is ({ } sender, { } listener))
            {
                yield return new(sender, listener);
            }
        }
    }

    // Each variable of a peer that an agent's objective names.
    private IEnumerable<(int Agent, int VariableOwner, Term.Name Variable)> Needs() =>
        from agent in agentList.Agents.Index()
        from variable in agent.Item.AgentOptions.Objective?.Formula.Variables ?? []
        where agentList.Owners.ContainsKey(variable.Text) && agentList.Owners[variable.Text].Agent != agent.Index
        select (agent.Index, agentList.Owners[variable.Text].Agent, variable);

    private Topology? Check(Topology topology)
    {
        var (views, viewed) = (new HashSet<int>[count], 0L);
        for (var i = 0; i < count; i++)
        {
            views[i] = [.. topology.View(i)];
            viewed += views[i].Sum(peer => (long)agentList.Agents[peer].Variables.Count);
            if (viewed > Limits.ViewedValues || (agentList.Generated && views[i].Count > Limits.QuadraticPeers + 1))
            {
                return TooLarge(viewed > Limits.ViewedValues
                    ? $"{Limits.ViewedValues:N0} variables in all the agents' views together"
                    : $"{Limits.QuadraticPeers} peers for one agent of a [problem]");
            }
        }

        foreach (var (agent, owner, variable) in Needs().TakeWhile(_ => !complaints.Overflowing).Where(need => !views[need.Agent].Contains(need.VariableOwner)))
        {
            var (listener, sender) = (agentList.Agents[agent], agentList.Agents[owner]);
            complaints.Add(
                listener.AgentOptions.Objective!.Written.PlaceOf(variable.Offset),
                $"Agent {Spelling.Quote(listener.Name)} cannot hear {Spelling.Quote(sender.Name)}, which owns {Spelling.Quote(variable.Text)}. "
                + $"Add the link [\"{sender.Name}\", \"{listener.Name}\"], or under [links] raise hops or set topology = \"objectives\".");
        }

        if (method == Method.Consensus && views.SelectMany((view, to) => view.Select(from => new Link(from, to))).Where(link => !views[link.From].Contains(link.To)).Take(1).ToList() is [var oneWay])
        {
            complaints.Add(
                links.PlaceOf("topology"),
                $"In dspg-consensus, estimates must travel back. Add the link [\"{agentList.Agents[oneWay.To].Name}\", \"{agentList.Agents[oneWay.From].Name}\"].");
        }

        return topology;
    }

    private Topology? TooLarge(string limit)
    {
        complaints.Add(links.PlaceOf("topology"), $"The network is over the limit of {limit}. Use fewer agents, or a sparser topology such as \"ring\".");
        return null;
    }
}
