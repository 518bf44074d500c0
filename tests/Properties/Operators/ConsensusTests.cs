namespace Spsa.Rx.Tests;

public class ConsensusTests
{
    [Property]
    public void It_equals_a_plain_loop_of_equations_18_and_19(byte size, byte delay, long seed)
    {
        var (count, lag) = (1 + (size % 4), delay % 3);
        var f = RandomQuadratics.Draw(Topology.Complete(count), seed);
        var network = new Network(f.Select((own, i) => Methods.DspgConsensus(Oracle.From(own), [1.0 + i], 0.5, 0.01)))
        {
            Channel = Channel.Delay(Latency.Fixed(lag)),
            Seed = seed,
        };
        List<Vec> x = [Vec.Generate(count, i => 1 + i)];
        List<Vec[]> g = [];
        foreach (var (t, state) in network.Simulate(30).All().Index())
        {
            g.Add([.. f.Select((own, j) =>
            {
                var view = Vec.Generate(count, i => x[i == j ? t : Math.Max(0, t - lag)][i]);
                var delta = Perturbation.Bernoulli(network.SeedOf(j)).Draw(t + 1, count);
                return delta.Map(sign => (own(view + (0.5 * delta)) - own(view - (0.5 * delta))) / (2 * 0.5 * sign));
            })]);
            double Delayed(int j, int i) => t > lag ? g[t - 1 - lag][j][i] : 0;
            double Slope(int i) => Enumerable.Range(0, count).Sum(j => j == i ? g[t][j][i] : Delayed(j, i));
            x.Add(Vec.Generate(count, i => x[t][i] - (0.01 * Slope(i))));
            Runs.AssertNear(x[^1], state.X, 1e-12);
        }
    }

    [Fact]
    public void Values_and_estimates_have_their_own_luck_on_a_link()
    {
        var same = new List<double>();
        static IObservable<(Iterate Own, long Sent)> Blocks(Node node) => node.Sample((own, heard) => (own, heard[0].Sent));
        var agent = new Agent([0.0], node => node.Exchange("other", Blocks(node), _ => [1.0], (seen, heard) =>
        {
            same.Add(seen.Sent == heard[0].Sent ? 1 : 0);
            return seen.Own.Next([0.0]);
        }));
        new Network([agent, agent]) { Channel = Channel.Erasure(0.5) }.Simulate(40_000).Wait();

        // Two independent ages, each geometric with p = ½, agree a third of the time.
        // Every 21st sample is as good as independent.
        Runs.AssertMean(1.0 / 3, same.Where((_, k) => k % 21 == 20));
    }

    [Fact]
    public void A_one_way_link_is_refused()
    {
        var agent = Methods.DspgConsensus(Runs.Sphere, [1.0], 1, 1);
        var network = new Network([agent, agent], Topology.Directed(2, [new(0, 1)]));
        Assert.Contains("Add the link back", Assert.Throws<InvalidOperationException>(() => network.Simulate(1).Wait()).Message);
    }

    [Fact]
    public void Relayed_news_ages_by_a_tick_for_each_hop_and_goes_no_further_than_allowed()
    {
        var network = new Network(Enumerable.Repeat(Methods.Dspg(Runs.Sphere, [1.0], 1, 0.01), 9), Topology.Ring(9).Relayed(3));
        Assert.Equal([0, 1, 2, 3, 6, 7, 8], network.Topology.View(0));
        Assert.Equal(Vec.Of(1, 2, 3, 3, 2, 1), network.Simulate(20, run => run.Ages(0)).Wait());
    }

    [Fact]
    public void Averaging_uses_a_message_once()
    {
        Agent[] agents = [Methods.Averaging([0.0], 0.25), Methods.Averaging([8.0], 0.25)];
        var network = new Network(agents) { Channel = Channel.Outage(1, 1) };
        Assert.Equal([[2, 6], [2, 6], Vec.Of(3, 5)], network.Simulate(3).All().Select(state => state.X));
    }
}
