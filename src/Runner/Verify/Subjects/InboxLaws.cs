using System.Reactive.Subjects;
using FsCheck;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>What the built-in inbox passes on, and what it shows at a tick.</summary>
internal static class InboxLaws
{
    // A trace has three senders. Two are known, in another order, from a tick that some of their messages precede.
    private static readonly Arbitrary<(DeliveryTrace Trace, int KnownSince)> Cases =
        Generators.DeliveryTraces().With(Arbitraries.Counts(0, 10));

    public static IEnumerable<Law> Of(Func<IObservable<Message<long>>, IEnumerable<Message<long>>, Inbox<long>> keepNewest) =>
    [
        Law.Exact("an inbox passes on just the news of known senders", Definition, Cases, one =>
        {
            var (start, arrivals) = (Start(one.KnownSince), Numbered(one.Trace));
            bool IsNews(Message<long> message, int k) => Newest(start, arrivals.Take(k + 1)).Contains(message);
            var inbox = keepNewest(arrivals.ToObservable(), start);
            SameItems(arrivals.Where(IsNews), inbox.ToList().Wait(), "the news");
            SameItems(arrivals.Where(IsNews), inbox.ToList().Wait(), "the news for a second subscriber");
        }),
        Law.Exact("a tick sees what arrived before its instant", Definition, Cases.With(Arbitraries.Counts(1, 4)), one =>
        {
            // So many messages arrive at each tick. The inbox is read just after about half of them, and at the end.
            var ((trace, knownSince), perTick) = one;
            var (start, arrivals) = (Start(knownSince), Numbered(trace));
            var time = new VirtualTime();
            using var messages = new Subject<Message<long>>();
            using var ticks = new Subject<int>();
            var views = new List<(int Tick, Message<long>[] View)>();
            using var reading = keepNewest(messages, start).SampleOn(ticks, time, (tick, view) => (tick, view.ToArray()))
                .Subscribe(views.Add);
            var read = new List<int>();
            void ReadAt(int tick)
            {
                time.AdvanceTo(tick);
                ticks.OnNext(tick);
                read.Add(tick);
            }

            foreach (var (k, message) in arrivals.Index())
            {
                time.AdvanceTo(k / perTick);
                messages.OnNext(message);
                if (message.Sent % 2 == 0)
                {
                    ReadAt(k / perTick);
                }
            }

            messages.OnCompleted();
            ReadAt(arrivals.Count + 1);
            SameItems(read, views.Select(view => view.Tick), "the ticks");
            views.ForEach(seen => SameItems(Newest(start, arrivals.Take(seen.Tick * perTick)), seen.View, $"view {seen.Tick}"));
        }),
        Law.Exact("an inbox stops at an error of its senders or its reader", "the Rx grammar", Arbitraries.Counts(1, 5), last =>
        {
            var fault = new IOException();
            foreach (var isReaders in (bool[])[true, false])
            {
                using var messages = new Subject<Message<long>>();
                var heard = new List<object>();
                var reads = 0;
                int Read(int tick, ReadOnlySpan<Message<long>> view) => ++reads == last && isReaders ? throw fault : tick;

                // These ticks go on after their subscription is disposed of.
                var ticks = new HeedlessTicks();
                using var reading = keepNewest(messages, Start(0)).SampleOn(ticks, new VirtualTime(), Read)
                    .Subscribe(tick => heard.Add(tick), heard.Add);
                Enumerable.Range(1, last).ToList().ForEach(ticks.Tick);
                if (!isReaders)
                {
                    messages.OnError(fault);
                }

                ticks.Tick(last + 1);
                SameItems([.. Enumerable.Range(1, isReaders ? last - 1 : last).Cast<object>(), fault], heard, "what is heard");
                LawAssert.That(reads == last, $"it was read {reads} times, though it failed after {last}");
            }
        }),
    ];

    private static Message<long>[] Start(int knownSince) => [new(2, knownSince, -1), new(0, 0, -2)];

    // Values tell apart the copies of one message.
    private static List<Message<long>> Numbered(DeliveryTrace trace) =>
        [.. trace.Arrivals.Select((message, k) => message with { Value = k })];

    // For each known sender, the first of its messages with the latest tick.
    private static IEnumerable<Message<long>> Newest(Message<long>[] start, IEnumerable<Message<long>> arrivals) =>
        from known in start
        let own = arrivals.Where(message => message.From == known.From)
        select own.Prepend(known).MaxBy(message => message.Sent);

    private sealed class HeedlessTicks : IObservable<int>
    {
        private IObserver<int>? observer;

        public void Tick(int tick) => observer?.OnNext(tick);

        public IDisposable Subscribe(IObserver<int> subscriber)
        {
            observer = subscriber;
            return System.Reactive.Disposables.Disposable.Empty;
        }
    }
}
