using System.Reactive;
using System.Reactive.Concurrency;
using FsCheck;
using FsCheck.Fluent;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>What the built-in channels do by the clock: delays, outages, and one channel after another.</summary>
internal static class TimingLaws
{
    private const long Never = 1L << 55;

    /// <summary>Outages that come once, or again after a gap, or that overlap.</summary>
    public static Arbitrary<Timetable> Timetables { get; } = Among(0, 1, 2, 5, 30, 100_000, 1L << 33)
        .With(Among(1, 2, 3, 10, 5000L))
        .With(Among<long?>(null, 1, 2, 4, 11, 20, 7000, 1L << 34))
        .Convert(
            one => new Timetable(one.Item1.Item1, one.Item1.Item1 + one.Item1.Item2 - 1, one.Item2),
            down => ((down.From, down.Until - down.From + 1), down.Every));

    public static Law Outage(Func<long, long, long?, Channel> outage) =>
        Law.Exact("an outage loses just what enters during it", Definition, Timetables.With(Among(0, 1, 13L)), one =>
        {
            var (down, began) = one;
            var outages = down.Every is null ? 1 : 200;
            var starts = Enumerable.Range(0, outages).Select(k => down.From + (k * (down.Every ?? 0))).ToList();
            var length = down.Until - down.From;
            var edges = starts.SelectMany(start => new[] { start - 1, start, start + length, start + length + 1 });

            // Every later outage of a timetable that repeats begins after the last tick tried.
            var last = down.Every is null ? 1L << 40 : starts[^1];
            var ticks = edges.Concat([0, 1, 2, 3, last]).Where(tick => tick >= 0 && tick <= last).Order().ToList();
            var expected = ticks.Where(tick => !starts.Exists(start => start <= tick && tick <= start + length));
            var time = new VirtualTime();
            time.AdvanceTo(began);
            var arrivals = Arrivals(down.Make(outage), ticks, time);
            SameItems(expected.Select(tick => (tick, tick)), arrivals, "the ticks of sending and arrival");
        }).WithCost(2);

    public static Law Series(Func<Channel, Channel, Channel> then) => Law.Exact(
        "channels in series act in their order", Definition, Arbitraries.Counts(0, 9).With(Arbitraries.Counts(0, 9)), one =>
        {
            var (before, after) = one;
            var channel = then(then(Channel.Delay(before), Channel.Outage(10, 14)), Channel.Delay(after));
            var ticks = Enumerable.Range(0, 20).Select(tick => (long)tick).ToList();
            var expected = ticks.Where(tick => tick + before is < 10 or > 14).Select(tick => (tick, tick + before + after));
            SameItems(expected, Arrivals(channel, ticks, new()), "the ticks of sending and arrival");
        });

    public static IEnumerable<Law> Lag(Func<IObservable<long>, Latency, Seed, IScheduler, IObservable<long>> lag)
    {
        // Each case lists the delays that the latency gives in turn. Message k is sent at tick k, and the end with the last.
        // Half the delays are 0, so that the end often finds nothing in flight.
        var scripts = Generators.Vectors().Convert(x => x.Map(delay => Math.Max(0, delay)), x => x);
        List<(long Tick, Notification<long> What)> Heard(
            Vec delays, IObservable<long> end, IScheduler time, Exception? fault = null)
        {
            var queue = new Queue<double>(delays);
            var latency = Latency.From(_ => fault is not null && queue.Count == 1 ? throw fault : queue.Dequeue());
            var began = time.Now.UtcTicks;
            var messages = Clock.Periodic().Ticks(0, time).Take(delays.Length).Concat(end);
            var heard = new List<(long, Notification<long>)>();
            using var link = lag(messages, latency, 1, time)
                .Materialize()
                .Subscribe(what => heard.Add((time.Now.UtcTicks - began, what)));
            (time as VirtualTime)?.AdvanceTo(100);
            (time as HistoricalScheduler)?.AdvanceBy(TimeSpan.FromTicks(100));
            return heard;
        }

        return
        [
            Law.Exact("each message waits its own delay, and the end waits for all", Definition, scripts, delays =>
            {
                var arrivals = delays
                    .Select((delay, k) => (Tick: k + 1 + (long)delay, What: Notification.CreateOnNext(k + 1L)))
                    .OrderBy(arrival => arrival.Tick)
                    .ToList();
                Notification<long>[] ends =
                    [Notification.CreateOnCompleted<long>(), Notification.CreateOnError<long>(new IOException())];
                foreach (var end in ends)
                {
                    foreach (var time in new IScheduler[] { new VirtualTime(), new HistoricalScheduler() })
                    {
                        // Simultaneous arrivals may come in either order.
                        var heard = Heard(delays, end.ToObservable(), time);
                        var inOrder = heard.OrderBy(one => one.Tick).ThenBy(one => one.What.HasValue ? one.What.Value : Never);
                        SameItems([.. arrivals, (arrivals[^1].Tick, end)], inOrder, "what is heard");
                    }
                }
            }),
            Law.Exact("a fixed delay is exact and keeps the order", Definition, Ticks, ticks =>
            {
                var time = new VirtualTime();
                var heard = new List<(long Sent, long Tick)>();
                var sent = Enumerable.Range(1, 2000).Select(k => (long)k).ToList();
                using var link = lag(sent.ToObservable(), ticks, 1, time).Subscribe(k => heard.Add((k, time.Tick)));
                SameItems(ticks == 0 ? sent : [], heard.Select(one => one.Sent), "what is heard at once");
                time.AdvanceTo(Never);
                SameItems(sent.Select(k => (k, ticks)), heard, "what is heard in the end");
            }),
            Law.Exact("a latency that throws ends the stream with its error", "the Rx grammar", scripts, delays =>
            {
                var fault = new IOException();
                var heard = Heard(delays, Observable.Never<long>(), new VirtualTime(), fault);
                SameItems([(delays.Length, Notification.CreateOnError<long>(fault))], heard.TakeLast(1), "the end");
            }),
        ];
    }

    // Sends each tick's own number at that tick, counted from the present.
    private static List<(long Sent, long Arrived)> Arrivals(Channel channel, List<long> ticks, VirtualTime time)
    {
        var began = time.Tick;
        var arrivals = new List<(long, long)>();
        using var messages = new System.Reactive.Subjects.Subject<long>();
        using var link = channel.Carry(messages, 1, time).Subscribe(sent => arrivals.Add((sent, time.Tick - began)));
        foreach (var tick in ticks)
        {
            time.AdvanceTo(began + tick);
            messages.OnNext(tick);
        }

        time.AdvanceTo(Never);
        return arrivals;
    }

    /// <summary>The settings of an outage.</summary>
    internal sealed record Timetable(long From, long Until, long? Every)
    {
        public Channel Make(Func<long, long, long?, Channel> outage) => outage(From, Until, Every);
    }
}
