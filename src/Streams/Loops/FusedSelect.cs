using System.Runtime.CompilerServices;

namespace Spsa.Rx;

/// <summary>What a stage does to one item.</summary>
internal interface IFusedStep<TIn, TOut>
{
    TOut Apply(in TIn item, Arena arena);
}

/// <summary><c>Select</c> for the stages that every update passes through.</summary>
/// <remarks>
/// Whichever such stages stand side by side share one observer, so the compiler sees their steps as one method and need not
/// copy the items between them. For that, a step only takes its item apart and builds the next, and leaves the arithmetic to a
/// function of plain vectors and numbers. Any other operator between two of them gets every item as usual.
/// </remarks>
internal abstract class FusedSelect<T> : IObservable<T>
{
    public static IObservable<TOut> Select<TOut, TStep>(IObservable<T> source, TStep step)
        where TStep : struct, IFusedStep<T, TOut> =>
        Require.NotNull(source) is FusedSelect<T> before
            ? before.Then<TOut, TStep>(step)
            : new FusedSelect<T, TOut, TStep>(source, step);

    public abstract IDisposable Subscribe(IObserver<T> observer);

    protected abstract IObservable<TOut> Then<TOut, TNext>(TNext next)
        where TNext : struct, IFusedStep<T, TOut>;
}

internal sealed class FusedSelect<TIn, T, TStep>(IObservable<TIn> source, TStep step) : FusedSelect<T>
    where TStep : struct, IFusedStep<TIn, T>
{
    public override IDisposable Subscribe(IObserver<T> observer) =>
        new FusedObserver(Require.NotNull(observer), step).Watch(source);

    protected override IObservable<TOut> Then<TOut, TNext>(TNext next) =>
        new FusedSelect<TIn, TOut, ComposedStep<TOut, TNext>>(source, new(step, next));

    private struct ComposedStep<TOut, TNext>(TStep first, TNext second) : IFusedStep<TIn, TOut>
        where TNext : struct, IFusedStep<T, TOut>
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public TOut Apply(in TIn item, Arena arena) => second.Apply(first.Apply(item, arena), arena);
    }

    private sealed class FusedObserver(IObserver<T> observer, TStep step) : Sink<TIn, T>(observer)
    {
        [MethodImpl(MethodImplOptions.NoInlining)]
        public override void OnNext(TIn value)
        {
            if (Downstream is null)
            {
                return;
            }

            T result;
            try
            {
                result = step.Apply(value, Arena.Current);
            }
            catch (Exception error)
            {
                OnError(error);
                return;
            }

            Downstream?.OnNext(result);
        }
    }
}
