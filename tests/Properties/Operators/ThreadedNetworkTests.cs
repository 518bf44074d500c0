using System.Collections.Concurrent;
using System.Reactive.Concurrency;
using System.Reactive.Threading.Tasks;

namespace Spsa.Rx.Tests;

/// <summary>The number of threads changes nothing that can be seen of a run.</summary>
public class ThreadedNetworkTests
{
    private const int Agents = 21;
    private const int Ticks = 80;

    private static readonly Channel Rough = Channel.Delay(Latency.Geometric(1))
        .Then(Channel.Erasure(0.3))
        .Then(Channel.Quantize(0.01));

    [Theory]
    [InlineData("dspg", 1)]
    [InlineData("consensus", 2)]
    [InlineData("gossip", 3)]
    [InlineData("tracking", 1)]
    [InlineData("listens late", 1)]
    public void Iterates_ages_and_counts_are_those_of_one_thread_in_the_same_order(string method, int hops)
    {
        Agent Build(int i) => method switch
        {
            "dspg" => Methods.Dspg(Loss(i), [i], 0.1, 0.01),
            "consensus" => Methods.DspgConsensus(Loss(i), [i], 0.1, 0.001),
            "gossip" => Methods.Gossip(Loss(i), [i, 1], Radius.Auto, Gain.Auto),
            "tracking" => Methods.Tracking(Loss(i), [0, 1], Radius.Auto, Gain.Auto),
            _ => new([i], ListensLate),
        };

        var agents = Enumerable.Range(0, Agents).Select(i => Build(i) with
        {
            Clock = i % 3 == 0 ? Clock.Random(0.6) : Clock.Periodic(),
            Crash = i % 5 == 1 ? 20 : null,
            Join = i % 10 == 1 ? 50 : null,
        });
        var network = new Network(agents, Topology.Grid(Agents).Relayed(hops)) { Channel = Rough, ForgetAfter = 12, Seed = 3 };
        var alone = Watched(network);
        Assert.True(alone.Count > Agents * Ticks);
        Assert.Equal(alone, Watched(network with { Threads = 2 }));
        Assert.Equal(alone, Watched(network with { Threads = 30 }));
    }

    [Fact]
    public void The_first_failure_in_the_order_of_the_agents_ends_the_run()
    {
        static Agent Failing(int i) => new([i], node => node.Sample((own, _) =>
            i % 7 == 6 && own.Step == 4 ? throw new InvalidDataException($"{i}") : own.Next(own.X)));

        var network = new Network(Enumerable.Range(0, Agents).Select(Failing));
        var alone = Watched(network);
        Assert.Contains("failed: 6", alone);
        Assert.Equal(alone, Watched(network with { Threads = 3 }));
    }

    [Theory]
    [InlineData("task")]
    [InlineData("at once")]
    [InlineData("delay")]
    public async Task Updates_that_answer_later_give_the_same_states(string how)
    {
        IObservable<Iterate> Later(IObservable<Iterate> views, Node node) => how switch
        {
            "task" => views.SelectMany(view => Task.Run(() => view)),
            "at once" => views.ObserveOn(node.Scheduler),
            _ => views.Delay(TimeSpan.FromTicks(2), node.Scheduler),
        };

        Agent Averaging(int i) => new([i], node => Later(node.Views, node).Select(view => view.Next([view.X.Average()])));
        var network = new Network(Enumerable.Range(0, Agents).Select(Averaging), Topology.Ring(Agents)) { Channel = Rough };
        var alone = await network.Simulate(20).ToArray().ToTask();
        Assert.NotEqual(alone[0].X, alone[^1].X);
        Assert.Equal(alone, await (network with { Threads = 2 }).Simulate(20).ToArray().ToTask());
    }

    [Fact]
    public void Agents_are_on_several_threads_only_when_asked()
    {
        // Neither agent's update can end until the other's has begun.
        using var meeting = new Barrier(2);
        var met = new ConcurrentBag<bool>();
        RunPair(2, () => met.Add(meeting.SignalAndWait(TimeSpan.FromMinutes(1))));
        Assert.Equal([true, true], met);

        var threads = new ConcurrentBag<int>();
        RunPair(null, () => threads.Add(Environment.CurrentManagedThreadId));
        Assert.Equal([Environment.CurrentManagedThreadId, Environment.CurrentManagedThreadId], threads);
    }

    [Fact]
    public void A_run_needs_a_thread() => Assert.Contains(
        "Threads must be at least 1", Assert.Throws<ArgumentException>(() => RunPair(0, () => { })).Message);

    private static Oracle Loss(int agent) =>
        Oracle.From(x => x.Sum(v => Math.Pow(v - agent, 2))).WithNoise(Noise.Normal(0.1), agent);

    private static IObservable<Iterate> ListensLate(Node node) => node.Sample((own, _) => own).Publish(owns => owns
        .Take(5)
        .Select(own => own.Next(own.X))
        .Concat(Observable.Defer(() =>
            node.Exchange("late", owns, own => own.X, (own, heard) => own.Next([1 + heard[0].Value.Sum()])))));

    private static void RunPair(int? threads, Action update)
    {
        var agent = new Agent([0], node => node.Sample((own, _) => own.Next(own.X)).Do(_ => update()));
        var network = new Network([agent, agent]);
        var time = new VirtualTime();
        using var run = (network with { Threads = threads ?? network.Threads }).Start(time);
        time.AdvanceTo(1);
    }

    private static List<string> Watched(Network network)
    {
        List<string> seen = [];
        var time = new VirtualTime();
        time.AdvanceTo(300);
        using var run = network.Start(time);
        void See(int agent, object item) => seen.Add($"{time.Tick} {agent} {item} {run.MessagesSent} {run.NumbersSent}");
        void Failed(Exception error) => seen.Add($"failed: {error.Message}");
        foreach (var agent in Enumerable.Range(0, Agents))
        {
            run.Iterates(agent).Subscribe(at => See(agent, (at.X, at.Step)), Failed);
            run.Ages(agent).Subscribe(ages => See(agent, ages), Failed);
        }

        time.Schedule(TimeSpan.FromTicks(Ticks / 2), () => See(0, run.Latest(0).X));
        time.AdvanceTo(time.Tick + Ticks);
        seen.Add($"{run.Failed} {run.LongestSilence} {Enumerable.Range(0, Agents).Sum(run.SkippedTicks)}");
        return seen;
    }
}
