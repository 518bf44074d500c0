using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>One subscription to a loop. It holds the pipeline's output until the call that caused it has returned.</summary>
internal sealed class Feedback<T>(IObserver<T> downstream, IScheduler scheduler, Patience patience) : IObserver<T>, IDisposable
{
    // A loop gives up its scheduler after each turn, so that Merge, Zip and TakeUntil work on endless runs. Turns start
    // short, which spares a slow objective, and grow until the scheduler costs nothing.
    private const int LongestTurn = 1024;

    private readonly Broadcast<T> input = new();
    private readonly SingleAssignmentDisposable pipeline = new();

    // A late answer and the end of the patience come on different threads. Only the first of them may go downstream.
    private readonly Lock race = new();
    private T next = default!;
    private Timer? timer;
    private long lateAnswers;
    private bool mayAnswerLater;
    private int turn = 1;
    private int drainingThread;
    private int meetings;
    private bool answered;
    private bool answeredAtOnce;
    private volatile bool stopped;

    public IDisposable Run(T start, Func<IObservable<T>, IObservable<T>> step)
    {
        next = start;
        pipeline.Disposable = step(input).Subscribe(this);
        Resume();
        return this;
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

        next = value;
        answered = true;
        if (drainingThread == Environment.CurrentManagedThreadId)
        {
            downstream.OnNext(value);
            answeredAtOnce = true;
        }
        else if (AcceptLateAnswer())
        {
            downstream.OnNext(value);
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
        timer?.Dispose();
        pipeline.Dispose();
    }

    // An asynchronous answer may come before or after the call that asked for it returns. The later of the two carries on.
    private void Meet()
    {
        if (Interlocked.Increment(ref meetings) % 2 == 0)
        {
            timer?.Dispose();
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
        var lateBefore = lateAnswers;
        drainingThread = Environment.CurrentManagedThreadId;
        answeredAtOnce = true;
        for (var left = turn; left > 0 && answeredAtOnce && !stopped; left--)
        {
            answered = answeredAtOnce = false;
            input.OnNext(next);
        }

        drainingThread = 0;
        turn = Math.Min(2 * turn, LongestTurn);
        if (answeredAtOnce)
        {
            Resume();
        }
        else if (!stopped)
        {
            AwaitAnswer(lateBefore);
        }
    }

    private void AwaitAnswer(long lateBefore)
    {
        if (!mayAnswerLater && input.Observers is [var first] && ObserverChain.Between(first, this).Dropped is { } dropped)
        {
            OnError(dropped);
            return;
        }

        mayAnswerLater = true;
        timer = new(_ => ReportIfUnanswered(lateBefore), null, patience.Length, Timeout.InfiniteTimeSpan);
        Meet();
    }

    private bool AcceptLateAnswer()
    {
        lock (race)
        {
            lateAnswers++;
            return !stopped;
        }
    }

    private void ReportIfUnanswered(long lateBefore)
    {
        bool Unanswered() => !stopped && Volatile.Read(ref lateAnswers) == lateBefore;
        if (!Unanswered() || patience.Report("An update of the loop") is not { } error)
        {
            return;
        }

        lock (race)
        {
            if (!Unanswered())
            {
                return;
            }

            stopped = true;
        }

        downstream.OnError(error);
    }
}
