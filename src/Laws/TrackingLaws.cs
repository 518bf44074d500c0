using System.Reactive.Concurrency;

namespace Spsa.Rx.Laws;

/// <summary>
/// What a stage that tracks the sum of the agents' gradients must keep to. It must send its listeners a running sum.
/// </summary>
public static class TrackingLaws
{
    private const string Source = "Hadjicostis, Vaidya and Domínguez-García (2016)";

    private static readonly Arbitrary<(Topology, Seed)> Cases = Generators.Topologies().With(Generators.Seeds());

    /// <summary>
    /// Nothing is lost or made up, whatever the links do, and a peer that is forgotten takes just its own gradient with it.
    /// Where everyone's news can reach everyone, each share of steady gradients comes to point along their sum.
    /// The stage may refuse graphs, as in <see cref="NetworkLaws"/>.
    /// </summary>
    /// <param name="track">The stage: from an agent's gradients to its share of the sum.</param>
    public static IReadOnlyList<Law> Of(Func<IObservable<Gradient>, Node, IObservable<Gradient>> track) =>
    [
        Law.Exact("the shares and what is in flight make up the sum of the gradients", Source, Cases, one =>
        {
            var (topology, seed) = one;
            var accounts = new Accounts(track, Accepted(track, topology), seed, crashing: false);
            foreach (var tick in Enumerable.Range(1, 40))
            {
                accounts.CheckAt(tick, _ => true);
            }
        }),
        Law.Exact("forgetting a peer removes exactly its share", Source, Cases, one =>
        {
            // The others keep a ring of their own, and agent 0 lies on a way round it.
            var (topology, seed) = one;
            var n = topology.Count + 2;
            var ring = Enumerable.Range(1, n - 1).Select(i => new Link(i, (i % (n - 1)) + 1));
            Link[] detour = [new(1, 0), new(0, 2)];
            var joined = Topology.Directed(n, topology.Links.Concat(ring).Concat(detour));
            var settled = 200 + (30 * n);
            new Accounts(track, Accepted(track, joined), seed, crashing: true).CheckAt(settled, agent => agent != 0);
        }),
        Law.Exact("each share comes to point along the sum", Source, NetworkProblem.Any, one =>
        {
            var topology = Accepted(track, AcceptedGraphs.Connected(one.Topology));
            var shares = new Vec[topology.Count];
            Vec Steady(int agent) => [1, 2 * one.Seed.Uniform(agent)];
            var network = Holding(track, topology, Steady, (agent, share) => shares[agent] = share);
            (network with { Channel = one.Channel, Seed = one.Seed }).Simulate(1000).Wait();

            // A share's weight is its first coordinate, and push-sum's estimate of the mean is the ratio.
            var mean = Enumerable.Range(0, topology.Count).Average(agent => Steady(agent)[1]);
            foreach (var share in shares)
            {
                var along = share is [> 0 and var weight, var value] && Math.Abs((value / weight) - mean) < 1e-3;
                LawAssert.That(along, $"a share is {share}, but should be a positive multiple of [1, {mean}]");
            }
        }).WithCost(5),
    ];

    private static Topology Accepted(Func<IObservable<Gradient>, Node, IObservable<Gradient>> track, Topology topology) =>
        AcceptedGraphs.Nearest(topology, graph => Holding(track, graph, _ => [0.0, 0.0], (_, _) => { }));

    /// <summary>Agents that stay where they are, and whose gradients do not change.</summary>
    private static Network Holding(
        Func<IObservable<Gradient>, Node, IObservable<Gradient>> track,
        Topology topology,
        Func<int, Vec> gradient,
        Action<int, Vec> noteShare)
    {
        var agent = new Agent([0.0, 0.0], node => track(node.Sample((own, _) => new Gradient(own, gradient(node.Index))), node)
            .Do(share => noteShare(node.Index, share.Value))
            .Select(share => share.At.Next(share.At.X)));
        return new(Enumerable.Repeat(agent, topology.Count), topology);
    }

    /// <summary>Runs agents whose gradients change at random, and notes what enters and leaves each link.</summary>
    private sealed class Accounts
    {
        // An agent's block has one number, and so is told from these.
        private const int Length = 2;

        private readonly VirtualTime time = new();
        private readonly Dictionary<int, (Vec Gradient, Vec Share)> agents = [];
        private readonly Dictionary<Link, Vec> entered = [];
        private readonly Dictionary<Link, List<(long Tick, Message<Vec> Message)>> arrived = [];
        private readonly Dictionary<int, long> updated = [];

        public Accounts(
            Func<IObservable<Gradient>, Node, IObservable<Gradient>> track, Topology topology, Seed seed, bool crashing)
        {
            Gradient Draw(Node node, Iterate at) => new(at, Vec.Generate(Length, i => node.Seed.For(at.Step).Uniform(i)));
            var agent = new Agent([0.0], node => track(node.Sample((own, _) => Draw(node, own)), node).Select(share =>
            {
                agents[node.Index] = (Draw(node, share.At).Value, share.Value);
                updated[node.Index] = time.Tick;
                return share.At.Next(share.At.X);
            }));
            var bad = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(2)));
            var members = Enumerable.Range(0, topology.Count).Select(i => agent with
            {
                Clock = Clock.Random(i % 2 == 0 ? 1 : 0.7),
                Crash = crashing && i == 0 ? 20 : null,
            });
            _ = new Network(members, topology)
            {
                ChannelOf = link => new Tap(this, link, bad),
                ForgetAfter = crashing ? 100 : null,
                Seed = seed,
            }.Start(time);
        }

        /// <summary>Σ gradients = Σ shares + Σ over the links of (the running sum sent − the running sum read).</summary>
        public void CheckAt(long tick, Func<int, bool> counts)
        {
            time.AdvanceTo(tick);
            var live = agents.Where(one => counts(one.Key)).Select(one => one.Value).ToList();
            var liveLinks = entered.Keys.Where(link => counts(link.From) && counts(link.To));
            var gradients = live.Select(one => one.Gradient);
            var shares = live.Select(one => one.Share);
            var inFlight = liveLinks.Select(link => entered[link] - Read(link));
            var accountedFor = Total(shares.Concat(inFlight));
            LawAssert.Same(Total(gradients), accountedFor, $"at tick {tick}, the shares plus what is in flight");
        }

        private static Vec Total(IEnumerable<Vec> terms) => terms.Aggregate(Vec.Repeat(0, Length), (sum, term) => sum + term);

        // The newest running sum that had arrived when the listener last updated.
        private Vec Read(Link link)
        {
            var lastUpdate = updated.GetValueOrDefault(link.To);
            var read = arrived.GetValueOrDefault(link, []).FindAll(one => one.Tick < lastUpdate);
            return read.Count == 0 ? Vec.Repeat(0, Length) : read.MaxBy(one => one.Message.Sent).Message.Value;
        }

        private void NoteArrival(Link link, Message<Vec> sum)
        {
            arrived.TryAdd(link, []);
            arrived[link].Add((time.Tick, sum));
        }

        private sealed class Tap(Accounts accounts, Link link, Channel inner) : Channel
        {
            public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) => inner
                .Carry(messages.Do(item => Sums(item).ForEach(sum => accounts.entered[link] = sum.Value)), seed, scheduler)
                .Do(item => Sums(item).ForEach(sum => accounts.NoteArrival(link, sum)));

            private static List<Message<Vec>> Sums<T>(T item) => item is Message<Vec> { Value.Length: Length } sum ? [sum] : [];
        }
    }
}
