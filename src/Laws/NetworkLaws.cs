using System.Reactive.Concurrency;

namespace Spsa.Rx.Laws;

/// <summary>Builds an agent of the method under test.</summary>
public delegate Agent AgentMaker(Oracle oracle, Vec start, Gain gain);

/// <summary>
/// One update of a method as plain arithmetic: the next value of the variable at <paramref name="own"/> in the view.
/// </summary>
public delegate double PlainUpdate(Func<Vec, double> objective, Vec view, int own, long n, double gain, Seed agentSeed);

/// <summary>What the theory assumes of agents in a network, and where it says that they end.</summary>
/// <remarks>
/// <para>
/// In the laws of single updates, each agent owns one variable and has a random quadratic. In those of where they end, two to
/// four agents have quadratics without noise, with curvatures from 1 to 3, and start 0.5 to 2 from the answer in each coordinate.
/// Links lose up to half of all messages and delay the rest by up to two ticks on average, and clocks are unequal.
/// </para>
/// <para>
/// A method may refuse a graph while its pipeline is built, by throwing an <see cref="ArgumentException"/>,
/// <see cref="InvalidOperationException"/> or <see cref="NotSupportedException"/>. The case then runs without relays, or else
/// on a two-way, connected or complete graph. Refusing all those breaks the law, as does any other exception.
/// </para>
/// </remarks>
public static partial class NetworkLaws
{
    private const int Ticks = 20;

    private static readonly Arbitrary<NetworkCase> Setups = Generators.Topologies().With(
        Generators.Gains().With(Generators.Seeds()),
        (topology, rest) => new NetworkCase(topology, Gain: rest.Item1, Seed: rest.Item2),
        one => (one.Topology, (one.Gain, one.Seed)));

    /// <summary>On perfect links, the agents follow the recursion in which all update at once.</summary>
    public static Law Synchronous(AgentMaker agent, PlainUpdate update) =>
        Law.Exact("perfect links equal the synchronous recursion", "Ramaswamy (2019), 4", Setups, one =>
        {
            var (network, f) = Build(agent, one.Topology, one);
            var x = Vec.Concat([.. network.Agents.Select(each => each.Start)]);
            var gain = one.Gain.ToGain();
            double Updated(Vec before, int agentIndex, long step)
            {
                var view = network.Topology.View(agentIndex).ToList();
                Vec seen = [.. view.Select(j => before[j])];
                return update(f[agentIndex], seen, view.IndexOf(agentIndex), step, gain[step], network.SeedOf(agentIndex));
            }

            foreach (var state in network.Simulate(Ticks).Items())
            {
                x = Vec.Generate(x.Length, i => Updated(x, i, state.Step));
                LawAssert.Same(x, state.X, $"the state at tick {state.Step}");
            }
        });

    /// <summary>
    /// With losses, delays, relays and unequal clocks, simultaneous events may run in any order.
    /// That covers every order of wiring.
    /// </summary>
    public static Law OrderIsIrrelevant(AgentMaker agent) =>
        Law.Exact("wiring order is irrelevant", "Ramaswamy (2019), 11", Setups, one =>
        {
            for (var hops = 2; hops >= 1; hops--)
            {
                var plain = Build(agent, AcceptedGraphs.BothWays(one.Topology).Relayed(hops), one).Network;
                var network = plain with
                {
                    Agents = [.. WithUnequalClocks(plain.Agents)],
                    Channel = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(1))),
                };
                var shuffled = new ShufflingScheduler(one.Seed);
                using var run = network.Start(shuffled);
                shuffled.AdvanceTo(Ticks);
                LawAssert.Same(network.Simulate(Ticks).Wait().X, run.State, "the state with simultaneous events shuffled");
            }
        });

    /// <summary>Over links that fail both ways together, agents that average keep their sum.</summary>
    public static Law KeepsTheSum(AgentMaker agent) => Law.Exact("averaging keeps the sum", "The chapter, 15.9", Setups, one =>
    {
        var plain = Build(agent, AcceptedGraphs.BothWays(one.Topology), one).Network;
        var network = plain with { Channel = Channel.Erasure(0.5), Symmetric = true };
        var before = network.Agents.Sum(each => each.Start[0]);
        var after = network.Simulate(Ticks).Wait().X.Sum();
        LawAssert.Same([before], [after], "the sum");
    });

    /// <summary>
    /// A network, once <paramref name="configure"/> has had its way with it, gives every link a seed of its own.
    /// </summary>
    public static Law LinksHaveTheirOwnSeeds(Func<Network, Network> configure) =>
        Law.Exact("no two links share a seed", "Ramaswamy (2019), 5.1", Setups, one =>
        {
            var seeds = new List<Seed>();
            var stillAgents = Enumerable.Repeat(Methods.Averaging([0.0], 0), one.Topology.Count);
            var configured = configure(new Network(stillAgents, one.Topology) { Seed = one.Seed });
            using var run = (configured with { ChannelOf = _ => new SeedTap(seeds) }).Start(new VirtualTime());
            var links = one.Topology.Links.Count();
            var different = seeds.Distinct().Count();
            LawAssert.That(different == links, $"{links} links got {different} different seeds");
        });

    private static IEnumerable<Agent> WithUnequalClocks(IEnumerable<Agent> agents) =>
        agents.Select((each, i) => i % 2 == 0 ? each : each with { Clock = Clock.Random(0.7) });

    private static (Network Network, IReadOnlyList<Func<Vec, double>> Objectives) Build(
        AgentMaker agent, Topology topology, NetworkCase one)
    {
        Network On(Topology graph)
        {
            var objectives = RandomQuadratics.Draw(graph, one.Seed);
            var agents = objectives.Select((f, i) => agent(Oracle.From(f), [1.0 + i], one.Gain.ToGain()));
            return new(agents, graph) { Seed = one.Seed };
        }

        var accepted = AcceptedGraphs.Nearest(topology, On);
        return (On(accepted), RandomQuadratics.Draw(accepted, one.Seed));
    }

    private sealed record NetworkCase(Topology Topology, PowerLaw Gain, Seed Seed)
    {
        public override string ToString() => $"{Topology}, {Gain}, seed {Seed.Value}";
    }

    private sealed class SeedTap(List<Seed> seeds) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler)
        {
            seeds.Add(seed);
            return messages;
        }
    }
}
