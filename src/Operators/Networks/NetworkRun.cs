using System.Reactive;
using System.Reactive.Subjects;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace Spsa.Rx;

/// <summary>Agents in motion. Its streams are hot: watching costs no evaluations. Disposal stops it and completes them.</summary>
/// <remarks>
/// An exception in any agent stops them all, and reaches every stream as <c>OnError</c>. Use it on its scheduler's thread.
/// </remarks>
public sealed class NetworkRun : IDisposable
{
    private readonly Iterate[] latest;
    private readonly Subject<Iterate>?[] iterates;
    private readonly Subject<Vec>?[] ages;
    private readonly long[] skipped;

    // A CompositeDisposable hashes what it holds, which shows in the set-up of a large network.
    private readonly List<IDisposable> work = [];
    private readonly Lock silenceGate = new();
    private Exception? failure;
    private int disposed;

    internal NetworkRun(IEnumerable<Vec> starts)
    {
        latest = [.. starts.Select(start => new Iterate(start, 0))];
        iterates = new Subject<Iterate>?[latest.Length];
        ages = new Subject<Vec>?[latest.Length];
        skipped = new long[latest.Length];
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

            var state = Vec.Allocate(latest.Sum(at => at.X.Length), out var into);
            foreach (var at in latest)
            {
                at.X.WriteTo(ref into);
            }

            return state;
        }
    }

    /// <summary>How many updates, of all the agents, were skipped because a measurement failed.</summary>
    public long Failed { get; private set; }

    /// <summary>The most ticks for which an agent has gone on using what a silent peer last said, such as its gradient.</summary>
    /// <remarks>It counts only what <see cref="Network.ForgetAfter"/> would have left out.</remarks>
    public long LongestSilence { get; private set; }

    /// <summary>The messages sent so far, once for each link that they entered, whether or not they arrived.</summary>
    public long MessagesSent { get; internal set; }

    /// <summary>The numbers in those messages.</summary>
    public long NumbersSent { get; internal set; }

    /// <summary>The agents' groups, if several threads update them.</summary>
    internal ParallelAgents? Parallel { get; set; }

    private bool IsDisposed => disposed != 0;

    /// <summary>An agent's block as it is now, with its counts of updates and failures.</summary>
    public Iterate Latest(int agent) => latest[Checked(agent)];

    /// <summary>How many ticks of its clock an agent has skipped, because its last update had not yet answered.</summary>
    /// <remarks>An agent that dropped an update skips all the rest.</remarks>
    public long SkippedTicks(int agent) => skipped[Checked(agent)];

    /// <summary>An agent's block after each of its updates, with its own count of them.</summary>
    public IObservable<Iterate> Iterates(int agent) => Watch(iterates, agent);

    /// <summary>At each update of an agent, the ticks since each peer sent the value that it uses: 1 on a perfect link.</summary>
    /// <remarks>The peers are in the order of its view, without the agent itself.</remarks>
    public IObservable<Vec> Ages(int agent) => Watch(ages, agent);

    /// <inheritdoc/>
    public void Dispose()
    {
        if (Interlocked.Exchange(ref disposed, 1) == 0)
        {
            work.ForEach(subscription => subscription.Dispose());
            work.Clear();
        }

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
                if (IsDisposed)
                {
                    subscription.Dispose();
                }
                else
                {
                    work.Add(subscription);
                }
            }
        }
        catch
        {
            Dispose();
            throw;
        }

        return this;
    }

    /// <summary>The group that must hold back what an agent does at this moment, if any.</summary>
    internal AgentGroup? Holding(int agent) => Parallel?.Holding(agent);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal void Report(int agent, in Iterate at)
    {
        if (Holding(agent) is { } group)
        {
            group.Hold(agent, at);
            return;
        }

        Failed += Math.Max(0, at.Failed - latest[agent].Failed);
        latest[agent] = at;
        iterates[agent]?.OnNext(at);
    }

    internal void ReportSkippedTick(int agent) => skipped[agent]++;

    internal void ReportSilence(long ticks)
    {
        if (ticks > LongestSilence)
        {
            RaiseSilence(ticks);
        }
    }

    internal IObserver<Vec>? AgeWatcher(int agent) => ages[agent] is { } watcher ? InTurn(agent, watcher) : null;

    /// <summary>Does something that others can see: at once, or in the agent's turn if its effects are being held.</summary>
    internal void InTurn(int agent, Action action)
    {
        if (Holding(agent) is { } group)
        {
            group.Hold(agent, action);
        }
        else
        {
            action();
        }
    }

    internal void Fail(int agent, Exception error) => InTurn(agent, () => EndWith(error));

    /// <summary>Ends the run at once. An agent of a network must use <see cref="Fail"/>, which waits for its turn.</summary>
    internal void EndWith(Exception error)
    {
        failure ??= error;
        Dispose();
    }

    private void RaiseSilence(long ticks)
    {
        lock (silenceGate)
        {
            LongestSilence = Math.Max(LongestSilence, ticks);
        }
    }

    private IObserver<Vec> InTurn(int agent, Subject<Vec> watcher) => Parallel is null ? watcher : Held(agent, watcher);

    private IObserver<Vec> Held(int agent, Subject<Vec> watcher) =>
        Observer.Create<Vec>(value => InTurn(agent, () => watcher.OnNext(value)));

    private int Checked(int agent) => Require.That((uint)agent < latest.Length, agent, $"from 0 to {latest.Length - 1}");

    private IObservable<T> Watch<T>(Subject<T>?[] subjects, int agent)
    {
        Checked(agent);
        return Observable.Defer(() =>
        {
            if (failure is not null)
            {
                return Observable.Throw<T>(failure);
            }

            return IsDisposed ? Observable.Empty<T>() : subjects[agent] ??= new();
        });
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
