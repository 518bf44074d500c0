using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Reactive.Concurrency;
using System.Reactive.Disposables;

namespace Spsa.Rx;

/// <summary>Ties each agent's output to its listeners' inboxes. Messages wait there, so no agent re-enters another.</summary>
/// <remarks>With a transport, only that one agent runs here, and the far end of each of its links is elsewhere.</remarks>
internal sealed class Wiring(Network network, IScheduler scheduler, (int Agent, ITransport Transport)? alone = null)
{
    private const int Crowd = 10_000;

    private readonly ConcurrentDictionary<string, Outbox?[]> outboxes = [];
    private readonly ImmutableArray<int>[] views = new ImmutableArray<int>[network.Agents.Count];
    private readonly Arena? crowded = network.Agents.Count >= Crowd && alone is null ? Arena.Large() : null;

    public Network Network => network;

    public NetworkRun Run { get; } = new(network.Agents.Select(agent => agent.Start));

    public NetworkRun Connect()
    {
        if (network is { Threads: > 1, Agents.Count: > 1 } && alone is null && scheduler is VirtualTime time)
        {
            Run.Parallel = new(network, time, Run, () => crowded is null ? null : Arena.Large());
        }

        return Run.Begin(Subscriptions());
    }

    /// <summary>The scheduler of an agent's clock and pipeline. Links always run on the network's.</summary>
    public IScheduler SchedulerOf(int agent) => Run.Parallel?.GroupOf(agent).Time ?? scheduler;

    /// <summary>A block as agents and inboxes are to hold it.</summary>
    /// <remarks>
    /// While they point to young arrays, every collection must scan them all. In a crowd that costs more than the steps do.
    /// </remarks>
    public Vec Kept(int agent, Vec block)
    {
        if (crowded is null)
        {
            return block;
        }

        var arena = Run.Parallel?.GroupOf(agent).Crowded ?? crowded;
        var copy = arena.Allocate(block.Length, out var into);
        block.WriteTo(ref into);
        return copy;
    }

    public ImmutableArray<int> View(int agent) =>
        views[agent].IsDefault ? views[agent] = network.Topology.Within(agent, network.Topology.Hops) : views[agent];

    /// <summary>Where the block of <paramref name="owner"/> lies in the view of <paramref name="viewer"/>.</summary>
    public Block BlockOf(int owner, int viewer) => new(LengthBefore(owner, viewer), BlockLength(owner));

    public int ViewLength(int viewer) => LengthBefore(int.MaxValue, viewer);

    /// <summary>The part that a listener needs of a message about another's view: its own block.</summary>
    /// <returns>Null if it needs all, to relay.</returns>
    public Block? PartFor(int listener, int origin)
    {
        if (listener == origin)
        {
            return new Block(0, 0);
        }

        var relays = network.Topology.RelayedBy(listener).Contains(origin);
        return relays || !View(origin).Contains(listener) ? null : BlockOf(listener, origin);
    }

    public Outbox Outbox(string topic, int agent)
    {
        var all = outboxes.GetOrAdd(topic, static (_, count) => new Outbox?[count], network.Agents.Count);
        if (all[agent] is null)
        {
            // A pipeline that first names a topic in the midst of a run may do so on any thread.
            Interlocked.CompareExchange(ref all[agent], NewOutbox(topic, agent), null);
        }

        return all[agent]!;
    }

    /// <summary>What reaches an agent on a topic, over all its links. Each topic has its own luck on each link.</summary>
    /// <param name="topic">The topic.</param>
    /// <param name="agent">The listener.</param>
    /// <param name="length">The length of what each origin says, if that is known.</param>
    /// <param name="narrow">What the far end keeps of a message before it enters the link, if not all.</param>
    public IObservable<Message<Vec>> Arrivals(
        string topic, int agent, Func<int, int>? length, Func<Message<Vec>, Message<Vec>>? narrow)
    {
        IObservable<Message<Vec>> Over(Link link)
        {
            var sent = alone is var (_, transport) ? FarEnd(transport, topic, link, length) : Outbox(topic, link.From);
            return Carry(topic, link, narrow is null ? sent : sent.Select(narrow));
        }

        IObservable<Message<Vec>> Merged() =>
            network.Topology.Senders(agent).Select(sender => Over(new(sender, agent))).MergeInTurn();
        return Run.Parallel is null ? Merged() : InTurn(agent, Merged);
    }

    private IEnumerable<IDisposable> Subscriptions()
    {
        if (Run.Parallel is not null)
        {
            yield return Run.Parallel.ScheduleUpdates();
        }

        foreach (var index in alone is var (only, _) ? [only] : Enumerable.Range(0, network.Agents.Count))
        {
            foreach (var life in network.Agents[index].Lives)
            {
                yield return new Node(this, index, life).Start();
            }

            if (Run.Parallel is not null)
            {
                yield return Run.Parallel.ScheduleTurn(index);
            }
        }
    }

    // A pipeline that begins to listen in the midst of a tick hears only the agents whose turns come after its own.
    private DirectObservable<Message<Vec>> InTurn(int agent, Func<IObservable<Message<Vec>>> arrivals) => new(observer =>
    {
        var listening = new SingleAssignmentDisposable();
        Run.InTurn(agent, () => listening.Disposable = arrivals().SubscribeSafe(observer));
        return listening;
    });

    private Outbox NewOutbox(string topic, int agent)
    {
        var outbox = new Outbox(Run, agent, network.Topology.Listeners(agent).Length);
        if (alone is var (_, transport))
        {
            outbox.Subscribe(message => transport.Send(topic, message));
        }

        return outbox;
    }

    private int BlockLength(int agent) => network.Agents[agent].Start.Length;

    private int LengthBefore(int owner, int viewer)
    {
        var length = 0;
        foreach (var agent in View(viewer))
        {
            length = checked(length + (agent < owner ? BlockLength(agent) : 0));
        }

        return length;
    }

    // A channel can change only the types that it knows.
    private IObservable<Message<Vec>> Carry(string topic, Link link, IObservable<Message<Vec>> messages)
    {
        var channel = network.ChannelOf(link) ?? network.Channel;
        var seed = topic == Route.Blocks ? network.SeedOf(link) : network.SeedOf(link).For(topic);
        if (!topic.StartsWith(Spsa.Rx.Outbox.Exact, StringComparison.Ordinal))
        {
            return channel.Carry(messages, seed, scheduler);
        }

        var wrapped = messages.Select(message => ValueTuple.Create(message));
        return channel.Carry(wrapped, seed, scheduler).Select(arrived => arrived.Item1);
    }

    private IObservable<Message<Vec>> FarEnd(ITransport transport, string topic, Link link, Func<int, int>? length) =>
        network.Topology.RelayedBy(link.From)
            .Where(origin => origin != link.To)
            .Select(origin => transport.Receive(new(topic, link.From, origin, length?.Invoke(origin)), scheduler))
            .MergeInTurn();
}
