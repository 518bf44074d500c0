using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>The newest message from each sender. As a stream, it is the messages that were news when they arrived.</summary>
public sealed class Inbox<T> : IObservable<Message<T>>
{
    private readonly IObservable<Message<T>> messages;
    private readonly Message<T>[] start;
    private readonly SenderSlots slots;

    internal Inbox(IObservable<Message<T>> messages, Message<T>[] start) =>
        (this.messages, this.start, slots) = (messages, start, new(Array.ConvertAll(start, message => message.From)));

    /// <inheritdoc/>
    public IDisposable Subscribe(IObserver<Message<T>> observer)
    {
        var board = new Board(this);
        return messages.Where(message => board.Post(message, 0)).Subscribe(observer);
    }

    /// <summary>Reads the inbox at each tick: one message for each sender, in the order of the start.</summary>
    /// <remarks>
    /// A tick sees what arrived before its instant and nothing that arrives at it, so the order of simultaneous events
    /// never matters. It goes on when the senders fall silent. Both streams must emit on <paramref name="scheduler"/>.
    /// </remarks>
    public IObservable<TResult> SampleOn<TTick, TResult>(
        IObservable<TTick> ticks, IScheduler scheduler, Func<TTick, ReadOnlySpan<Message<T>>, TResult> read)
    {
        Require.NotNull(ticks);
        Require.NotNull(scheduler);
        Require.NotNull(read);
        return Observable.Create<TResult>(observer =>
        {
            var board = new Board(this);
            return StableCompositeDisposable.Create(
                messages.Subscribe(message => board.Post(message, scheduler.Now.UtcTicks), observer.OnError),
                ticks.Select(tick => read(tick, board.Before(scheduler.Now.UtcTicks))).Subscribe(observer));
        });
    }

    private sealed class Board(Inbox<T> inbox)
    {
        private readonly Message<T>[] newest = [.. inbox.start];
        private readonly Message<T>[] visible = [.. inbox.start];
        private long lastArrival = long.MinValue;

        public bool Post(in Message<T> message, long now)
        {
            var slot = inbox.slots[message.From];
            if (slot < 0 || message.Sent <= newest[slot].Sent)
            {
                return false;
            }

            Before(now);
            (newest[slot], lastArrival) = (message, now);
            return true;
        }

        public ReadOnlySpan<Message<T>> Before(long now)
        {
            if (lastArrival < now)
            {
                newest.CopyTo(visible.AsSpan());
                lastArrival = long.MaxValue;
            }

            return visible;
        }
    }
}
