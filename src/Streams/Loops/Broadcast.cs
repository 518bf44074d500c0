using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>The sending end of a feedback path: a subject that never ends, so it needs no checks for each item.</summary>
internal class Broadcast<T> : IObservable<T>
{
    private ImmutableArray<IObserver<T>> observers = [];

    public IReadOnlyList<IObserver<T>> Observers => observers;

    public void OnNext(in T value)
    {
        foreach (var observer in observers)
        {
            observer.OnNext(value);
        }
    }

    public IDisposable Subscribe(IObserver<T> observer)
    {
        ImmutableInterlocked.Update(ref observers, static (all, one) => all.Add(one), observer);
        return new Subscription(this, observer);
    }

    private sealed class Subscription(Broadcast<T> source, IObserver<T> observer) : IDisposable
    {
        public void Dispose() => ImmutableInterlocked.Update(
            ref source.observers, static (all, one) => all.Remove(one, ReferenceEqualityComparer.Instance), observer);
    }
}
