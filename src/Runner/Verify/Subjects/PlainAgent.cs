using System.Reactive.Concurrency;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>An agent of a network that is worked out by hand, with blocks, losses, delays and unequal clocks.</summary>
internal sealed class PlainAgent
{
    private const string Blocks = "block";
    private const int Ticks = 24;

    private readonly List<PlainAgent> all;
    private readonly Topology topology;
    private readonly List<(string Topic, long Tick, Vec Value)> said = [];
    private long now;

    private PlainAgent(RecursionCase one, Network network, int index, List<PlainAgent> all)
    {
        this.all = all;
        topology = network.Topology;
        Case = one;
        Index = index;
        Seed = network.SeedOf(index);
        X = network.Agents[index].Start;
        said.Add((Blocks, 0, X));
    }

    public RecursionCase Case { get; }

    public int Index { get; }

    public Seed Seed { get; }

    public Vec X { get; private set; }

    /// <summary>The number of the update under way.</summary>
    public long N { get; private set; }

    /// <summary>Whatever the method remembers, by name.</summary>
    public Dictionary<string, Vec> Memory { get; } = [];

    public IEnumerable<PlainAgent> Peers => topology.Senders(Index).Select(peer => all[peer]);

    public int Listeners => topology.Links.Count(link => link.From == Index);

    public Vec View => Vec.Concat([.. InView.Select(each => each == this ? X : BlockOf(each).Value)]);

    private IEnumerable<PlainAgent> InView => Peers.Append(this).OrderBy(each => each.Index);

    /// <summary>After each tick, the network is where the update takes each agent whose clock acts.</summary>
    /// <param name="agent">An agent, from its objective and its start.</param>
    /// <param name="update">The next block of an agent.</param>
    /// <param name="sameLength">Whether all blocks have one length.</param>
    /// <param name="twoWay">Whether all links go both ways.</param>
    public static Law Follows(
        Func<RecursionCase, Oracle, Vec, Agent> agent, Func<PlainAgent, Vec> update, bool sameLength, bool twoWay = false) =>
        Law.Exact("agents follow their recursion over bad links", RecursionCase.LawSource, RecursionCase.Any(6, 8), one =>
        {
            var network = Build(one, agent, sameLength, twoWay);
            List<PlainAgent> all = [];
            all.AddRange(network.Agents.Select((_, i) => new PlainAgent(one, network, i, all)));
            var time = new VirtualTime();
            using var run = network.Start(time);
            for (var tick = 1; tick <= Ticks; tick++)
            {
                time.AdvanceTo(tick);
                LawAssert.That(run.State.IsFinite, $"the state at tick {tick} is {run.State}");
                all.ForEach(each => each.Check(tick, update, run.Latest(each.Index).X));
            }
        }).WithCost(2);

    public void Say(string topic, Vec value) => said.Add((topic, now, value));

    /// <summary>The newest that has come from a peer on a topic, or nothing.</summary>
    public Vec Heard(PlainAgent peer, string topic) => Newest(peer, topic, now).Value;

    /// <summary>The newest block of a peer, and whether it has come since the last update.</summary>
    public (Vec Value, bool IsNews) BlockOf(PlainAgent peer)
    {
        var (sent, value) = Newest(peer, Blocks, now);
        return (value, N == 1 || sent > Newest(peer, Blocks, now - Period(Case, Index)).Tick);
    }

    /// <summary>An agent's part of a vector that is laid out as this agent's view.</summary>
    public Vec PartFor(PlainAgent owner, Vec whole) =>
        whole.Slice(InView.TakeWhile(each => each != owner).Sum(each => each.X.Length), owner.X.Length);

    private static Network Build(RecursionCase one, Func<RecursionCase, Oracle, Vec, Agent> agent, bool sameLength, bool twoWay)
    {
        Link Drawn(Link link) => twoWay && link.From > link.To ? new(link.To, link.From) : link;
        bool IsLinked(Link link) => one.Below(3, "link", Key(Drawn(link))) > 0;
        Vec Start(int i) => one.Start(1 + one.Below(3, "length", sameLength ? 0 : i), i);
        var agents = Enumerable.Range(0, one.Size)
            .Select(i => agent(one, one.OracleOf(i), Start(i)) with { Clock = Clock.Periodic(Period(one, i)) });
        return new(agents, Topology.Directed(one.Size, Topology.Complete(one.Size).Links.Where(IsLinked)))
        {
            ChannelOf = link => new KnownLosses(tick => IsLost(one, link, tick)).Then(Channel.Delay(Delay(one, link))),
            Seed = one.Seed,
        };
    }

    private static int Key(Link link) => (8 * link.From) + link.To;

    private static int Period(RecursionCase one, int agent) => 1 + one.Below(2, "period", agent);

    private static long Delay(RecursionCase one, Link link) => one.Below(3, "delay", Key(link));

    private static bool IsLost(RecursionCase one, Link link, long tick) => one.Below(3, "loss", (64 * tick) + Key(link)) == 0;

    private void Check(long tick, Func<PlainAgent, Vec> update, Vec actual)
    {
        now = tick;
        var acts = (tick - 1) % Period(Case, Index) == 0;
        N += acts ? 1 : 0;
        LawAssert.Same(acts ? update(this) : X, actual, $"on {topology}, agent {Index} at tick {tick}");
        X = actual;
        if (acts)
        {
            Say(Blocks, X);
        }
    }

    // What arrives at a tick is seen by later ones. The starts are known from the outset.
    private (long Tick, Vec Value) Newest(PlainAgent peer, string topic, long tick)
    {
        var link = new Link(peer.Index, Index);
        bool HasCome(long sent) => sent == 0 || (sent + Delay(Case, link) < tick && !IsLost(Case, link, sent));
        var newest = peer.said.FindLast(message => message.Topic == topic && HasCome(message.Tick));
        return (newest.Tick, newest.Value);
    }

    private sealed class KnownLosses(Func<long, bool> isLost) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            messages.Where(_ => !isLost(scheduler.Now.Ticks));
    }
}
