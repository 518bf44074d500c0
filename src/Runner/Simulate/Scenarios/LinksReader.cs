namespace Spsa.Rx.Runner;

/// <summary>Reads [links]: who hears whom, and what happens to messages on the way.</summary>
internal sealed class LinksReader(Section links, ScenarioMethod method, AgentList agentList)
{
    private readonly AgentNames names = new(agentList, links.Complaints);

    /// <summary>The settings, or null when no topology can be built.</summary>
    public LinkSettings? Read(ScenarioContext context, Seed seed, long steps)
    {
        var reader = new TopologyReader(links, method, agentList, names, context, seed);
        var topology = reader.Read();
        var faults = new LinkFaults(
            links.Number("delivery", NumberRange.Probability) ?? 1,
            ReadBurst(links.Table("burst")),
            ReadDelay(links.Table("delay")),
            IsGeometric: links.Table("delay")?["kind"] is TomlText { Value: "geometric" },
            links.Number("quantize", NumberRange.Positive));
        var outages = links.Tables("outage").ConvertAll(ReadOutage);
        var symmetric = links.Flag("symmetric") ?? false;
        links.Finish();
        if (outages.Count > Limits.Outages)
        {
            links.Refuse($"has more than {Limits.Outages} tables. For an outage that repeats, use 'every'", "outage");
        }

        var common = faults.ChannelOf(null);
        Channel ChannelOf(Link link)
        {
            var own = reader.Rows.TryGetValue(link, out var row) ? faults.ChannelOf(row) : common;
            foreach (var outage in outages)
            {
                own = outage.Cuts(link) ? outage.Channel.Then(own) : own;
            }

            return own;
        }

        bool Delivers(Link link) => reader.Rows.GetValueOrDefault(link)?.Delivery != 0;
        var check = new TopologyCheck(method, agentList, links.PlaceOf("topology"), links.Complaints);
        if (topology is null || !check.Passes(topology, Delivers, steps))
        {
            return null;
        }

        double Delivery(Link link) => reader.Rows.GetValueOrDefault(link)?.Delivery ?? faults.Delivery;
        if (method.Aim == Aim.Average && LinkBalance.Notice(topology, Delivery, agentList.Agents) is { } notice)
        {
            links.Complaints.Notice(links.PlaceOf("topology"), notice);
        }

        return new(topology, ChannelOf, symmetric, faults.Quantum);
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
        static bool HoldsNames(TomlList list) => list.Items.TrueForAll(item => item is TomlText);
        var isolated = outage.As<TomlList>("isolate", "a list of agents' names", HoldsNames);
        var island = isolated?.Items.Cast<TomlText>().Select(names.Find).ToHashSet();
        outage.Finish();
        bool Cuts(Link link) => island is null || island.Contains(link.From) != island.Contains(link.To);
        return (Cuts, Channel.Outage(from, until, every));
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
            delay.Allow("ticks", "mean", "scale", "shape");
        }

        delay.Finish();
        return latency;
    }
}
