using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>What a running agent can see: its own block, its clock, and what it has heard.</summary>
public sealed class Node
{
    private readonly Wiring wiring;
    private readonly NetworkRun run;
    private readonly Outbox outbox;
    private readonly (long From, long Until) life;
    private readonly int[] peers;
    private readonly int peersBefore;
    private readonly int viewLength;
    private readonly UpdateWatcher guard;
    private Iterate own;

    internal Node(Wiring wiring, int index, (long From, long Until) life)
    {
        this.wiring = wiring;
        this.life = life;
        Index = index;
        Seed = wiring.Network.SeedOf(index);
        Block = wiring.BlockOf(index, index);
        Scheduler = wiring.Scheduler;
        run = wiring.Run;
        outbox = wiring.Outbox(Route.Blocks, index);
        own = new(Agents[index].Start, 0);
        peers = [.. wiring.View(index).Where(agent => agent != index)];
        peersBefore = peers.Count(peer => peer < index);
        viewLength = ViewLength(index);
        guard = new(index, Scheduler, wiring.Network.Patience, Moved, error => run.Fail(Explained(error)));
    }

    /// <summary>The agent's number.</summary>
    public int Index { get; }

    /// <summary>The agent's own seed.</summary>
    public Seed Seed { get; }

    /// <summary>Where the agent's own variables lie in its view.</summary>
    public Block Block { get; }

    /// <summary>The network's scheduler.</summary>
    /// <remarks>Except under <c>Simulate</c>, an asynchronous pipeline must come back to it with <c>ObserveOn</c>.</remarks>
    public IScheduler Scheduler { get; }

    /// <summary>At each tick of its clock, the agent's view and its own count of updates.</summary>
    /// <remarks>The view is its block and the newest heard from each peer, end to end in the order of the agents.</remarks>
    public IObservable<Iterate> Views => Sample(View);

    /// <summary>The agents that it hears, directly or by relay, in order.</summary>
    public IReadOnlyList<int> Peers => peers.AsReadOnly();

    internal Topology Topology => wiring.Network.Topology;

    internal long? ForgetAfter => wiring.Network.ForgetAfter;

    private IReadOnlyList<Agent> Agents => wiring.Network.Agents;

    internal long Now => Scheduler.Now.UtcTicks;

    /// <summary>At each tick of its clock, reads its own iterate and the newest message from each peer, in their order.</summary>
    /// <remarks>A tick is skipped while the pipeline has yet to answer the one before.</remarks>
    public IObservable<T> Sample<T>(Func<Iterate, ReadOnlySpan<Message<Vec>>, T> read)
    {
        Require.NotNull(read);
        var ticks = Agents[Index].Clock.Ticks(Seed, Scheduler).Where(Acts);
        var inbox = Inbox(Route.Blocks, peer => Agents[peer].Start, peer => Agents[peer].Start.Length);
        return guard.Guard(Read(inbox, Route.Blocks, ticks, (_, heard) =>
        {
            run.AgeWatcher(Index)?.OnNext(Ages(heard));
            return read(own, heard);
        }));
    }

    /// <summary>Sends something of each item to the listeners, and reads the item with the newest that each peer sent.</summary>
    /// <param name="topic">Names this kind of message. It crosses the same links, with losses and delays of its own.</param>
    /// <param name="items">A stream within this node's pipeline.</param>
    /// <param name="say">What to send.</param>
    /// <param name="read">
    /// Gets one message for each peer, whose value is empty until the peer is first heard, and while it counts as gone.
    /// </param>
    /// <param name="length">The length of what each peer says. With it, a transport drops values that have another.</param>
    public IObservable<TResult> Exchange<T, TResult>(
        string topic,
        IObservable<T> items,
        Func<T, Vec> say,
        Func<T, ReadOnlySpan<Message<Vec>>, TResult> read,
        Func<int, int>? length = null)
    {
        Require.That(Require.NotNull(topic) != Route.Blocks, topic, $"other than \"{Route.Blocks}\"");
        return Trade(topic, items, say, read, length, null);
    }

    /// <summary>Where this agent's variables lie in a peer's view. The peer must hear this agent.</summary>
    public Block BlockIn(int peer) => wiring.View(peer).Contains(Index)
        ? wiring.BlockOf(Index, peer)
        : throw new InvalidOperationException(
            $"Agent {Index} hears agent {peer}, but not the other way round. Add the link back.");

    /// <summary>The number of variables in an agent's view.</summary>
    public int ViewLength(int agent) => wiring.ViewLength(agent);

    internal IDisposable Start() => Agents[Index].Pipeline(this).Subscribe(guard);

    internal Outbox Outbox(string topic) => wiring.Outbox(topic, Index);

    internal Message<Vec> Stamped(Vec value) => new(Index, Now, value);

    internal void ReportSilence(long ticks) => run.LongestSilence = Math.Max(run.LongestSilence, ticks);

    /// <summary>As <see cref="Sample"/>, with an empty value for each peer that counts as gone.</summary>
    internal IObservable<T> SampleWithoutGone<T>(Func<Iterate, ReadOnlySpan<Message<Vec>>, T> read) =>
        new DirectObservable<T>(observer => Sample(WithoutGone(read)).Subscribe(observer));

