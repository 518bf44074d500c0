using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Sees each of an agent's updates through: a simulation waits for one that is asynchronous, and one that was dropped is reported.</summary>
internal sealed class UpdateWatcher(IScheduler scheduler, Action<Iterate> moved, Action<Exception> failed) : IObserver<Iterate>
{
    private readonly AwaitedUpdate? pending = scheduler is VirtualTime { WaitsForUpdates: true } time ? new(time) : null;
    private volatile bool busy;
    private bool ended;

    /// <summary>Whether the pipeline has yet to answer the last view.</summary>
    public bool IsBusy => busy;

    /// <summary>The same stream, with each item beginning an update.</summary>
    public IObservable<T> Guard<T>(IObservable<T> views) => new DirectObservable<T>(observer => views.Subscribe(new UpdateStartObserver<T>(this, observer)));

    public void OnNext(Iterate value)
    {
        busy = false;
        moved(value);
        Close();
    }

    public void OnError(Exception error)
    {
        ended = true;
        failed(error);
        Close();
    }

    public void OnCompleted()
    {
        ended = true;
        Close();
    }

    private void Close()
    {
        pending?.IsOpen = false;
        pending?.HandBack();
    }

    private sealed class UpdateStartObserver<T>(UpdateWatcher guard, IObserver<T> pipeline) : IObserver<T>
    {
        private DownstreamStages? chain;

        public void OnNext(T value)
        {
            guard.busy = true;
            guard.pending?.IsOpen = true;
            guard.pending?.Enter();
            pipeline.OnNext(value);
            if (guard is { busy: true, ended: false })
            {
                chain ??= DownstreamStages.Between(pipeline, guard);
                if (chain.Drops)
                {
                    guard.OnError(new InvalidOperationException(chain.Complaint));
                }
                else if (chain.Joins)
                {
                    guard.pending?.HandBack();
                }
            }

            if (guard.pending?.Leave() is { } awaited && chain?.WarnIfNoAnswer() is { } warning)
            {
                _ = awaited.ContinueWith(_ => warning.Dispose(), TaskScheduler.Default);
            }
        }

        public void OnError(Exception error) => pipeline.OnError(error);

        public void OnCompleted() => pipeline.OnCompleted();
    }
}
