namespace Spsa.Rx.Runner;

/// <summary>Reads who hears whom.</summary>
internal sealed class TopologyReader(Section links, Method method, AgentList agentList, AgentNames names, ScenarioContext context, Seed seed)
{
    private readonly int count = agentList.Agents.Count;
    private readonly Complaints complaints = links.Complaints;

    /// <summary>What a link file says of each of its links.</summary>
    public Dictionary<Link, LinkRow> Rows { get; } = [];

    public Topology? Read()
    {
        var (pairs, table) = (links["topology"] as TomlList, links["topology"] is TomlTable ? links.Table("topology") : null);
        var kind = pairs is not null ? "pairs" : table is not null ? "table" : links.Has("topology") ? links.Choice("topology", "complete", "ring", "grid", "star", "objectives") : "complete";
        var columns = (int?)links.Whole("columns", 1, Limits.Agents);
        var hops = (int)(links.Whole("hops", 1, Limits.Agents) ?? 1);
        if (method.SharesVector() && hops > 1)
        {
            links.Unused("does not apply to a shared vector, which spreads from peer to peer by itself", "hops");
        }

        var topology = count == 0 ? null : kind switch
        {
            "complete" when method == Method.Central && !agentList.Generated => Topology.Directed(count, []),
            "complete" => (long)count * (count - 1) <= Limits.Links ? Topology.Complete(count) : TooManyLinks(),
            "ring" => Topology.Ring(count),
            "grid" => Topology.Grid(count, columns),
            "star" => Topology.Star(count),
            "objectives" => FromObjectives(),
            "pairs" => Topology.Directed(count, Pairs(pairs!)),
            "table" => table!.Has("file") ? FromFile(table) : Geometric(table),
            _ => null,
        };
        return topology?.Relayed(method.SharesVector() && !agentList.Generated ? 1 : hops);
    }

    private Topology? Geometric(Section table)
    {
        table.Needs("kind", "\"geometric\"").Choice("kind", "geometric");
        var reach = table.Needs("reach", "0.3").Number("reach", NumberRange.Positive);
        _ = table["file"];
        table.Finish();
        return reach is not { } given ? null : (count - 1.0) * count * Math.Min(1, Math.PI * given * given) > Limits.Links ? TooManyLinks() : Topology.Geometric(count, given, seed.For("topology"));
    }

    private Topology? FromFile(Section table)
    {
        var (file, bothWays) = (table.Text("file"), table.Flag("both_ways") ?? false);
        table.Finish();
        if (file is null || context.File(file, "links", LinkFile.Read, complaints) is not { } rows)
        {
            return null;
        }

        // NetworkX numbers its nodes, from 0 unless it is told otherwise.
        var ends = rows.SelectMany(row => (string[])[row.From, row.To]).Distinct().ToList();
        var first = ends.TrueForAll(end => int.TryParse(end, NumberStyles.None, CultureInfo.InvariantCulture, out var number) && number <= count && !names.Has(end))
            && !(ends.Contains("0") && ends.Contains($"{count}")) ? (ends.Contains("0") ? 0 : 1) : default(int?);
        if (first is not null)
        {
            complaints.Notice(file.Place, $"The link file's numbers are taken for the agents in their order, so {first} is {Spelling.Quote(agentList.Agents[0].Name)}.");
        }

        int? Find(string end, Place place) => first is null ? names.Find(end, place) : int.Parse(end, CultureInfo.InvariantCulture) - first;
        foreach (var row in rows.TakeWhile(_ => !complaints.Overflowing))
        {
            if ((Find(row.From, row.Place), Find(row.To, row.Place)) is ({ } from, { } to) && from != to && !Rows.TryAdd(new(from, to), row) && Rows[new(from, to)] is var before)
            {
                complaints.Unless((before.Delivery, before.Delay) == (row.Delivery, row.Delay), row.Place, $"This link is also on line {before.Place.Line}, with other numbers. Remove one of the two.");
            }
        }

        Rows.Where(_ => bothWays).ToList().ForEach(one => Rows.TryAdd(new(one.Key.To, one.Key.From), one.Value));
        return Rows.Count > Limits.Links ? TooManyLinks() : Topology.Directed(count, Rows.Keys);
    }

    private Topology? FromObjectives()
    {
        if (agentList.Generated || agentList.Agents.Any(agent => agent.Variables.Count == 0))
        {
            complaints.Add(links.PlaceOf("topology"), $"{(agentList.Generated ? "A [problem] takes its objectives from the topology" : "Shared variables have no owner to hear")}. Choose complete, ring, grid or star.");
            return null;
        }

        var needed = TopologyCheck.Needs(agentList).Select(need => new Link(need.Owner, need.Agent)).Take(Limits.Links + 1).ToList();
        return needed.Count > Limits.Links ? TooManyLinks()
            : Topology.Directed(count, method is Method.Consensus or Method.Gossip or Method.Tracking ? needed.Concat(needed.Select(link => new Link(link.To, link.From))) : needed);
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

    private Topology? TooManyLinks()
    {
        complaints.Add(links.PlaceOf("topology"), TopologyCheck.TooLarge($"{Limits.Links:N0} links"));
        return null;
    }
}
