using System.Reactive.Disposables;
using System.Reactive.Subjects;
using System.Runtime.ExceptionServices;

namespace Spsa.Rx;

/// <summary>Agents in motion. Its streams are hot: watching costs no evaluations. Disposal stops it and completes them.</summary>
/// <remarks>An exception in any agent stops them all, and reaches every stream as <c>OnError</c>. Use it on its scheduler's thread.</remarks>
public sealed class NetworkRun : IDisposable
{
    private readonly Vec[] blocks;
    private readonly Subject<Iterate>?[] iterates;
    private readonly Subject<Vec>?[] ages;
    private readonly CompositeDisposable work = [];
    private Exception? failure;

    internal NetworkRun(IEnumerable<Vec> starts)
    {
        blocks = [.. starts];
        (iterates, ages) = (new Subject<Iterate>?[blocks.Length], new Subject<Vec>?[blocks.Length]);
    }

    /// <summary>Every agent's block as it is now, in order. If the run failed, this throws its exception.</summary>
    public Vec State
    {
        get
        {
            if (failure is not null)
            {
                ExceptionDispatchInfo.Throw(failure);
            }

            return Vec.Concat(blocks);
        }
    }

    /// <summary>An agent's block after each of its updates, with its own count of them.</summary>
    public IObservable<Iterate> Iterates(int agent) => Watch(iterates, agent);

    /// <summary>At each update of an agent, the ticks since each peer sent the value that it uses: 1 on a perfect link.</summary>
    /// <remarks>The peers are in the order of its view, without the agent itself.</remarks>
    public IObservable<Vec> Ages(int agent) => Watch(ages, agent);

    /// <inheritdoc/>
    public void Dispose()
    {
        work.Dispose();
        End(iterates);
        End(ages);
    }

    /// <summary>Makes the subscriptions that drive the run. If one cannot be made, it undoes the others.</summary>
    internal NetworkRun Begin(IEnumerable<IDisposable> subscriptions)
    {
        try
        {
            foreach (var subscription in subscriptions)
            {
                work.Add(subscription);
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        return this;
    }

    internal void Report(int agent, in Iterate at)
    {
        blocks[agent] = at.X;
        iterates[agent]?.OnNext(at);
    }

    internal IObserver<Vec>? AgeWatcher(int agent) => ages[agent];

    internal void Fail(Exception error)
    {
        failure ??= error;
        Dispose();
    }

    private IObservable<T> Watch<T>(Subject<T>?[] subjects, int agent)
    {
        Require.That((uint)agent < subjects.Length, agent, $"from 0 to {subjects.Length - 1}");
        return Observable.Defer(() =>
            failure is not null ? Observable.Throw<T>(failure)
            : work.IsDisposed ? Observable.Empty<T>()
            : subjects[agent] ??= new());
    }

    private void End<T>(Subject<T>?[] subjects)
    {
        foreach (var subject in subjects)
        {
            if (failure is null)
            {
                subject?.OnCompleted();
            }
            else
            {
                subject?.OnError(failure);
            }
        }
    }
}
