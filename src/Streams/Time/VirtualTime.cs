using System.Reactive.Concurrency;
using System.Reactive.Disposables;
using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>A scheduler whose time moves only when told to, in whole ticks. Use it from one thread at a time.</summary>
/// <remarks>Work due at the same tick runs in the order in which it was scheduled.</remarks>
public sealed class VirtualTime : IScheduler, ISchedulerPeriodic, IServiceProvider
{
    private readonly EventQueue events = new();
    private VirtualTime[] followers = [];
    private PeriodicEvent? interrupted;

    /// <summary>The current tick, from 0.</summary>
    public long Tick => events.Today;

    /// <inheritdoc/>
    public DateTimeOffset Now { get; private set; }

    /// <summary>Whether agents should make it wait for their asynchronous updates.</summary>
    /// <remarks>Whoever sets this must use <see cref="TryAdvanceTo"/>.</remarks>
    internal bool WaitsForUpdates { get; init; }

    /// <summary>The time that this thread is advancing, if any.</summary>
    [field: ThreadStatic]
    internal static VirtualTime? Advancing { get; private set; }

    /// <summary>Whether what is being scheduled is an agent's own clock.</summary>
    internal bool IsStartingClock { get; set; }

    /// <summary>Whether agents have started other streams on it: anything at the outset, or a periodic one since.</summary>
    internal bool DrivesStreams { get; private set; }

    /// <summary>An error from another thread, which the next advance throws.</summary>
    internal Exception? Fault { get; set; }

    /// <summary>The update that is running or awaited. What is scheduled meanwhile is a part of it.</summary>
    internal AwaitedUpdate? Running { get; set; }

    /// <summary>The update for which the time stands still.</summary>
    internal AwaitedUpdate? Awaited { get; set; }

    /// <summary>The updates that the time has gone on without, since they waited for another stream.</summary>
    internal List<AwaitedUpdate> GoneOnWithout { get; } = [];

    /// <summary>The times that move with this one.</summary>
    internal IReadOnlyList<VirtualTime> Followers => followers;

    /// <summary>Runs all work due up to and including <paramref name="tick"/>, and leaves the time there.</summary>
    public void AdvanceTo(long tick) => TryAdvanceTo(Require.AtLeast(tick, Tick));

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, Func<IScheduler, TState, IDisposable> action) =>
        Schedule(state, TimeSpan.Zero, action);

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, DateTimeOffset dueTime, Func<IScheduler, TState, IDisposable> action) =>
        Schedule(state, dueTime - Now, action);

    /// <inheritdoc/>
    public IDisposable Schedule<TState>(TState state, TimeSpan dueTime, Func<IScheduler, TState, IDisposable> action) =>
        AddToUpdate(new OneShotEvent<TState>(this, state, Require.NotNull(action), Running), Math.Max(0, dueTime.Ticks));

    /// <inheritdoc/>
    public IDisposable SchedulePeriodic<TState>(TState state, TimeSpan period, Func<TState, TState> action)
    {
        var work = new PeriodicAction<TState>(this, state, period.Ticks, Require.NotNull(action));
        DrivesStreams |= Running is not null;
        return AddToUpdate(work, Require.AtLeast(period.Ticks, 1));
    }

    /// <summary>Advances, and gives null. Or it stops at an update that is elsewhere: wait for that, and call again.</summary>
    internal AwaitedUpdate? TryAdvanceTo(long tick)
    {
        var outer = Advancing;
        Advancing = this;
        try
        {
            return Fault is { } fault ? throw fault : RunUntil(tick);
        }
        finally
        {
            Advancing = outer;
        }
    }

    private AwaitedUpdate? RunUntil(long tick)
    {
        if (Awaited is not null)
        {
            Awaited = Running = null;
            interrupted?.Repeat();
            interrupted = null;
        }

        while (true)
        {
            while (events.TakeDue() is { } work)
            {
                work.Run();
                if (Awaited is not null)
                {
                    return Awaited;
                }
            }

            if (followers.Length > 0 && RunLeftToFollowers())
            {
                continue;
            }

            if (Tick >= tick)
            {
                return null;
            }

            MoveTowards(tick);
            if (followers.Length > 0)
            {
                MoveFollowers();
            }
        }
    }

    /// <summary>A time that is always at this one's tick, with work of its own, which another thread can run.</summary>
    /// <remarks>This time must have work at every tick. What is left of a follower's as a tick ends is run here.</remarks>
    internal VirtualTime AddFollower()
    {
        var follower = new VirtualTime { WaitsForUpdates = WaitsForUpdates };
        follower.AdvanceTo(Tick);
        followers = [.. followers, follower];
        return follower;
    }

    internal void RemoveFollower(VirtualTime follower) => followers = Array.FindAll(followers, other => other != follower);

    internal TEntry Add<TEntry>(TEntry entry, long delay)
        where TEntry : EventQueue.Entry
    {
        events.Add(entry, delay);
        return entry;
    }

    // Rx finds periodic scheduling through this, and otherwise imitates it at several times the cost.
    object? IServiceProvider.GetService(Type serviceType) => serviceType == typeof(ISchedulerPeriodic) ? this : null;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MoveTowards(long tick)
    {
        events.MoveTowards(tick);
        Now = new(Tick, TimeSpan.Zero);
    }

    private void MoveFollowers()
    {
        foreach (var follower in followers)
        {
            follower.MoveTowards(Tick);
        }
    }

    private bool RunLeftToFollowers()
    {
        var ran = false;
        foreach (var follower in followers)
        {
            while (follower.events.TakeDue() is { } work)
            {
                work.Run();
                ran = true;
            }
        }

        return ran;
    }

    private TEntry AddToUpdate<TEntry>(TEntry entry, long delay)
        where TEntry : EventQueue.Entry
    {
        var update = Running;
        DrivesStreams |= Tick == 0 && update is null && !IsStartingClock;
        events.Add(entry, delay);
        update?.LastScheduled = entry;
        update?.HandBack();
        return entry;
    }

    private sealed class OneShotEvent<TState>(
        IScheduler scheduler, TState state, Func<IScheduler, TState, IDisposable> action, AwaitedUpdate? update)
        : EventQueue.Entry, IDisposable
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
            var carriesOn = update is { IsOpen: true } && update.LastScheduled == this && !cancelled ? update : null;
            carriesOn?.Enter();
            rest = cancelled ? Disposable.Empty : action(scheduler, state);
            carriesOn?.Leave();
            if (cancelled)
            {
                rest.Dispose();
            }
        }
    }

    private abstract class PeriodicEvent : EventQueue.Entry
    {
        public abstract void Repeat();
    }

    private sealed class PeriodicAction<TState>(VirtualTime time, TState state, long period, Func<TState, TState> action)
        : PeriodicEvent, IDisposable
    {
        private bool cancelled;

        public void Dispose() => cancelled = true;

        public override void Repeat() => time.events.Add(this, period);

        public override void Run()
        {
            if (!cancelled)
            {
                state = action(state);

                // While an update is on another thread, the queue is that thread's.
                if (time.Awaited is null)
                {
                    Repeat();
                }
                else
                {
                    time.interrupted = this;
                }
            }
        }
    }
}
