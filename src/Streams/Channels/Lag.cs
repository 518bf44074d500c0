using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

public static partial class ChannelStages
{
    /// <summary>Delays each message by its own draw from <paramref name="latency"/>, so that one may overtake another.</summary>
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
        return Observable.Create<T>(observer => messages.Subscribe(new Lagging<T>(observer, latency, draws, scheduler)));
    }

    private sealed class Lagging<T>(IObserver<T> observer, Latency latency, Seed draws, IScheduler scheduler) : IObserver<T>
    {
        private long sent;
        private long inFlight;
        private Action? end;

        public void OnNext(T value)
        {
            var delay = latency.Quantile(draws.Uniform(++sent));
            if (delay == 0)
            {
                observer.OnNext(value);
                return;
            }

            inFlight++;
            scheduler.Schedule((Sink: this, Value: value), TimeSpan.FromTicks(delay), static (_, due) => due.Sink.Deliver(due.Value));
        }

        public void OnError(Exception error) => End(() => observer.OnError(error));

        public void OnCompleted() => End(observer.OnCompleted);

        private void End(Action notify)
        {
            end = notify;
            if (inFlight == 0)
            {
                notify();
            }
        }

        private IDisposable Deliver(T value)
        {
            observer.OnNext(value);
            if (--inFlight == 0)
            {
                end?.Invoke();
            }

            return Disposable.Empty;
        }
    }
}
