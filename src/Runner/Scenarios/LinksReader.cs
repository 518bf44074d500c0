namespace Spsa.Rx.Runner;

/// <summary>Reads [links]: who hears whom, and what happens to messages on the way.</summary>
internal sealed class LinksReader(Section links, Cast cast)
{
    /// <summary>The settings, or null when no topology can be built.</summary>
    public LinkSettings? Read()
    {
        var topology = new TopologyReader(links, cast).Read();
        Channel?[] stages =
        [
            links.Number("delivery", Allowed.Probability) is < 1 and var delivery ? Channel.Erasure(1 - delivery) : null,
            ReadDelay(links.Table("delay")) is { } latency ? Channel.Delay(latency) : null,
        ];
        links.Finish();
        var channel = stages.OfType<Channel>().DefaultIfEmpty(Channel.Perfect).Aggregate((first, next) => first.Then(next));
        return topology is null ? null : new(topology, channel);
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
            "geometric" => Latency.Geometric(delay.Needs("mean", "3").Number("mean", Allowed.NotNegative) ?? 0),
            "pareto" => Latency.Pareto(
                delay.Needs("scale", "3").Number("scale", Allowed.Positive) ?? 1,
                delay.Needs("shape", "2.5").Number("shape", Allowed.Positive) ?? 1),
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
