using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>The sending end of a feedback path: a subject that never ends, so it needs no checks for each item.</summary>
internal class Broadcast<T> : IObservable<T>
{
    private readonly Lock gate = new();
    private IObserver<T>[] observers = [];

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
        lock (gate)
        {
            observers = [.. observers, observer];
        }

        return Disposable.Create(() =>
        {
            lock (gate)
            {
                observers = Array.FindAll(observers, other => !ReferenceEquals(other, observer));
            }
        });
    }
}
