using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Ties each agent's output to its listeners' inboxes. A message only waits there, so no agent re-enters another.</summary>
/// <remarks>With a transport, only that one agent runs here, and the far end of each of its links is elsewhere.</remarks>
internal sealed class Wiring(Network network, IScheduler scheduler, (int Agent, ITransport Transport)? alone = null)
{
    private readonly Dictionary<(string Topic, int Agent), Broadcast<Message<Vec>>> outboxes = [];
    private readonly IReadOnlyList<int>?[] views = new IReadOnlyList<int>?[network.Agents.Count];

    public Network Network => network;

    public IScheduler Scheduler => scheduler;

    public NetworkRun Run { get; } = new(network.Agents.Select(agent => agent.Start));

    public NetworkRun Connect() =>
        Run.Begin((alone is var (only, _) ? [only] : Enumerable.Range(0, network.Agents.Count)).Select(i => new Node(this, i).Start()));

    public IReadOnlyList<int> View(int agent) => views[agent] ??= network.Topology.View(agent);

    /// <summary>Where the block of <paramref name="owner"/> lies in the view of <paramref name="viewer"/>.</summary>
    public Block BlockOf(int owner, int viewer) => new(
        View(viewer).TakeWhile(agent => agent < owner).Sum(agent => network.Agents[agent].Start.Length), network.Agents[owner].Start.Length);

    public int ViewLength(int viewer) => View(viewer).Sum(agent => network.Agents[agent].Start.Length);

    public Broadcast<Message<Vec>> Outbox(string topic, int agent)
    {
        if (!outboxes.TryGetValue((topic, agent), out var outbox))
        {
            outboxes[(topic, agent)] = outbox = new();
            _ = alone is var (_, transport) ? outbox.Subscribe(message => transport.Send(topic, message)) : null;
        }

        return outbox;
    }

    /// <summary>What reaches an agent on a topic, over all its links. Each topic has its own luck on each link.</summary>
    public IObservable<Message<Vec>> Arrivals(string topic, int agent, Func<int, int>? length) => network.Topology.Senders(agent)
        .Select(sender => new Link(sender, agent))
        .Select(link => (network.ChannelOf(link) ?? network.Channel).Carry(
            FarEnd(topic, link, length), topic == Route.Blocks ? network.SeedOf(link) : network.SeedOf(link).For(topic), scheduler))
        .MergeInTurn();

    private IObservable<Message<Vec>> FarEnd(string topic, Link link, Func<int, int>? length) => alone is var (_, transport)
        ? network.Topology.Within(link.From, network.Topology.Hops - 1)
            .Where(origin => origin != link.To)
            .Select(origin => transport.Receive(new(topic, link.From, origin, length?.Invoke(origin)), scheduler))
            .MergeInTurn()
        : Outbox(topic, link.From);
}
