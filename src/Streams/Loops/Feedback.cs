using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>One subscription to a loop. It holds the pipeline's output until the call that caused it has returned.</summary>
internal sealed class Feedback<T>(IObserver<T> downstream, IScheduler scheduler) : IObserver<T>, IDisposable
{
    // A loop gives up its scheduler after each turn, so that Merge, Zip and TakeUntil work on endless runs. Turns start
    // short, which spares a slow objective, and grow until the scheduler costs nothing.
    private const int LongestTurn = 1024;

    private readonly Broadcast<T> input = new();
    private readonly SingleAssignmentDisposable pipeline = new();
    private T next = default!;
    private DownstreamStages? chain;
    private IDisposable? warning;
    private int turn = 1;
    private int drainingThread;
    private int meetings;
    private bool answered;
    private bool answeredAtOnce;
    private volatile bool stopped;

    public static IDisposable Run(T start, Func<IObservable<T>, IObservable<T>> step, IObserver<T> observer, IScheduler scheduler)
    {
        var loop = new Feedback<T>(observer, scheduler) { next = start };
        loop.pipeline.Disposable = step(loop.input).Subscribe(loop);
        loop.Resume();
        return loop;
    }

    public void OnNext(T value)
    {
        if (stopped)
        {
            return;
        }

        if (answered)
        {
            OnError(new InvalidOperationException("A stage in the loop emitted two items for one. Each must emit exactly one."));
            return;
        }

        (next, answered) = (value, true);
        downstream.OnNext(value);
        if (drainingThread == Environment.CurrentManagedThreadId)
        {
            answeredAtOnce = true;
        }
        else
        {
            Meet();
        }
    }

    public void OnError(Exception error)
    {
        stopped = true;
        downstream.OnError(error);
    }

    public void OnCompleted()
    {
        stopped = true;
        downstream.OnCompleted();
    }

    public void Dispose()
    {
        stopped = true;
        warning?.Dispose();
        pipeline.Dispose();
    }

    // An asynchronous answer may come before or after the call that asked for it returns. The later of the two carries on.
    private void Meet()
    {
        if (Interlocked.Increment(ref meetings) % 2 == 0)
        {
            warning?.Dispose();
            Resume();
        }
    }

    private void Resume()
    {
        if (!stopped)
        {
            scheduler.Schedule(Drain);
        }
    }

    private void Drain()
    {
        (drainingThread, answeredAtOnce) = (Environment.CurrentManagedThreadId, true);
        for (var left = turn; left > 0 && answeredAtOnce && !stopped; left--)
        {
            (answered, answeredAtOnce) = (false, false);
            input.OnNext(next);
        }

        (drainingThread, turn) = (0, Math.Min(2 * turn, LongestTurn));
        if (answeredAtOnce)
        {
            Resume();
        }
        else
        {
            CheckNothingWasDropped();
            Meet();
        }
    }

    private void CheckNothingWasDropped()
    {
        if (stopped)
        {
            return;
        }

        chain ??= input.Observers is [var first] ? DownstreamStages.Between(first, this) : new(null, "A stage");
        if (chain.Drops)
        {
            OnError(new InvalidOperationException(chain.Complaint));
        }

        warning = stopped ? null : chain.WarnIfNoAnswer();
    }
}
