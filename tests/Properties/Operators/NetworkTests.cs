namespace Spsa.Rx.Tests;

public class NetworkTests
{
    [Fact]
    public void An_index_beyond_the_view_names_the_agent_and_what_it_sees()
    {
        var agents = Enumerable.Range(0, 5).Select(k => Methods.Dspg(Oracle.From(x => x[k]), [0.0], 0.1, 0.1));
        var error = Assert.Throws<InvalidOperationException>(() => new Network(agents, Topology.Ring(5)).Simulate(1).Wait());
        Assert.Matches("^Agent 3 .* 3 variables, those of agents 2, 3, 4", error.Message);
    }

    private static readonly Agent Plain = Methods.Dspg(Runs.Sphere, [1.0], 0.1, 0.01);

    [Fact]
    public void Topologies_have_their_shapes()
    {
        Assert.Equal([0, 1, 3], Topology.Complete(4).Senders(2));
        Assert.Equal([0, 1, 4], Topology.Ring(5).View(0));
        Assert.Equal([1], Topology.Ring(2).Senders(0));
        Assert.Equal([new(1, 0), new(2, 0), new(0, 1), new Link(0, 2)], Topology.Star(3).Links);
        Assert.Equal([1, 3, 5, 7], Topology.Grid(9).Senders(4));
        Assert.Equal([1, 5], Topology.Grid(7, columns: 3).Senders(2));
        Assert.Throws<ArgumentOutOfRangeException>(() => Topology.Directed(2, [new(0, 2)]));
    }

    [Fact]
    public void An_agent_sees_blocks_of_any_size_in_the_order_of_the_agents()
    {
        var seen = new List<(Vec, Block)>();
        Agent Watching(Vec start) =>
            new(start, node => node.Views.Do(view => seen.Add((view.X, node.Block))).Select(view => view.Next(start)));

        var topology = Topology.Directed(3, [new(2, 0), new(0, 1), new(2, 1)]);
        new Network([Watching([1, 2]), Watching([3.0]), Watching([4, 5, 6])], topology).Simulate(1).Wait();
        Assert.Equal(
            [([1, 2, 4, 5, 6], new(0, 2)), ([1, 2, 3, 4, 5, 6], new(2, 1)), (Vec.Of(4, 5, 6), new Block(0, 3))], seen);
    }

    [Fact]
    public void Each_agent_counts_its_own_updates_and_ages_follow_each_link()
    {
        var network = new Network([Plain, Plain with { Clock = Clock.Periodic(3) }, Plain])
        {
            ChannelOf = link => link.From == 2 ? Channel.Delay(Latency.Fixed(1)) : null,
        };
        Assert.Equal([1, 2], network.Simulate(6, run => run.Iterates(1)).All().Select(at => at.Step));
        Assert.Equal([[1, 1], [1, 2], [2, 2], [3, 2], Vec.Of(1, 2)], network.Simulate(5, run => run.Ages(0)).All());
    }

    [Fact]
    public void Take_stops_all_work_and_a_second_subscription_repeats_the_first()
    {
        var evaluations = 0;
        var agent = Methods.Dspg(Oracle.From(x => x.Dot(x) + (0 * evaluations++)), [1.0], 0.1, 0.01);
        var network = new Network([agent, agent]) { Channel = Channel.Erasure(0.5) };
        var run = network.Simulate(long.MaxValue, run => run.Iterates(1)).Take(7);
        Assert.Equal(run.All(), run.All());
        Assert.Equal(2 * 7 * 2 * 2, evaluations);
    }

    [Fact]
    public void An_exception_in_one_objective_reaches_every_stream()
    {
        var network = new Network([Plain, Methods.Dspg(Oracle.From(_ => throw new FormatException()), [1.0], 1, 1)]);
        Assert.Throws<FormatException>(() => network.Simulate(9).Wait());
        Assert.Throws<FormatException>(() => network.Simulate(9, run => run.Ages(0)).Wait());
    }

    [Fact]
    public void A_pipeline_that_moves_the_whole_view_is_told_what_to_add()
    {
        var network = new Network([Plain, new([1.0], node => node.Views)]);
        Assert.Contains(".Only(node.Block)", Assert.Throws<InvalidOperationException>(() => network.Simulate(1).Wait()).Message);
    }

    [Fact]
    public void Bad_settings_are_all_found_at_once()
    {
        var network = new Network([Plain with { Start = [] }, Plain with { Start = [double.NaN] }], Topology.Ring(3));
        Assert.Equal(3, network.Validate().FailToSeq().Count);
    }

    [Fact]
    public void Random_quadratics_converge_beyond_the_size_whose_eigenvalues_are_checked()
    {
        var topology = Topology.Grid(121);
        var agents = RandomQuadratics.Draw(topology, 1).Select(f => Methods.Dspg(Oracle.From(f), [1.0], 0.1, 0.02));
        Assert.True(new Network(agents, topology).Simulate(2000).Wait().X.IsWithin(1e-8));
    }
}
