using FsCheck;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>The built-in channels, latencies and clocks, with their laws.</summary>
internal static class ChannelSubjects
{
    private static readonly Arbitrary<double> Chances = Arbitraries.Probabilities();

    private static readonly Arbitrary<double> Means = Among(0, 0.01, 0.3, 1, 2.5, 3, 10, 100, 1e4, 1e6);

    private static readonly Arbitrary<(double Scale, double Shape)> Tails = Sizes.With(Among(0.2, 0.5, 1, 1.5, 2, 2.5, 4, 20));

    public static IEnumerable<Subject> All() => [.. Latencies(), .. Clocks(), .. Inboxes(), .. Channels()];

    private static IEnumerable<Subject> Channels() =>
    [
        new("Perfect", ChannelLaws.Independent(Channel.Perfect, 1).Sampling(cost: 100), "Channel.Perfect"),
        new("Erasure",
            [
                LossLaws.Erasure((messages, loss, seed) => Channel.Erasure(loss).Carry(messages, seed, new VirtualTime())),
                .. Independent(Chances, loss => (Channel.Erasure(loss), 1 - loss, 0), cost: 10),
            ],
            "Channel.Erasure"),
        new("Erase", [LossLaws.Erasure((messages, loss, seed) => messages.Erase(loss, seed))], "ChannelStages.Erase"),
        new("Lag", TimingLaws.Lag((messages, latency, seed, time) => messages.Lag(latency, seed, time)), "ChannelStages.Lag"),
        new("a fixed Delay",
            [
                .. TimingLaws.Lag((messages, latency, seed, time) => Channel.Delay(latency).Carry(messages, seed, time)),
                .. Independent(Ticks, ticks => (Channel.Delay(ticks), 1, ticks), cost: 10),
            ],
            "Channel.Delay"),
        new("a Pareto Delay", Independent(Tails, tail => Delayed(0, Latency.Pareto(tail.Scale, tail.Shape)), cost: 10)),
        new("Erasure, then a geometric Delay",
            [
                TimingLaws.Series((first, second) => first.Then(second)),
                .. Independent(Chances.With(Means), one => Delayed(one.Item1, Latency.Geometric(one.Item2)), cost: 5),
            ],
            "Channel.Then"),
        new("Bursty",
            [
                .. Law.ForEvery(LossLaws.BurstySettings, link => ChannelLaws.Of(link.Make(Channel.Bursty))),
                .. LossLaws.Bursty(Channel.Bursty),
                .. ChannelLaws.Delivery(Channel.Bursty(fail: 0, recover: 0), _ => 1).Sampling(cost: 100),
            ],
            "Channel.Bursty"),
        new("Outage",
            [
                TimingLaws.Outage(Channel.Outage),
                .. Law.ForEvery(TimingLaws.Timetables, down => ChannelLaws.Of(down.Make(Channel.Outage))),
            ],
            "Channel.Outage"),
        new("Quantize",
            [
                .. Law.ForEvery(Sizes, step => ChannelLaws.Independent(Channel.Quantize(step), 1)).Sampling(cost: 100),
                .. Law.ForEvery(Sizes, step => ChannelLaws.Quantizer(Channel.Quantize(step), step)).Sampling(cost: 4),
                LossLaws.Rounding(Channel.Quantize),
            ],
            "Channel.Quantize"),
    ];

    private static IEnumerable<Subject> Latencies() =>
    [
        new("a Fixed latency", Delays(Ticks, Latency.Fixed, (ticks, k) => k <= ticks ? 1 : 0), "Latency.Fixed"),
        new("a Geometric latency",
            Delays(Means, Latency.Geometric, (mean, k) => Math.Pow(mean / (1 + mean), k)),
            "Latency.Geometric"),
        new("a Pareto latency",
            Delays(Tails, tail => Latency.Pareto(tail.Scale, tail.Shape), ParetoTail),
            "Latency.Pareto"),

        // Uniform from −most to most, so that half the delays are raised to 0.
        new("a latency From a quantile",
            Delays(Sizes, most => Latency.From(p => most * ((2 * p) - 1)), (most, k) => Math.Max(0, (most - k) / (2 * most))),
            "Latency.From"),
    ];

    private static IEnumerable<Subject> Clocks() =>
    [
        new("a Periodic clock", [ClockLaws.Periodic(Clock.Periodic)], "Clock.Periodic"),
        new("a Random clock", [ClockLaws.Random(Clock.Random)], "Clock.Random"),
    ];

    private static IEnumerable<Subject> Inboxes() =>
    [
        new("KeepNewest",
            [
                .. ChannelLaws.Inbox((messages, start) => messages.KeepNewest(start)),
                .. InboxLaws.Of((messages, start) => messages.KeepNewest(start)),
            ],
            "ChannelStages.KeepNewest"),

        // Only a network merges the links that end at an inbox.
        new("merged links",
        [
            NetworkLaws.Synchronous(
                (_, start, gain) => Methods.Averaging(start, gain),
                (_, view, own, _, gain, _) => view[own] + (gain * view.Sum(x => x - view[own]))),
        ]),
    ];

    private static double ParetoTail((double Scale, double Shape) tail, long k) => Math.Pow(1 + (k / tail.Scale), -tail.Shape);

    private static (Channel, double, Latency) Delayed(double loss, Latency latency) =>
        (Channel.Erasure(loss).Then(Channel.Delay(latency)), 1 - loss, latency);

    private static IEnumerable<Law> Independent<T>(Arbitrary<T> settings, Func<T, (Channel, double, Latency)> link, int cost) =>
        Law.ForEvery(settings, setting =>
        {
            var (channel, delivery, latency) = link(setting);
            return ChannelLaws.Independent(channel, delivery, latency);
        }).Sampling(cost);

    private static IEnumerable<Law> Delays<T>(Arbitrary<T> settings, Func<T, Latency> latency, Func<T, long, double> atLeast) =>
        Law.ForEvery(settings, setting => ChannelLaws.Delays(latency(setting), k => atLeast(setting, k)));
}
