namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary><c>Scan</c> over an immutable state, whose pure step also gives the item to emit.</summary>
    private static IObservable<TOut> MapFold<TIn, TState, TOut>(
        this IObservable<TIn> source, TState first, Func<TState, TIn, (TState State, TOut Output)> step) =>
        Require.NotNull(source)
            .Scan((State: first, Output: default(TOut)!), (last, item) => step(last.State, item))
            .Select(last => last.Output);
}
