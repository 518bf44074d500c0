using System.Reactive.Concurrency;
using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong operators, each with a part of the name of a law that must catch it.</summary>
internal static class ChannelFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("a geometric latency a tick late", "declared tail", () =>
            ChannelLaws.Delays(Latency.From(p => Latency.Geometric(3).Quantile(p) + 1), k => Math.Pow(0.75, k))),
        ("a tail that is cut off", "declared tail", () =>
            ChannelLaws.Delays(Latency.From(p => Math.Min(Latency.Pareto(1, 1).Quantile(p), 10_000)), k => 1.0 / (1 + k))),
        ("a bursty link that drops everything", "chance of arriving", () => LossLaws.Bursty((_, _, _) => Channel.Erasure(1))),
        ("an outage that drops everything", "chance of arriving", () =>
            ChannelLaws.Delivery(Channel.Erasure(1), tick => tick is >= 5 and <= 9 ? 0 : 1)),
        ("an outage that drops everything", "enters during it", () => [TimingLaws.Outage((_, _, _) => Channel.Erasure(1))]),
        ("an outage that comes once", "enters during it", () =>
            [TimingLaws.Outage((from, until, _) => Channel.Outage(from, until))]),
        ("a delay that drops everything", "delay distribution", () => ChannelLaws.Independent(Channel.Erasure(1), 1, 2)),
        ("a fixed delay that is seldom longer", "delay distribution", () =>
            ChannelLaws.Independent(Channel.Delay(Latency.From(p => p < 0.999 ? 2 : 3)), 1, 2)),
        ("a perfect link that loses one in a thousand", "declared delivery rate", () =>
            ChannelLaws.Independent(Channel.Erasure(0.001), 1)),
        ("bursts passed off as erasures", "on one link", () => ChannelLaws.Independent(Channel.Bursty(0.2, 0.2), 0.5)),
        ("a generator that links share", "function of its seed", SharedGenerator),
        ("an erasure that stops", "first and last", () =>
            [LossLaws.Erasure((messages, loss, seed) => messages.Where(k => k > 150_000 || seed.Uniform(k) >= loss))]),
        ("a bursty link that ignores its loss", "hidden chain", () =>
            LossLaws.Bursty((fail, recover, _) => Channel.Bursty(fail, recover))),
        ("bursts that are twice as long and as rare", "at its rates", () =>
            LossLaws.Bursty((fail, recover, loss) => Channel.Bursty(fail / 2, recover / 2, loss))),
        ("a quantiser of the first coordinate", "every coordinate", () => ChannelLaws.Quantizer(
            new Carrying<Message<Vec>>((messages, seed, _) => messages.Select(message => FirstRounded(message, seed))), 1)),
        ("one draw for a vector", "draw of its own", () => [LossLaws.Rounding(step => new Carrying<Vec>((vectors, seed, _) =>
            vectors.Select((x, n) => x.Map(value => step * Math.Floor((value / step) + seed.Uniform(n))))))]),
        ("a series in reverse", "in their order", () => [TimingLaws.Series((first, second) => second.Then(first))]),
        ("an error that overtakes messages", "waits for all", () => TimingLaws.Lag((messages, latency, _, time) =>
            messages.SelectMany(k => Observable.Return(k).Delay(TimeSpan.FromTicks(latency.Quantile(0.5)), time)))),
        ("a delay of at least a tick", "keeps the order", () => TimingLaws.Lag((messages, latency, seed, time) =>
            messages.Lag(Latency.From(p => Math.Max(1, latency.Quantile(p))), seed, time))),
        ("a delay that swallows errors", "latency that throws", () => TimingLaws.Lag((messages, latency, seed, time) =>
            messages.Lag(latency, seed, time).Catch(Observable.Empty<long>()))),
        ("a phase within the period", "periodic clock", () =>
            [ClockLaws.Periodic((period, phase) => Clock.Periodic(period, phase % period))]),
        ("a clock that never quite stops", "random clock", () => [ClockLaws.Random(rate => Clock.Random(Math.Max(rate, 0.001)))]),
        ("an inbox that forgets the start", "just the news", () =>
            InboxLaws.Of((messages, start) => messages.KeepNewest(start.Select(known => known with { Sent = 0 })))),
        ("an inbox that sorts its senders", "before its instant", () =>
            InboxLaws.Of((messages, start) => messages.KeepNewest(start.OrderBy(known => known.From)))),
        ("an inbox that swallows errors", "stops at an error", () =>
            InboxLaws.Of((messages, start) => messages.Catch(Observable.Empty<Message<long>>()).KeepNewest(start))),
    ];

    private static IEnumerable<Law> SharedGenerator()
    {
        var random = new Seed(1).ToRandom();
        return ChannelLaws.Of(new Carrying<long>((messages, _, _) => messages.Where(_ => random.NextDouble() < 0.5)));
    }

    private static Message<Vec> FirstRounded(Message<Vec> message, Seed seed)
    {
        var first = Math.Floor(message.Value[0] + seed.Uniform(message.Sent));
        return message with { Value = Vec.Concat([first], message.Value[1..]) };
    }

    /// <summary>A channel for messages of one type, from a function.</summary>
    internal sealed class Carrying<TMessage>(Func<IObservable<TMessage>, Seed, IScheduler, IObservable<TMessage>> carry) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            (IObservable<T>)carry((IObservable<TMessage>)messages, seed, scheduler);
    }
}
