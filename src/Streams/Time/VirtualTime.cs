using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>A scheduler whose time moves only when told to, in whole ticks. Use it from one thread at a time.</summary>
/// <remarks>Work due at the same tick runs in the order in which it was scheduled.</remarks>
public sealed class VirtualTime : IScheduler, ISchedulerPeriodic, IServiceProvider
{
    private readonly EventQueue events = new();

    /// <summary>The current tick, from 0.</summary>
    public long Tick => events.Today;

    /// <inheritdoc/>
    public DateTimeOffset Now { get; private set; }

    /// <summary>Runs all work due up to and including <paramref name="tick"/>, and leaves the time there.</summary>
    public void AdvanceTo(long tick)
    {
        Require.AtLeast(tick, Tick);
        while (true)
        {
            while (events.TakeDue() is { } work)
            {
                work.Run();
            }

            if (Tick >= tick)
            {
                return;
            }

            events.MoveTowards(tick);
            Now = new(Tick, TimeSpan.Zero);
        }
    }

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, Func<IScheduler, TState, IDisposable> action) =>
        Schedule(state, TimeSpan.Zero, action);

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, DateTimeOffset dueTime, Func<IScheduler, TState, IDisposable> action) =>
        Schedule(state, dueTime - Now, action);

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, TimeSpan dueTime, Func<IScheduler, TState, IDisposable> action) =>
        Add(new Once<TState>(this, state, Require.NotNull(action)), Math.Max(0, dueTime.Ticks));

    /// <inheritdoc/>
    public IDisposable SchedulePeriodic<TState>(TState state, TimeSpan period, Func<TState, TState> action) =>
        Add(new Repeating<TState>(events, state, period.Ticks, Require.NotNull(action)), Require.AtLeast(period.Ticks, 1));

    internal TEntry Add<TEntry>(TEntry entry, long delay)
        where TEntry : EventQueue.Entry
    {
        events.Add(entry, delay);
        return entry;
    }

    // Rx finds periodic scheduling through this, and otherwise imitates it at several times the cost.
    object? IServiceProvider.GetService(Type serviceType) => serviceType == typeof(ISchedulerPeriodic) ? this : null;

    private sealed class Once<TState>(IScheduler scheduler, TState state, Func<IScheduler, TState, IDisposable> action) : EventQueue.Entry, IDisposable
    {
        private IDisposable? rest;
        private bool cancelled;

        public void Dispose()
        {
            cancelled = true;
            rest?.Dispose();
        }

        public override void Run()
        {
            rest = cancelled ? Disposable.Empty : action(scheduler, state);
            if (cancelled)
            {
                rest.Dispose();
            }
        }
    }

    private sealed class Repeating<TState>(EventQueue events, TState state, long period, Func<TState, TState> action) : EventQueue.Entry, IDisposable
    {
        private bool cancelled;

        public void Dispose() => cancelled = true;

        public override void Run()
        {
            if (!cancelled)
            {
                state = action(state);
                events.Add(this, period);
            }
        }
    }
}
