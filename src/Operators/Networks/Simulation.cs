using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Turns a run on virtual time into a cold stream, by letting a loop advance the time.</summary>
internal static class Simulation
{
    public static IObservable<Iterate> States(Func<IScheduler, NetworkRun> start, long ticks) =>
        Run(start, ticks, (run, clock) => clock.Select(tick => new Iterate(run.State, tick) { Failed = int.CreateSaturating(run.Failed) }));

    public static IObservable<T> Watch<T>(Func<IScheduler, NetworkRun> start, long ticks, Func<NetworkRun, IObservable<T>> watch)
    {
        Require.NotNull(watch);
        return Run(start, ticks, (run, clock) => Observable.Create<T>(observer =>
        {
            // The run's streams end when it does, which lets Last, ToList and the like finish.
            var watching = watch(run).Subscribe(observer);
            var ticking = clock.Subscribe(_ => { }, observer.OnError, run.Dispose);
            return System.Reactive.Disposables.StableCompositeDisposable.Create(watching, ticking);
        }));
    }

    private static IObservable<T> Run<T>(
        Func<IScheduler, NetworkRun> start, long ticks, Func<NetworkRun, IObservable<long>, IObservable<T>> read)
    {
        Require.AtLeast(ticks, 1);
        return Observable.Defer(() =>
        {
            var time = new VirtualTime { WaitsForUpdates = true };
            var clock = Loop.From(0L, past => Observable.Create<long>(next =>
                past.TakeWhile(tick => tick < ticks).Subscribe(tick => Advance(time, tick + 1, next), next.OnError, next.OnCompleted)));
            return Observable.Using(() => start(time), run => read(run, clock));
        });
    }

    private static void Advance(VirtualTime time, long tick, IObserver<long> next)
    {
        try
        {
            if (time.TryAdvanceTo(tick) is { } awaited)
            {
                _ = awaited.ContinueWith(_ => Advance(time, tick, next), TaskScheduler.Default);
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
}
