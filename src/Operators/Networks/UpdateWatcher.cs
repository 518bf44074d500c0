using System.Diagnostics;
using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Sees each of an agent's updates through: a simulation waits for a slow one, and a dropped one is reported.</summary>
internal sealed class UpdateWatcher(
    int agent, IScheduler scheduler, Patience patience, Action<Iterate> moved, Action<Exception> failed) : IObserver<Iterate>
{
    private readonly AwaitedUpdate? pending =
        scheduler is VirtualTime { WaitsForUpdates: true } time ? new(time, UpdateOf(agent), patience) : null;

    private volatile bool busy;
    private bool ended;

    // When the open update was left without an answer. Null once it has been reported.
    private long? unansweredSince;

    /// <summary>Whether the pipeline has yet to answer the last view.</summary>
    public bool IsBusy => busy;

    /// <summary>The same stream, with each item beginning an update.</summary>
    public IObservable<T> Guard<T>(IObservable<T> views) => new DirectObservable<T>(observer =>
    {
        var time = scheduler as VirtualTime;
        time?.IsStartingClock = true;
        var subscription = views.Subscribe(new UpdateStartObserver<T>(this, observer));
        time?.IsStartingClock = false;
        return subscription;
    });

    /// <summary>Call at a tick that the agent skips. It reports the open update, if that has outlasted the patience.</summary>
    public void ReportIfLate()
    {
        if (unansweredSince is { } since && patience.IsSpentAfter(Stopwatch.GetElapsedTime(since)))
        {
            unansweredSince = null;

            // Otherwise a simulation has timed the update itself, and it is now only passing through a delay in virtual time.
            if (pending is null or { WaitsForTime: true } && patience.Report(UpdateOf(agent)) is { } error)
            {
                OnError(error);
            }
        }
    }

    public void OnNext(Iterate value)
    {
        busy = false;
        moved(value);
        pending?.Close();
    }

    public void OnError(Exception error)
    {
        ended = true;
        failed(error);
        pending?.Close();
    }

    public void OnCompleted()
    {
        ended = true;
        pending?.Close();
    }

    private static string UpdateOf(int agent) => $"An update of agent {agent}";

    private sealed class UpdateStartObserver<T>(UpdateWatcher guard, IObserver<T> pipeline) : IObserver<T>
    {
        private ObserverChain? chain;

        public void OnNext(T value)
        {
            guard.busy = true;
            guard.pending?.Open();
            pipeline.OnNext(value);
            if (guard is { busy: true, ended: false })
            {
                guard.unansweredSince = Stopwatch.GetTimestamp();
                chain ??= ObserverChain.Between(pipeline, guard);
                if (chain.Value.Dropped is { } dropped)
                {
                    guard.OnError(dropped);
                }
                else if (chain.Value.Joins)
                {
                    guard.pending?.LetTimeGoOn();
                }
            }

            guard.pending?.Leave();
        }

        public void OnError(Exception error) => pipeline.OnError(error);

        public void OnCompleted() => pipeline.OnCompleted();
    }
}