    /// <summary>The listening half of <see cref="Exchange"/>, for a stage that speaks after it has read.</summary>
    internal IObservable<Heard<T>> Hear<T>(string topic, IObservable<T> items, Func<int, int>? length) =>
        Hear(topic, items, length, Heard<T>.Copy);

    /// <summary>The same, for a stage that reads the inbox in place.</summary>
    internal IObservable<TResult> Hear<T, TResult>(
        string topic, IObservable<T> items, Func<int, int>? length, Func<T, ReadOnlySpan<Message<Vec>>, TResult> read) =>
        Read(Inbox(topic, _ => [], length), topic, items, read);

    /// <summary>As <see cref="Exchange"/>, for vectors as long as the view. Each listener gets only the part it needs.</summary>
    internal IObservable<TResult> ExchangeParts<T, TResult>(
        string topic, IObservable<T> items, Func<T, Vec> say, Func<T, ReadOnlySpan<Message<Vec>>, TResult> read)
    {
        int NumbersSent(int origin) =>
            Topology.Listeners(Index).Sum(listener => wiring.PartFor(listener, origin)?.Length ?? ViewLength(origin));

        var origins = wiring.View(Index);
        var parts = origins.ToDictionary(origin => origin, origin => wiring.PartFor(Index, origin));
        var sizes = origins.ToDictionary(origin => origin, NumbersSent);
        Message<Vec> Narrow(Message<Vec> message) =>
            parts.GetValueOrDefault(message.From) is { } part ? message with { Value = part.Of(message.Value) } : message;

        Outbox(topic).Parts = message => sizes[message.From];
        return Trade(topic, items, say, read, ViewLength, Narrow);
    }

    private bool Acts(long tick)
    {
        // A life that follows a crash begins where the one before ended.
        if (life.From > 0 && own.Step == 0)
        {
            own = new(run.Latest(Index).X, 0);
        }

        var live = tick >= life.From && tick < life.Until;
        if (live && guard.IsBusy)
        {
            run.ReportSkippedTick(Index);
            guard.ReportIfLate();
            return false;
        }

        return live;
    }

    private DirectObservable<TResult> Trade<T, TResult>(
        string topic,
        IObservable<T> items,
        Func<T, Vec> say,
        Func<T, ReadOnlySpan<Message<Vec>>, TResult> read,
        Func<int, int>? length,
        Func<Message<Vec>, Message<Vec>>? narrow)
    {
        var sending = Outbox(topic);
        var said = items.Do(item => sending.Send(Stamped(say(item))));
        var inbox = Inbox(topic, _ => [], length, narrow);
        return new(observer => Read(inbox, topic, said, WithoutGone(read)).Subscribe(observer));
    }

    private Func<T, ReadOnlySpan<Message<Vec>>, TResult> WithoutGone<T, TResult>(
        Func<T, ReadOnlySpan<Message<Vec>>, TResult> read)
    {
        var silences = new SilenceDetector(this);
        return (item, heard) => read(item, silences.WithoutGone(heard));
    }

    private Inbox<Vec> Inbox(
        string topic, Func<int, Vec> start, Func<int, int>? length, Func<Message<Vec>, Message<Vec>>? narrow = null) =>
        wiring.Arrivals(topic, Index, length, narrow).KeepNewest(peers.Select(peer => new Message<Vec>(peer, Now, start(peer))));

    private IObservable<TResult> Read<T, TResult>(
        Inbox<Vec> inbox, string topic, IObservable<T> items, Func<T, ReadOnlySpan<Message<Vec>>, TResult> read) =>
        Topology.Hops == 1
            ? inbox.SampleOn(items, Scheduler, read)
            : inbox.SampleOn(items, Scheduler, Heard<T>.Copy).Relay(this, topic, read);

    // These are nearly always a mix-up of the whole state, the view and the block.
    private Exception Explained(Exception error)
    {
        if (error is not (IndexOutOfRangeException or ArgumentException))
        {
            return error;
        }

        var agents = string.Join(", ", wiring.View(Index).Take(20));
        var view = $"Its view has {viewLength} variables, those of agents {agents} in that order.";
        var block = $"It owns {Block.Length} from number {Block.Start}, and after Only its iterates hold just those.";
        return new InvalidOperationException($"Agent {Index} failed: {error.Message} {view} {block}", error);
    }

    private void Moved(Iterate next)
    {
        if (next.X.Length != Block.Length)
        {
            run.Fail(new InvalidOperationException(
                $"Agent {Index} owns {Block.Length} variables but its pipeline gave {next.X.Length}. Add .Only(node.Block)."));
            return;
        }

        own = next = next with { X = wiring.Kept(next.X) };
        outbox.Send(Stamped(next.X));
        run.Report(Index, next);
    }

    private Iterate View(Iterate at, ReadOnlySpan<Message<Vec>> heard)
    {
        var view = Arena.Current.Allocate(viewLength, out var into);
        for (var i = 0; i <= heard.Length; i++)
        {
            var peer = i < peersBefore ? i : i - 1;
            var block = i == peersBefore ? at.X : heard[peer].Value;
            block.WriteTo(ref into);
        }

        return at with { X = view };
    }

    private Vec Ages(ReadOnlySpan<Message<Vec>> heard)
    {
        var ages = Vec.Allocate(heard.Length, out var into);
        var now = Now;
        for (var i = 0; i < heard.Length; i++)
        {
            into[i] = now - heard[i].Sent;
        }

        return ages;
    }
}
