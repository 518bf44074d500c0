using System.Collections.Concurrent;
using System.Diagnostics;
using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>A scheduler whose ticks each take a set real time.</summary>
/// <remarks>
/// Any thread may schedule; all work runs inside <see cref="AdvanceTo"/>. After a pause or a slow tick it carries on at its usual
/// pace, with no burst to make up the time.
/// </remarks>
/// <param name="tickLength">How long one tick takes.</param>
public sealed class WallTime(TimeSpan tickLength) : IScheduler, ISchedulerPeriodic, IServiceProvider
{
    // A sleep may overshoot by about this much, and only such a delay is made up.
    private static readonly TimeSpan Slack = TimeSpan.FromMilliseconds(20);

    private readonly TimeSpan length =
        Require.That(tickLength > TimeSpan.Zero && tickLength.TotalDays <= 1, tickLength, "above 0, and a day at most");

    private readonly VirtualTime time = new();
    private readonly ConcurrentQueue<Action> posted = new();
    private readonly Stopwatch watch = new();
    private TimeSpan due;
    private int runningThread;

    /// <summary>The current tick, from 0.</summary>
    public long Tick => time.Tick;

    /// <inheritdoc/>
    public DateTimeOffset Now => time.Now;

    /// <summary>Runs work on this thread as it falls due, until <paramref name="tick"/> has passed or it is cancelled.</summary>
    public void AdvanceTo(long tick, CancellationToken cancellation = default)
    {
        Require.AtLeast(tick, Tick);
        watch.Start();
        runningThread = Environment.CurrentManagedThreadId;
        try
        {
            while (Tick < tick && WaitForTick(cancellation))
            {
                for (var left = posted.Count; left > 0 && posted.TryDequeue(out var work); left--)
                {
                    work();
                }

                time.AdvanceTo(Tick + 1);
            }
        }
        finally
        {
            runningThread = 0;
        }
    }

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, Func<IScheduler, TState, IDisposable> action) =>
        Schedule(state, TimeSpan.Zero, action);

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, DateTimeOffset dueTime, Func<IScheduler, TState, IDisposable> action) =>
        Post(() => time.Schedule(state, dueTime, (_, given) => action(this, given)));

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, TimeSpan dueTime, Func<IScheduler, TState, IDisposable> action) =>
        Post(() => time.Schedule(state, dueTime, (_, given) => action(this, given)));

    /// <inheritdoc/>
    public IDisposable SchedulePeriodic<TState>(TState state, TimeSpan period, Func<TState, TState> action) =>
        Post(() => time.SchedulePeriodic(state, period, action));

    object? IServiceProvider.GetService(Type serviceType) => serviceType == typeof(ISchedulerPeriodic) ? this : null;

    private bool WaitForTick(CancellationToken cancellation)
    {
        var fellBehind = watch.Elapsed - due > length + Slack;
        due = (fellBehind ? watch.Elapsed : due) + length;
        var wait = (int)Math.Ceiling((due - watch.Elapsed).TotalMilliseconds);
        return !cancellation.WaitHandle.WaitOne(Math.Max(0, wait));
    }

    private IDisposable Post(Func<IDisposable> schedule)
    {
        if (runningThread == Environment.CurrentManagedThreadId)
        {
            return schedule();
        }

        var later = new SingleAssignmentDisposable();
        posted.Enqueue(() => later.Disposable = schedule());
        return later;
    }
}
