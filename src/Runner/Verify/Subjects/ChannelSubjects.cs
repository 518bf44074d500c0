using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in channels, latencies and clocks, with their laws.</summary>
internal static class ChannelSubjects
{
    public static IEnumerable<Subject> All() =>
    [
        new("Perfect", ChannelLaws.Of(Channel.Perfect)),
        new("Erasure", ChannelLaws.Independent(Channel.Erasure(0.3), 0.7)),
        new("a fixed Delay", ChannelLaws.Independent(Channel.Delay(Latency.Fixed(2)), 1, Latency.Fixed(2))),
        new("a Pareto Delay", ChannelLaws.Independent(Channel.Delay(Latency.Pareto(2, 1.5)), 1, Latency.Pareto(2, 1.5))),
        new("Erasure, then a geometric Delay",
            ChannelLaws.Independent(Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3))), 0.5, Latency.Geometric(3))),
        new("Bursty", ChannelLaws.Of(Channel.Bursty(0.1, 0.2))),
        new("Outage", ChannelLaws.Of(Channel.Outage(5, 9, every: 20))),
        new("Quantize", [.. ChannelLaws.Of(Channel.Quantize(0.3)), .. ChannelLaws.Quantizer(Channel.Quantize(0.3), 0.3)]),
        new("KeepNewest", ChannelLaws.Inbox((messages, start) => messages.KeepNewest(start))),
    ];
}
