using System.Reactive.Concurrency;

namespace Spsa.Rx;

public static partial class ChannelStages
{
    /// <summary>Delays each message by its own draw from <paramref name="latency"/>, so one may overtake another.</summary>
    /// <remarks>
    /// Completion or an error waits for the messages in flight. The source must emit on <paramref name="scheduler"/>,
    /// which must run one thing at a time, as <see cref="VirtualTime"/> and Rx's <c>TestScheduler</c> do.
    /// </remarks>
    public static IObservable<T> Lag<T>(this IObservable<T> messages, Latency latency, Seed seed, IScheduler scheduler)
    {
        Require.NotNull(messages);
        Require.NotNull(latency);
        Require.NotNull(scheduler);
        var draws = seed.For("lag");
        return new DirectObservable<T>(observer => new LagSink<T>(observer, latency, draws, scheduler).Watch(messages));
    }

    private sealed class LagSink<T>(IObserver<T> observer, Latency latency, Seed draws, IScheduler scheduler)
        : Sink<T, T>(observer)
    {
        private long sent;
        private long inFlight;
        private Action? end;

        public override void OnNext(T value)
        {
            long delay;
            try
            {
                delay = latency.Quantile(draws.Uniform(++sent));
            }
            catch (Exception error)
            {
                base.OnError(error);
                return;
            }

            if (delay == 0)
            {
                Downstream?.OnNext(value);
                return;
            }

            inFlight++;

            // Virtual time takes the message as it is, without a delegate and a wrapper that could cancel it.
            var flight = new DelayedMessage(this, value);
            if (scheduler is VirtualTime time)
            {
                time.Add<EventQueue.Entry>(flight, delay);
            }
            else
            {
                scheduler.Schedule(TimeSpan.FromTicks(delay), flight.Run);
            }
        }

        public override void OnError(Exception error) => End(() => base.OnError(error));

        public override void OnCompleted() => End(base.OnCompleted);

        private void End(Action notify)
        {
            end = notify;
            if (inFlight == 0)
            {
                notify();
            }
        }

        private void Deliver(in T value)
        {
            Downstream?.OnNext(value);
            if (--inFlight == 0)
            {
                end?.Invoke();
            }
        }

        private sealed class DelayedMessage(LagSink<T> link, T value) : EventQueue.Entry
        {
            public override void Run() => link.Deliver(value);
        }
    }
}
