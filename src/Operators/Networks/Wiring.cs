using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Ties each agent's output to its listeners' inboxes. Messages wait there, so no agent re-enters another.</summary>
/// <remarks>With a transport, only that one agent runs here, and the far end of each of its links is elsewhere.</remarks>
internal sealed class Wiring(Network network, IScheduler scheduler, (int Agent, ITransport Transport)? alone = null)
{
    private const int Crowd = 10_000;

    private readonly Dictionary<string, Outbox?[]> outboxes = [];
    private readonly IReadOnlyList<int>?[] views = new IReadOnlyList<int>?[network.Agents.Count];
    private readonly Arena? crowded = network.Agents.Count >= Crowd && alone is null ? Arena.Large() : null;

    public Network Network => network;

    public IScheduler Scheduler => scheduler;

    public NetworkRun Run { get; } = new(network.Agents.Select(agent => agent.Start));

    public NetworkRun Connect() => Run.Begin(
        from index in alone is var (only, _) ? [only] : Enumerable.Range(0, network.Agents.Count)
        from life in network.Agents[index].Lives
        select new Node(this, index, life).Start());

    /// <summary>A block as agents and inboxes are to hold it.</summary>
    /// <remarks>
    /// While they point to young arrays, every collection must scan them all. In a crowd that costs more than the steps do.
    /// </remarks>
    public Vec Kept(Vec block)
    {
        if (crowded is null)
        {
            return block;
        }

        var copy = crowded.Allocate(block.Length, out var into);
        block.WriteTo(ref into);
        return copy;
    }

    public IReadOnlyList<int> View(int agent) => views[agent] ??= network.Topology.View(agent);

    /// <summary>Where the block of <paramref name="owner"/> lies in the view of <paramref name="viewer"/>.</summary>
    public Block BlockOf(int owner, int viewer) =>
        new(View(viewer).TakeWhile(agent => agent < owner).Sum(BlockLength), BlockLength(owner));

    public int ViewLength(int viewer) => View(viewer).Sum(BlockLength);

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
        var all = outboxes.TryGetValue(topic, out var known) ? known : outboxes[topic] = new Outbox?[network.Agents.Count];
        if (all[agent] is not { } outbox)
        {
            all[agent] = outbox = new(Run, network.Topology.Listeners(agent).Length);
            if (alone is var (_, transport))
            {
                outbox.Subscribe(message => transport.Send(topic, message));
            }
        }

        return outbox;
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
            var sent = FarEnd(topic, link, length);
            return Carry(topic, link, narrow is null ? sent : sent.Select(narrow));
        }

        return network.Topology.Senders(agent).Select(sender => Over(new(sender, agent))).MergeInTurn();
    }

    private int BlockLength(int agent) => network.Agents[agent].Start.Length;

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

    private IObservable<Message<Vec>> FarEnd(string topic, Link link, Func<int, int>? length) => alone is var (_, transport)
        ? network.Topology.RelayedBy(link.From)
            .Where(origin => origin != link.To)
            .Select(origin => transport.Receive(new(topic, link.From, origin, length?.Invoke(origin)), scheduler))
            .MergeInTurn()
        : Outbox(topic, link.From);
}
