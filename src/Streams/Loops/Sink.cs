using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>An observer of this library's that passes items to one other.</summary>
internal interface ISink
{
    /// <summary>That observer, until the stream ends or is disposed.</summary>
    object? Next { get; }
}

/// <summary>One subscription to an operator that runs at every step.</summary>
/// <remarks>Rx's public ways to write one add a wrapper on each side.</remarks>
internal abstract class Sink<TIn, TOut>(IObserver<TOut> observer) : IObserver<TIn>, ISink, IDisposable
{
    private SingleAssignmentDisposableValue upstream;

    object? ISink.Next => Downstream;

    /// <summary>The observer, until the stream ends or is disposed.</summary>
    protected IObserver<TOut>? Downstream { get; private set; } = observer;

    /// <summary>Subscribes.</summary>
    /// <remarks>What the source schedules on this thread waits until the subscription is held, so that it can be ended.</remarks>
    public IDisposable Watch(IObservable<TIn> source)
    {
        // Rx's immediate scheduler would make a scheduler for each call, and search a list of them all.
        if (CurrentThreadScheduler.IsScheduleRequired)
        {
            Scheduler.CurrentThread.Schedule(() => Hold(source.SubscribeSafe(this)));
        }
        else
        {
            Hold(source.SubscribeSafe(this));
        }

        return this;
    }

    /// <summary>Takes the subscription that feeds this sink, to end it when the stream ends.</summary>
    public IDisposable Hold(IDisposable subscription)
    {
        upstream.Disposable = subscription;
        return this;
    }

    public abstract void OnNext(TIn value);

    public virtual void OnError(Exception error) => Detach()?.OnError(error);

    public virtual void OnCompleted() => Detach()?.OnCompleted();

    public void Dispose() => Detach();

    private IObserver<TOut>? Detach()
    {
        var last = Downstream;
        Downstream = null;
        upstream.Dispose();
        return last;
    }
}

/// <summary>An observable that hands its observers to a function as they are.</summary>
internal sealed class DirectObservable<T>(Func<IObserver<T>, IDisposable> subscribe) : IObservable<T>
{
    public IDisposable Subscribe(IObserver<T> observer) => subscribe(Require.NotNull(observer));
}
