using System.Reactive.Disposables;

namespace Spsa.Rx;

public static partial class ChannelStages
{
    /// <summary><c>Merge</c> without its lock, for streams that all emit on one scheduler.</summary>
    internal static IObservable<T> MergeInTurn<T>(this IEnumerable<IObservable<T>> streams)
    {
        var all = streams.ToArray();
        return all.Length == 0 ? Observable.Empty<T>() : new DirectObservable<T>(observer =>
        {
            var merging = new MergeInTurnSink<T>(observer, all.Length);
            return merging.Hold(StableCompositeDisposable.Create(Array.ConvertAll(all, stream => stream.SubscribeSafe(merging))));
        });
    }

    private sealed class MergeInTurnSink<T>(IObserver<T> observer, int open) : Sink<T, T>(observer)
    {
        public override void OnNext(T value) => Downstream?.OnNext(value);

        public override void OnCompleted()
        {
            if (--open == 0)
            {
                base.OnCompleted();
            }
        }
    }
}
