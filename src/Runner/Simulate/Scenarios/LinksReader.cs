namespace Spsa.Rx.Runner;

/// <summary>Reads [links]: who hears whom, and what happens to messages on the way.</summary>
internal sealed class LinksReader(Section links, Method method, AgentList agentList)
{
    private readonly AgentNames names = new(agentList, links.Complaints);

    /// <summary>The settings, or null when no topology can be built.</summary>
    public LinkSettings? Read(ScenarioContext context, Seed seed, long steps)
    {
        var reader = new TopologyReader(links, method, agentList, names, context, seed);
        var (topology, delivery, burst) = (reader.Read(), links.Number("delivery", NumberRange.Probability) ?? 1, ReadBurst(links.Table("burst")));
        var (latency, step) = (ReadDelay(links.Table("delay")), links.Number("quantize", NumberRange.Positive));
        var geometric = links.Table("delay")?["kind"] is TomlText { Value: "geometric" };
        var outages = links.Tables("outage").ConvertAll(ReadOutage);
        var symmetric = links.Flag("symmetric") ?? false;
        links.Finish();
        if (outages.Count > Limits.Outages)
        {
            links.Refuse($"has more than {Limits.Outages} tables. For an outage that repeats, use 'every'", "outage");
        }

        Channel ChannelOf(LinkRow? row) => ((Channel?[])
        [
            (row?.Delivery ?? delivery) is < 1 and var arriving ? Channel.Erasure(1 - arriving) : null,
            burst,
            (row?.Delay is not { } own ? latency : geometric || !double.IsInteger(own) ? Latency.Geometric(own) : Latency.Fixed((long)Math.Min(own, Limits.Steps))) is { } late ? Channel.Delay(late) : null,
        ]).OfType<Channel>().DefaultIfEmpty(Channel.Perfect).Aggregate((first, next) => first.Then(next)) is var channel && step is { } grid ? channel.Then(Channel.Quantize(grid)) : channel;

        var common = ChannelOf(null);
        Channel Of(Link link) => outages.Where(outage => outage.Cuts(link)).Aggregate(reader.Rows.TryGetValue(link, out var row) ? ChannelOf(row) : common, (channel, outage) => outage.Channel.Then(channel));
        bool Delivers(Link link) => reader.Rows.GetValueOrDefault(link)?.Delivery != 0;
        return topology is not null && new TopologyCheck(method, agentList, links.PlaceOf("topology"), links.Complaints).Passes(topology, Delivers, steps) ? new(topology, Of, symmetric) : null;
    }

    private static Channel? ReadBurst(Section? burst)
    {
        var fail = burst?.Needs("fail", "0.01").Number("fail", NumberRange.Probability);
        var recover = burst?.Needs("recover", "0.1").Number("recover", NumberRange.Probability);
        var loss = burst?.Number("loss", NumberRange.Probability);
        burst?.Finish();
        return burst is null ? null : Channel.Bursty(fail ?? 0, recover ?? 1, loss ?? 1);
    }

    private (Func<Link, bool> Cuts, Channel Channel) ReadOutage(Section outage)
    {
        var from = outage.Needs("from", "1000").Whole("from", 0, Limits.Steps) ?? 0;
        var until = outage.Whole("until", from, Limits.Steps) ?? Limits.Steps;
        var every = outage.Whole("every", 1, Limits.Steps);
        var island = outage.As<TomlList>("isolate", "a list of agents' names", list => list.Items.TrueForAll(item => item is TomlText))
            ?.Items.Cast<TomlText>().Select(names.Find).ToHashSet();
        outage.Finish();
        return (link => island is null || island.Contains(link.From) != island.Contains(link.To), Channel.Outage(from, until, every));
    }

    private static Latency? ReadDelay(Section? delay)
    {
        if (delay is null)
        {
            return null;
        }

        var kind = delay.Needs("kind", "\"geometric\"").Choice("kind", "fixed", "geometric", "pareto");
        var latency = kind switch
        {
            "fixed" => Latency.Fixed(delay.Needs("ticks", "2").Whole("ticks", 0, Limits.Steps) ?? 0),
            "geometric" => Latency.Geometric(delay.Needs("mean", "3").Number("mean", NumberRange.NotNegative) ?? 0),
            "pareto" => Latency.Pareto(
                delay.Needs("scale", "3").Number("scale", NumberRange.Positive) ?? 1,
                delay.Needs("shape", "2.5").Number("shape", NumberRange.Positive) ?? 1),
            _ => null,
        };

        // Which other keys belong depends on the kind, so without one they are not judged.
        if (kind is null)
        {
            Array.ForEach(["ticks", "mean", "scale", "shape"], key => _ = delay[key]);
        }

        delay.Finish();
        return latency;
    }
}
