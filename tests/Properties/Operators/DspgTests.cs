using Microsoft.Reactive.Testing;

namespace Spsa.Rx.Tests;

public class DspgTests
{
    private const int Ticks = 60;

    private static readonly Gain Gain = Gain.Power(0.05, 0.7);

    [Property]
    public void With_losses_delays_and_unequal_clocks_it_equals_that_loop_fed_the_same_deliveries(
        byte size, byte shape, byte loss, byte delay, long seed)
    {
        var (network, f) = Bad(size, shape, loss, delay, seed);
        var agents = Enumerable.Range(0, network.Agents.Count).ToList();
        var acts = agents.ConvertAll(i => TimeTests.Ticks(network.Agents[i].Clock, Ticks, network.SeedOf(i)));

        // Each channel is run alone, to learn when each of its sender's updates arrives.
        var deliveries = network.Topology.Links.ToDictionary(link => link, link =>
        {
            var (time, arrived) = (new VirtualTime(), new List<(long Sent, long At)>());
            var sent = network.Agents[link.From].Clock.Ticks(network.SeedOf(link.From), time);
            network.Channel.Carry(sent, network.SeedOf(link), time).Subscribe(tick => arrived.Add((tick, time.Tick)));
            time.AdvanceTo(Ticks);
            return arrived;
        });

        List<double[]> history = [[.. network.Agents.Select(agent => agent.Start[0])]];
        for (var t = 1; t <= Ticks; t++)
        {
            long Arrived(Link link) => deliveries[link].Where(d => d.At < t).Select(d => d.Sent).DefaultIfEmpty(0).Max();
            long Newest(int j, int i) => j == i ? t - 1 : Arrived(new(j, i));
            history.Add([.. agents.Select(i =>
            {
                var view = network.Topology.View(i).ToList();
                var n = acts[i].IndexOf(t) + 1;
                double[] seen = [.. view.Select(j => history[(int)Newest(j, i)][j])];
                return n == 0 ? history[^1][i] : Equation4(network, f[i], i, seen, view.IndexOf(i), n);
            })]);
        }

        Assert.Equal(history.Skip(1), network.Simulate(Ticks).All().Select(state => state.X.ToArray()));
    }

    [Property]
    public void The_test_scheduler_gives_what_virtual_time_does(byte size, byte shape, byte loss, byte delay, long seed)
    {
        var (network, time) = (Bad(size, shape, loss, delay, seed).Item1, new TestScheduler());
        using var run = network.Start(time);
        time.AdvanceTo(Ticks);
        Assert.Equal(network.Simulate(Ticks).Wait().X, run.State);
    }

    [Theory]
    [InlineData(0.1)]
    [InlineData(2.0)]
    public void On_exp_x_minus_x_every_agent_ends_at_the_known_bias(double c)
    {
        var agent = Methods.Dspg(Oracle.From(x => x.Sum(v => Math.Exp(v) - v)), [0.5], c, 0.02);
        var network = new Network([agent, agent, agent with { Clock = Clock.Random(0.5) }])
        {
            Channel = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3))),
        };
        Runs.AssertNear(Vec.Repeat(-Math.Log(Math.Sinh(c) / c), 3), network.Simulate(10_000).Wait().X, 1e-12);
    }

    internal static (Network, IReadOnlyList<Func<Vec, double>>) Build(
        Topology topology, Seed seed, Func<int, Clock>? clock = null)
    {
        var f = RandomQuadratics.Draw(topology, seed);
        var agents = f.Select((objective, i) =>
        {
            var agent = Methods.Dspg(Oracle.From(objective), [1.0 + i], 0.1 * (i + 1), Gain);
            return agent with { Clock = clock?.Invoke(i) ?? Clock.Periodic() };
        });
        return (new(agents, topology) { Seed = seed }, f);
    }

    private static (Network, IReadOnlyList<Func<Vec, double>>) Bad(byte size, byte shape, byte loss, byte delay, Seed seed)
    {
        var count = 2 + (size % 5);
        var oneLink = Topology.Directed(count, [new(1, 0)]);
        Topology[] shapes = [Topology.Complete(count), Topology.Ring(count), Topology.Star(count), Topology.Grid(count), oneLink];
        static Clock ClockOf(int i) => i % 2 == 0 ? Clock.Random(0.7) : Clock.Periodic(i, phase: i / 2);
        var (network, f) = Build(shapes[shape % shapes.Length], seed, ClockOf);
        var channel = Channel.Erasure(loss / 255.0).Then(Channel.Delay(Latency.Geometric(delay % 6)));
        return (network with { Channel = channel }, f);
    }

    private static double Equation4(Network network, Func<Vec, double> f, int agent, double[] view, int own, long n)
    {
        var c = 0.1 * (agent + 1);
        var delta = Perturbation.Bernoulli(network.SeedOf(agent)).Draw(n, view.Length);
        double[] plus = [.. view.Select((x, j) => x + (c * delta[j]))];
        double[] minus = [.. view.Select((x, j) => x - (c * delta[j]))];
        return view[own] - (Gain[n] * ((f(plus) - f(minus)) / (2 * c * delta[own])));
    }
}
