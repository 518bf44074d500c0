namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary><c>Select</c> with a function that remembers, made anew for each subscription.</summary>
    private static IObservable<TOut> Remembering<TIn, TOut>(this IObservable<TIn> source, Func<Func<TIn, TOut>> begin)
    {
        Require.NotNull(source);
        return Observable.Defer(() => source.Select(begin()));
    }
}
