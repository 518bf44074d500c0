using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>Ties each agent's output to its listeners' inboxes. A message only waits there, so no agent re-enters another.</summary>
internal sealed class Wiring(Network network, IScheduler scheduler)
{
    /// <summary>The topic on which agents send their blocks.</summary>
    public const string Blocks = "x";

    private readonly Dictionary<(string Topic, int Agent), Broadcast<Message<Vec>>> outboxes = [];
    private readonly IReadOnlyList<int>?[] views = new IReadOnlyList<int>?[network.Agents.Count];

    public Network Network => network;

    public IScheduler Scheduler => scheduler;

    public NetworkRun Run { get; } = new(network.Agents.Select(agent => agent.Start));

    public NetworkRun Connect() => Run.Begin(network.Agents.Select((_, i) => new Node(this, i).Start()));

    public IReadOnlyList<int> View(int agent) => views[agent] ??= network.Topology.View(agent);

    /// <summary>Where the block of <paramref name="owner"/> lies in the view of <paramref name="viewer"/>.</summary>
    public Block BlockOf(int owner, int viewer) => new(
        View(viewer).TakeWhile(agent => agent < owner).Sum(agent => network.Agents[agent].Start.Length), network.Agents[owner].Start.Length);

    public Broadcast<Message<Vec>> Outbox(string topic, int agent) =>
        outboxes.TryGetValue((topic, agent), out var outbox) ? outbox : outboxes[(topic, agent)] = new();

    /// <summary>What reaches an agent on a topic, over all its links. Each topic has its own luck on each link.</summary>
    public IObservable<Message<Vec>> Arrivals(string topic, int agent) => network.Topology.Senders(agent)
        .Select(sender => new Link(sender, agent))
        .Select(link => (network.ChannelOf(link) ?? network.Channel).Carry(
            Outbox(topic, link.From), topic == Blocks ? network.SeedOf(link) : network.SeedOf(link).For(topic), scheduler))
        .Merge(ImmediateScheduler.Instance);
}
