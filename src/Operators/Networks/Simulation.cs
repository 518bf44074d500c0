using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>Turns a run on virtual time into a cold stream, by letting a loop advance the time.</summary>
internal static class Simulation
{
    public static IObservable<Iterate> States(Func<IScheduler, NetworkRun> start, long ticks) =>
        Run(start, ticks, (run, clock) => clock.Select(tick => StateAt(tick, run)));

    public static IObservable<T> Watch<T>(Func<IScheduler, NetworkRun> start, long ticks, Func<NetworkRun, IObservable<T>> watch)
    {
        Require.NotNull(watch);
        return Run(start, ticks, (run, clock) => Observable.Create<T>(observer =>
        {
            // The run's streams end when it does, which lets Last, ToList and the like finish.
            var watching = watch(run).Subscribe(observer);
            var ticking = clock.Subscribe(_ => { }, observer.OnError, run.Dispose);
            return StableCompositeDisposable.Create(watching, ticking);
        }));
    }

    private static Iterate StateAt(long tick, NetworkRun run) =>
        new(run.State, tick) { Failed = int.CreateSaturating(run.Failed) };

    private static IObservable<T> Run<T>(
        Func<IScheduler, NetworkRun> start, long ticks, Func<NetworkRun, IObservable<long>, IObservable<T>> read)
    {
        Require.AtLeast(ticks, 1);
        return Observable.Defer(() =>
        {
            // Each agent's update is timed by itself, so the loop of ticks needs no patience of its own.
            var time = new VirtualTime { WaitsForUpdates = true };
            var clock = Loop.From(0L, past => NextTicks(past.TakeWhile(tick => tick < ticks), time), Patience.Endless);
            return Observable.Using(() => start(time), run => read(run, clock));
        });
    }

    private static IObservable<long> NextTicks(IObservable<long> past, VirtualTime time) => Observable.Create<long>(next =>
    {
        var waiting = new CancellationDisposable();
        void AdvancePast(long tick) => Advance(time, tick + 1, next, waiting.Token);
        var ticking = past.Subscribe(AdvancePast, next.OnError, () => End(time, next));
        return StableCompositeDisposable.Create(ticking, waiting);
    });

    private static void End(VirtualTime time, IObserver<long> next)
    {
        if (time.GoneOnWithout.Select(update => update.ReportAtEnd()).FirstOrDefault(error => error is not null) is { } error)
        {
            next.OnError(error);
        }
        else
        {
            next.OnCompleted();
        }
    }

    private static void Advance(VirtualTime time, long tick, IObserver<long> next, CancellationToken cancellation)
    {
        try
        {
            if (time.TryAdvanceTo(tick) is { } update)
            {
                AdvanceAfter(update.WaitAsync(cancellation), time, tick, next, cancellation);
                return;
            }
        }
        catch (Exception error)
        {
            next.OnError(error);
            return;
        }

        next.OnNext(tick);
    }

    private static void AdvanceAfter(Task wait, VirtualTime time, long tick, IObserver<long> next, CancellationToken cancellation)
    {
        void CarryOn(Task ended)
        {
            if (ended.Exception?.InnerException is { } error)
            {
                next.OnError(error);
            }
            else
            {
                Advance(time, tick, next, cancellation);
            }
        }

        _ = wait.ContinueWith(CarryOn, cancellation, TaskContinuationOptions.None, TaskScheduler.Default);
    }
}
