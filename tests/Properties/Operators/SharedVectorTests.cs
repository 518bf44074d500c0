namespace Spsa.Rx.Tests;

/// <summary>Three agents whose objectives differ, on one-way links. Their mean is least at (8/9, 37/18).</summary>
public class SharedVectorTests
{
    private static readonly Func<Vec, double>[] Objectives =
    [
        x => Math.Pow(x[0] - 1, 2) + Math.Pow(x[0] + x[1], 2),
        x => 3 * Math.Pow(x[0] - 2, 2),
        x => Math.Pow(x[1] - 5, 2) + x[0],
    ];

    private static readonly Vec Best = [8.0 / 9, 37.0 / 18];
    private static readonly Channel Lossy = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3)));

    [Property(MaxTest = 5)]
    public void Under_bursts_long_delays_and_unequal_clocks_tracking_reaches_the_optimum_and_gossip_does_not(long seed)
    {
        static Clock ClockOf(int i) => i == 0 ? Clock.Random(0.3) : Clock.Periodic(i);
        Network Of(Func<Oracle, Agent> method) => Three((f, i) => method(f) with { Clock = ClockOf(i) }, seed) with
        {
            Channel = Channel.Bursty(0.02, 0.1).Then(Channel.Erasure(0.5)).Then(Channel.Delay(Latency.Pareto(3, 2))),
        };
        AssertAllAt(Best, Of(f => Methods.Tracking(f, [0, 0], 0.1, 0.05)).Simulate(10_000).Wait().X);
        var gossip = Of(f => Methods.Gossip(f, [0, 0], 0.1, Gain.Power(0.1, 0.7))).Simulate(10_000).Wait().X;
        Assert.InRange((gossip[..2] - Best).Norm(), 0.1, 5);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(1000)]
    [InlineData(0.001)]
    public void Automatic_gains_need_no_units(double scale)
    {
        var network = Three((_, i) => Auto(Oracle.From(x => scale * Objectives[i](x))), 1);
        AssertAllAt(Best, network.Simulate(3000).Wait().X);
    }

    [Property(MaxTest = 5)]
    public void The_survivors_reach_their_own_optimum_only_if_they_forget(long seed)
    {
        var network = Three((f, i) => Auto(f) with { Crash = i == 1 ? 1000 : null }, seed);
        var x = (network with { ForgetAfter = 50 }).Simulate(4000).Wait().X;
        AssertAllAt([-4.0 / 3, 19.0 / 6], Vec.Concat(x[..2], x[4..]));
        Assert.InRange(network.Simulate(4000, run => run.Iterates(0).Select(_ => run.LongestSilence)).Wait(), 2900, 3100);
    }

    [Theory]
    [InlineData("joins late")]
    [InlineData("restarts")]
    [InlineData("is cut off")]
    [InlineData("loses one link")]
    public void A_peer_that_was_given_up_is_taken_back_without_lasting_error(string how)
    {
        long? crash = how == "restarts" ? 500 : null;
        long? join = how is "restarts" or "joins late" ? 1000 : null;
        var network = Three((f, i) => i != 1 ? Auto(f) : Auto(f) with { Crash = crash, Join = join }, 1) with
        {
            ForgetAfter = 50,
            ChannelOf = link => (how, link) switch
            {
                ("is cut off", { From: 1 } or { To: 1 }) => Channel.Outage(500, 1000).Then(Lossy),
                ("loses one link", { From: 0, To: 2 }) => Channel.Outage(500, 9999),
                _ => null,
            },
        };
        AssertAllAt(Best, network.Simulate(5000).Wait().X);
        Assert.Equal(join is null ? 5000 : 4001, network.Simulate(5000, run => run.Iterates(1)).Wait().Step);
    }

    [Fact]
    public void Consensus_sends_each_peer_only_its_part()
    {
        var agent = Methods.DspgConsensus(Runs.Sphere, [1, 1], 0.1, 0.01);
        var network = new Network(Enumerable.Repeat(agent, 4)) { Channel = Lossy };
        var sent = network.Simulate(10, run => run.Iterates(3).Select(_ => (run.MessagesSent, run.NumbersSent))).Wait();
        Assert.Equal((10 * 12 * 2, 10 * 12 * 2 * 2), sent);
    }

    [Property]
    public void A_geometric_graph_is_symmetric_and_grows_with_its_reach(long seed)
    {
        var near = Topology.Geometric(40, 0.2, seed).Links.ToHashSet();
        var far = Topology.Geometric(40, 0.35, seed).Links.ToHashSet();
        Assert.True(near.IsProperSubsetOf(far) && near.All(link => near.Contains(new(link.To, link.From))));
        Assert.Equal(40 * 39, Topology.Geometric(40, 1.5, seed).Links.Count());
    }

    private static Agent Auto(Oracle f) => Methods.Tracking(f, [0, 0], Radius.Auto, Gain.Auto);

    private static Network Three(Func<Oracle, int, Agent> agent, long seed)
    {
        var topology = Topology.Directed(3, [new(0, 1), new(1, 2), new(2, 0), new(0, 2)]);
        return new(Objectives.Select((f, i) => agent(Oracle.From(f), i)), topology) { Channel = Lossy, Seed = seed };
    }

    private static void AssertAllAt(Vec expected, Vec state) =>
        Assert.All(state.Chunk(2), x => Runs.AssertNear(expected, x, 1e-6));
}
