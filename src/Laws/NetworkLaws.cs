using System.Reactive.Concurrency;

namespace Spsa.Rx.Laws;

/// <summary>Builds an agent of the method under test.</summary>
public delegate Agent AgentMaker(Oracle oracle, Vec start, Gain gain);

/// <summary>
/// One update of a method as plain arithmetic: the next value of the variable at <paramref name="own"/> in the view.
/// </summary>
public delegate double PlainUpdate(Func<Vec, double> objective, Vec view, int own, long n, double gain, Seed agentSeed);

/// <summary>What the theory assumes of agents in a network. Each agent owns one variable and has a random quadratic.</summary>
public static class NetworkLaws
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
                var view = one.Topology.View(agentIndex).ToList();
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
            var plain = Build(agent, BothWays(one.Topology).Relayed(2), one).Network;
            var agents = plain.Agents.Select((each, i) => i % 2 == 0 ? each : each with { Clock = Clock.Random(0.7) });
            var network = new Network(agents, plain.Topology)
            {
                Channel = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(1))),
                Seed = one.Seed,
            };
            var shuffled = new ShufflingScheduler(one.Seed);
            using var run = network.Start(shuffled);
            shuffled.AdvanceTo(Ticks);
            LawAssert.Same(network.Simulate(Ticks).Wait().X, run.State, "the state with simultaneous events shuffled");
        });

    /// <summary>Over links that fail both ways together, agents that average keep their sum.</summary>
    public static Law KeepsTheSum(AgentMaker agent) => Law.Exact("averaging keeps the sum", "The chapter, 15.9", Setups, one =>
    {
        var plain = Build(agent, BothWays(one.Topology), one).Network;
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

    private static Topology BothWays(Topology topology) =>
        Topology.Directed(topology.Count, topology.Links.SelectMany(link => new[] { link, new(link.To, link.From) }));

    private static (Network Network, IReadOnlyList<Func<Vec, double>> Objectives) Build(
        AgentMaker agent, Topology topology, NetworkCase one)
    {
        var objectives = RandomQuadratics.Draw(topology, one.Seed);
        var agents = objectives.Select((f, i) => agent(Oracle.From(f), [1.0 + i], one.Gain.ToGain()));
        return (new Network(agents, topology) { Seed = one.Seed }, objectives);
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
