using System.Reactive.Concurrency;

namespace Spsa.Rx.Laws;

/// <summary>Runs the work of each tick in a random order.</summary>
internal sealed class ShufflingScheduler(Seed seed) : IScheduler
{
    private readonly PriorityQueue<Action, (long Due, ulong Order)> work = new();
    private long added;

    public DateTimeOffset Now { get; private set; }

    public void AdvanceTo(long tick)
    {
        while (work.TryPeek(out var action, out var when) && when.Due <= tick)
        {
            work.Dequeue();
            Now = new(when.Due, TimeSpan.Zero);
            action();
        }
    }

    public IDisposable Schedule<TState>(TState state, Func<IScheduler, TState, IDisposable> action) =>
        Schedule(state, Now, action);

    public IDisposable Schedule<TState>(TState state, TimeSpan dueTime, Func<IScheduler, TState, IDisposable> action) =>
        Schedule(state, Now + dueTime, action);

    public IDisposable Schedule<TState>(TState state, DateTimeOffset dueTime, Func<IScheduler, TState, IDisposable> action)
    {
        work.Enqueue(() => action(this, state), (dueTime.Ticks, seed.Bits(++added)));
        return System.Reactive.Disposables.Disposable.Empty;
    }
}
