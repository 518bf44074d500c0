using System.Reactive.Concurrency;
using System.Reactive.Threading.Tasks;

namespace Spsa.Rx.Tests;

public class AsynchronousAgentTests
{
    private static readonly Oracle Loss = Oracle.From(x => Math.Pow(x[0] - 1, 2) + Math.Pow(x.Sum(), 2));

    [Theory]
    [InlineData("oracle")]
    [InlineData("oracle, then ObserveOn")]
    [InlineData("task")]
    [InlineData("timer")]
    [InlineData("twice")]
    [InlineData("this thread, later")]
    public async Task Virtual_time_waits_and_the_iterates_are_those_of_the_synchronous_agent(string how)
    {
        static IObservable<Measurement> Remote(IObservable<Probe> probes) => probes.Measure((trial, stop) => Task.Run(() => Loss.Measure(trial), stop), jobs: 2);
        var ticks = how == "timer" ? 20 : 500;
        Assert.Equal(await Simulate((probes, _) => probes.Measure(Loss), ticks), await Simulate((probes, node) => how switch
        {
            "oracle" => Remote(probes),
            "oracle, then ObserveOn" => Remote(probes).ObserveOn(node.Scheduler),
            "task" => probes.SelectMany(probe => Task.Run(() => probe)).Measure(Loss),
            "timer" => probes.Delay(TimeSpan.FromMilliseconds(1)).Measure(Loss),
            "twice" => Remote(probes.ObserveOn(TaskPoolScheduler.Default).ObserveOn(node.Scheduler)),
            _ => probes.SelectMany(probe => Observable.Return(probe, Scheduler.CurrentThread)).Measure(Loss),
        }, ticks));
    }

    [Fact]
    public async Task A_delay_in_virtual_time_still_skips_ticks() => Assert.InRange(
        (await Simulate((probes, node) => probes.Delay(TimeSpan.FromTicks(3), node.Scheduler).Measure(Loss), 120)).Distinct().Count(), 30, 41);

    [Fact]
    public Task An_exception_on_another_thread_ends_the_simulation() =>
        Assert.ThrowsAsync<FormatException>(() => Simulate((probes, _) => probes.Measure((_, stop) => Task.Run(double () => throw new FormatException(), stop)), 9));

    [Fact]
    public async Task An_agent_that_drops_an_update_is_reported() => Assert.Contains(
        "Where dropped an item", (await Assert.ThrowsAsync<InvalidOperationException>(() => Simulate((probes, _) => probes.Where(probe => probe.At.Step < 3).Measure(Loss), 9))).Message);

    [Fact]
    public async Task An_agent_that_ends_is_not_waited_for() => Assert.Equal(
        3, (await Simulate((probes, _) => probes.TakeWhile(probe => probe.At.Step < 3).Measure(Loss), 9)).Distinct().Count());

    private static Task<Vec[]> Simulate(Func<IObservable<Probe>, Node, IObservable<Measurement>> measure, int ticks)
    {
        var agent = new Agent([0.0], node => measure(node.Views.Perturb(Perturbation.Bernoulli(node.Seed)).ProbeBothSides(0.1), node).Estimate().SumWithPeers(node).Descend(0.01));
        var network = new Network([agent, agent, agent]) { Channel = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(2))), Seed = 1 };
        return network.Simulate(ticks).Select(at => at.X).ToArray().ToTask().WaitAsync(TimeSpan.FromMinutes(1));
    }
}
