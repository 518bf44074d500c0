using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>The newest message from each sender. As a stream, it is the messages that were news when they arrived.</summary>
public sealed class Inbox<T> : IObservable<Message<T>>
{
    private readonly IObservable<Message<T>> messages;
    private readonly Message<T>[] start;
    private readonly Dictionary<int, int> slots;

    internal Inbox(IObservable<Message<T>> messages, Message<T>[] start)
    {
        this.messages = messages;
        this.start = start;
        slots = new(start.Length);
        for (var slot = 0; slot < start.Length; slot++)
        {
            var sender = start[slot].From;
            Require.That(slots.TryAdd(sender, slot), sender, "named only once in the start");
        }
    }

    /// <inheritdoc/>
    public IDisposable Subscribe(IObserver<Message<T>> observer)
    {
        var newest = new NewestMessages(this);
        return messages.Where(message => newest.Post(message, 0)).Subscribe(observer);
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
        return new DirectObservable<TResult>(observer =>
        {
            var newest = new NewestMessages(this);
            var sampling = new InboxSampler<TTick, TResult>(observer, newest, scheduler, read);
            var writing = messages.SubscribeSafe(new InboxWriter<TTick>(newest, scheduler, sampling));
            return sampling.Hold(StableCompositeDisposable.Create(writing, ticks.SubscribeSafe(sampling)));
        });
    }

    private sealed class InboxWriter<TTick>(NewestMessages newest, IScheduler scheduler, IObserver<TTick> sampler)
        : IObserver<Message<T>>
    {
        public void OnNext(Message<T> value) => newest.Post(value, scheduler.Now.UtcTicks);

        public void OnError(Exception error) => sampler.OnError(error);

        public void OnCompleted()
        {
        }
    }

    private sealed class InboxSampler<TTick, TResult>(
        IObserver<TResult> observer,
        NewestMessages newest,
        IScheduler scheduler,
        Func<TTick, ReadOnlySpan<Message<T>>, TResult> read) : Sink<TTick, TResult>(observer)
    {
        public override void OnNext(TTick value)
        {
            if (Downstream is null)
            {
                return;
            }

            TResult result;
            try
            {
                result = read(value, newest.Before(scheduler.Now.UtcTicks));
            }
            catch (Exception error)
            {
                OnError(error);
                return;
            }

            Downstream?.OnNext(result);
        }
    }

    private sealed class NewestMessages(Inbox<T> inbox)
    {
        private readonly Dictionary<int, int> slots = inbox.slots;
        private readonly Message<T>[] newest = [.. inbox.start];
        private readonly Message<T>[] visible = [.. inbox.start];
        private long lastArrival = long.MaxValue;

        public bool Post(in Message<T> message, long now)
        {
            if (!slots.TryGetValue(message.From, out var slot) || message.Sent <= newest[slot].Sent)
            {
                return false;
            }

            Before(now);
            newest[slot] = message;
            lastArrival = now;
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
