namespace Spsa.Rx.Runner;

/// <summary>Reads who hears whom.</summary>
internal sealed class TopologyReader(
    Section links, ScenarioMethod method, AgentList agentList, AgentNames names, ScenarioContext context, Seed seed)
{
    private readonly int count = agentList.Agents.Count;
    private readonly Complaints complaints = links.Complaints;

    /// <summary>What a link file says of each of its links.</summary>
    public Dictionary<Link, LinkRow> Rows { get; } = [];

    public Topology? Read()
    {
        var written = links["topology"];
        var kind = written switch
        {
            null => "complete",
            TomlList => "pairs",
            TomlTable => "table",
            _ => links.Choice("topology", "complete", "ring", "grid", "star", "objectives"),
        };
        var columns = (int?)links.Whole("columns", 1, Limits.Agents);
        var hops = (int)(links.Whole("hops", 1, Limits.Agents) ?? 1);
        if (method.SharesVector && hops > 1)
        {
            links.Unused("does not apply to a shared vector, which spreads from peer to peer by itself", "hops");
        }

        var topology = count == 0 ? null : kind switch
        {
            "complete" when method.Execution.IsCentral && !agentList.Generated => Topology.Directed(count, []),
            "complete" => (long)count * (count - 1) <= Limits.Links ? Topology.Complete(count) : TooManyLinks(),
            "ring" => Topology.Ring(count),
            "grid" => Topology.Grid(count, columns),
            "star" => Topology.Star(count),
            "objectives" => FromObjectives(),
            "pairs" => Topology.Directed(count, Pairs((TomlList)written!)),
            "table" => FromTable(links.Table("topology")!),
            _ => null,
        };
        return topology?.Relayed(method.SharesVector && !agentList.Generated ? 1 : hops);
    }

    private static Link Reversed(Link link) => new(link.To, link.From);

    private Topology? FromTable(Section table) => table.Has("file") ? FromFile(table) : Geometric(table);

    private Topology? Geometric(Section table)
    {
        table.Needs("kind", "\"geometric\"").Choice("kind", "geometric");
        var given = table.Needs("reach", "0.3").Number("reach", NumberRange.Positive);
        table.Allow("file");
        table.Finish();
        if (given is not { } reach)
        {
            return null;
        }

        var pairs = (count - 1.0) * count;
        var shareInReach = Math.Min(1, Math.PI * reach * reach);
        return pairs * shareInReach > Limits.Links ? TooManyLinks() : Topology.Geometric(count, reach, seed.For("topology"));
    }

    private Topology? FromFile(Section table)
    {
        var file = table.Text("file");
        var bothWays = table.Flag("both_ways") ?? false;
        table.Finish();
        if (file is null || context.File(file, "links", LinkFile.Read, complaints) is not { } rows)
        {
            return null;
        }

        var first = FirstNumber(rows);
        if (first is not null)
        {
            var name = Spelling.Quote(agentList.Agents[0].Name);
            complaints.Notice(
                file.Place, $"The link file's numbers are taken for the agents in their order, so {first} is {name}.");
        }

        int? Find(string end, Place place) =>
            first is null ? names.Find(end, place) : int.Parse(end, CultureInfo.InvariantCulture) - first;
        foreach (var row in rows.TakeWhile(_ => !complaints.Overflowing))
        {
            if ((Find(row.From, row.Place), Find(row.To, row.Place)) is ({ } from, { } to) && from != to)
            {
                Add(new(from, to), row);
            }
        }

        foreach (var (link, row) in bothWays ? Rows.ToList() : [])
        {
            Rows.TryAdd(Reversed(link), row);
        }

        return Rows.Count > Limits.Links ? TooManyLinks() : Topology.Directed(count, Rows.Keys);
    }

    // The first agent's number, if the file numbers the agents. NetworkX does, from 0 unless it is told otherwise.
    private int? FirstNumber(List<LinkRow> rows)
    {
        bool IsNumber(string end) =>
            int.TryParse(end, NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            && number <= count
            && !names.Has(end);
        var ends = rows.SelectMany(row => (string[])[row.From, row.To]).ToHashSet();
        var fromZero = ends.Contains("0");
        if (!ends.All(IsNumber) || (fromZero && ends.Contains($"{count}")))
        {
            return null;
        }

        return fromZero ? 0 : 1;
    }

    private void Add(Link link, LinkRow row)
    {
        if (!Rows.TryAdd(link, row))
        {
            var before = Rows[link];
            complaints.Unless(
                (before.Delivery, before.Delay) == (row.Delivery, row.Delay),
                row.Place,
                $"This link is also on line {before.Place.Line}, with other numbers. Remove one of the two.");
        }
    }

    private Topology? FromObjectives()
    {
        if (agentList.Generated || agentList.Agents.Any(agent => agent.Variables.Count == 0))
        {
            var cause = agentList.Generated
                ? "A [problem] takes its objectives from the topology"
                : "Shared variables have no owner to hear";
            complaints.Add(links.PlaceOf("topology"), $"{cause}. Choose complete, ring, grid or star.");
            return null;
        }

        var needs = TopologyCheck.Needs(agentList).Take(Limits.Links + 1);
        var needed = needs.Select(need => new Link(need.Owner, need.Agent)).ToList();
        var replies = method.Links.AddsUpMessages ? needed.Select(Reversed) : [];
        return needed.Count > Limits.Links ? TooManyLinks() : Topology.Directed(count, needed.Concat(replies));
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
