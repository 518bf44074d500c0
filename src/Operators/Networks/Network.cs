using System.Reactive.Concurrency;
using LanguageExt;

namespace Spsa.Rx;

/// <summary>Agents, and the links between them. It is a description: running it twice gives the same result.</summary>
public sealed record Network
{
    /// <summary>Connects agents by perfect links. They are numbered from 0 in the order given.</summary>
    /// <param name="agents">The agents.</param>
    /// <param name="topology">Who hears whom. By default, everyone hears everyone.</param>
    public Network(IEnumerable<Agent> agents, Topology? topology = null)
    {
        Agents = [.. Require.NotNull(agents)];
        Topology = topology ?? Topology.Complete(Agents.Count);
    }

    /// <summary>The agents.</summary>
    public IReadOnlyList<Agent> Agents { get; init => field = [.. value]; }

    /// <summary>Who hears whom.</summary>
    public Topology Topology { get; }

    /// <summary>What each link does to its messages, independently of every other link.</summary>
    public Channel Channel { get; init; } = Channel.Perfect;

    /// <summary>Gives links channels of their own. Where it answers null, <see cref="Channel"/> holds.</summary>
    public Func<Link, Channel?> ChannelOf { get; init; } = _ => null;

    /// <summary>Whether the two directions between a pair of agents share their luck, so that they fail together.</summary>
    /// <remarks>It pairs the nth message each way, so the two agents should have the same periodic clock.</remarks>
    public bool Symmetric { get; init; }

    /// <summary>The ticks of silence after which a peer counts as gone, until it is heard again. By default, never.</summary>
    /// <remarks>
    /// What it said through <c>Exchange</c>, such as its gradient, is then left out, as by <c>Mix</c> and <c>TrackSum</c>. Its
    /// variables stay in the view, and <c>Sample</c> and <c>Topic.Hear</c> can mark it.
    /// </remarks>
    public long? ForgetAfter { get; init; }

    /// <summary>What to do about an agent's update that does not answer. By default, warn in the trace and wait.</summary>
    public Patience Patience { get; init => field = Require.NotNull(value); } = Patience.Default;

    /// <summary>The seed from which each agent, clock and link takes its own.</summary>
    public Seed Seed { get; init; }

    /// <summary>The most threads that update agents at once, on <see cref="VirtualTime"/>. By default, one.</summary>
    /// <remarks>
    /// The result is the same for any number. With more than one, different agents' objectives and pipelines are called at the
    /// same time, so they must change nothing that they share. Channels and watchers stay on the scheduler's thread.
    /// </remarks>
    public int Threads { get; init; } = 1;

    /// <summary>This network, or everything that is wrong with it.</summary>
    public Validation<string, Network> Validate() => Checks.All(this, [
        Topology.Count == Agents.Count ? null : $"The topology has {Topology.Count} agents, but {Agents.Count} were given.",
        ForgetAfter is null or >= 1 ? null : "ForgetAfter must be at least 1 tick.",
        Threads >= 1 ? null : "Threads must be at least 1.",
        .. Checks.Starts(Agents.Select(agent => agent.Start)),
    ]);

    /// <summary>Wires the agents and starts their clocks. They act as the scheduler's time passes, until disposal.</summary>
    /// <param name="scheduler">One that runs one thing at a time, such as <see cref="VirtualTime"/>.</param>
    public NetworkRun Start(IScheduler scheduler) => new Wiring(Validate().OrThrow(), Require.NotNull(scheduler)).Connect();

    /// <summary>Starts one agent, whose peers run elsewhere. In the run's state, their blocks stay at their starts.</summary>
    /// <param name="scheduler">One that runs one thing at a time, such as <see cref="WallTime"/>.</param>
    /// <param name="agent">The agent's number.</param>
    /// <param name="transport">What carries its messages.</param>
    public NetworkRun Start(IScheduler scheduler, int agent, ITransport transport)
    {
        Require.That((uint)agent < Agents.Count, agent, $"from 0 to {Agents.Count - 1}");
        return new Wiring(Validate().OrThrow(), Require.NotNull(scheduler), (agent, Require.NotNull(transport))).Connect();
    }

    /// <summary>The whole state after each tick of virtual time: every agent's block, in order.</summary>
    public IObservable<Iterate> Simulate(long ticks) => Simulation.States(Start, ticks);

    /// <summary>Runs on virtual time, and gives whatever <paramref name="watch"/> makes of that one run's streams.</summary>
    /// <example><c>network.Simulate(1000, run => run.Iterates(0).Zip(run.Ages(0)))</c></example>
    public IObservable<T> Simulate<T>(long ticks, Func<NetworkRun, IObservable<T>> watch) =>
        Simulation.Watch(Start, ticks, watch);

    /// <summary>The seed of an agent's pipeline and clock.</summary>
    public Seed SeedOf(int agent) => Seed.For("agent").For(agent);

    /// <summary>The seed of a link's channel.</summary>
    public Seed SeedOf(Link link) => Symmetric && link.From > link.To
        ? SeedOf(new Link(link.To, link.From))
        : Seed.For("link").For(link.From).For(link.To);
}
