using System.Reactive.Concurrency;
using System.Reactive.Subjects;
using System.Reactive.Threading.Tasks;
using Measuring = System.Func<System.IObservable<Spsa.Rx.Probe>, Spsa.Rx.Node, System.IObservable<Spsa.Rx.Measurement>>;

namespace Spsa.Rx.Tests;

public class AsynchronousAgentTests
{
    private static readonly Oracle Loss = Oracle.From(x => Math.Pow(x[0] - 1, 2) + Math.Pow(x.Sum(), 2));
    private static readonly Measuring AtOnce = (probes, _) => probes.Measure(Loss);

    [Theory]
    [InlineData("oracle")]
    [InlineData("oracle, then ObserveOn")]
    [InlineData("task")]
    [InlineData("timer")]
    [InlineData("twice")]
    [InlineData("this thread, later")]
    [InlineData("both arms of a Zip")]
    [InlineData("oracle, then WithLatestFrom")]
    [InlineData("WithLatestFrom, then oracle")]
    public async Task Virtual_time_waits_and_the_iterates_are_those_of_the_synchronous_agent(string how)
    {
        IObservable<Measurement> Later(IObservable<Probe> probes, Node node) => how switch
        {
            "oracle" => Remote(probes),
            "oracle, then ObserveOn" => Remote(probes).ObserveOn(node.Scheduler),
            "task" => probes.SelectMany(probe => Task.Run(() => probe)).Measure(Loss),
            "timer" => probes.Delay(TimeSpan.FromMilliseconds(1)).Measure(Loss),
            "twice" => Remote(probes.ObserveOn(TaskPoolScheduler.Default).ObserveOn(node.Scheduler)),
            "both arms of a Zip" => probes.Publish(shared => shared.Zip(Remote(shared), (_, measured) => measured)),
            "oracle, then WithLatestFrom" => BesideTimer(Remote(probes), node),
            "WithLatestFrom, then oracle" => Remote(BesideTimer(probes, node)),
            _ => probes.SelectMany(probe => Observable.Return(probe, Scheduler.CurrentThread)).Measure(Loss),
        };

        var ticks = how == "timer" ? 20 : 500;
        Assert.Equal(await Simulate(AtOnce, ticks), await Simulate(Later, ticks));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_slow_stage_is_reported_and_still_waited_for(bool besideTimer)
    {
        // Nothing answers until there has been a notice.
        var noticed = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        IObservable<Measurement> Slow(IObservable<Probe> probes, Node node) => (besideTimer ? BesideTimer(probes, node) : probes)
            .SelectMany(_ => noticed.Task, (probe, _) => probe)
            .Measure(Loss);

        var patience = Patience.Notify(PatienceTests.Moment, notice => noticed.TrySetResult(notice));
        var network = Three(Slow) with { Patience = patience };
        Assert.Equal(await Simulate(AtOnce, 20), await States(network, 20));
        Assert.StartsWith("An update of agent 0 has had no answer", await noticed.Task);
    }

    [Theory]
    [InlineData("Zip")]
    [InlineData("Sample")]
    [InlineData("CombineLatest")]
    [InlineData("WithLatestFrom")]
    public async Task Time_goes_on_for_an_update_that_waits_for_a_timer_of_the_simulation(string join)
    {
        var network = Three((probes, node) =>
        {
            var timer = Observable.Interval(TimeSpan.FromTicks(3), node.Scheduler);
            var joined = join switch
            {
                "Zip" => probes.Zip(timer, (probe, _) => probe),
                "Sample" => probes.Sample(timer),
                "WithLatestFrom" => timer.WithLatestFrom(probes, (_, probe) => probe),
                _ => probes.CombineLatest(timer.Take(1), (probe, _) => probe),
            };
            return joined.Measure(Loss);
        });

        // Time that is moved by hand waits for nobody.
        var time = new VirtualTime();
        using var run = network.Start(time);
        time.AdvanceTo(60);
        Assert.InRange(run.Latest(0).Step, 19, 59);
        var unhurried = network with { Patience = Patience.Fail(TimeSpan.FromDays(1)) };
        Assert.Equal(run.State, (await States(unhurried, 60))[^1]);
    }

    [Fact]
    public async Task A_delay_in_virtual_time_still_skips_ticks()
    {
        var states = await Simulate((probes, node) => probes.Delay(TimeSpan.FromTicks(3), node.Scheduler).Measure(Loss), 120);
        Assert.InRange(states.Distinct().Count(), 30, 41);
    }

    [Fact]
    public Task An_exception_on_another_thread_ends_the_simulation()
    {
        static Task<double> Broken(Trial _, CancellationToken stop) => Task.Run(double () => throw new FormatException(), stop);
        return Assert.ThrowsAsync<FormatException>(() => Simulate((probes, _) => probes.Measure(Broken), 9));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task An_agent_that_drops_an_update_is_reported(bool watched)
    {
        IObservable<Measurement> Dropping(IObservable<Probe> probes, Node _) =>
            (watched ? probes.Do(new Subject<Probe>()) : probes).Where(probe => probe.At.Step < 3).Measure(Loss);

        var error = await Assert.ThrowsAsync<InvalidOperationException>(() => Simulate(Dropping, 9));
        Assert.Contains("Where dropped an item", error.Message);
    }

    [Theory]
    [MemberData(nameof(PatienceTests.HiddenDrops), MemberType = typeof(PatienceTests))]
    public async Task A_hidden_drop_ends_a_simulation_that_is_to_fail(string how)
    {
        var error = await Assert.ThrowsAsync<TimeoutException>(() => States(Impatient(how), 9));
        Assert.StartsWith("An update of agent 0 has had no answer", error.Message);
    }

    [Fact]
    public async Task Time_goes_on_for_an_update_that_waits_for_another_agent()
    {
        using var turns = new Subject<Probe>();
        var network = Three((probes, node) => (node.Index switch
        {
            0 => probes.Zip(turns, (probe, _) => probe),
            1 => probes.Do(turns.OnNext),
            _ => probes,
        }).Measure(Loss));

        Assert.Equal(20, (await States(network, 20)).Select(x => x[0]).Distinct().Count());
    }

    [Fact]
    public async Task An_update_that_waits_for_a_silent_stream_is_reported_when_the_simulation_ends()
    {
        var network = Three((probes, _) => probes.Zip(Observable.Never<int>(), (probe, _) => probe).Measure(Loss));
        var patience = Patience.Fail(TimeSpan.FromDays(1));
        var error = await Assert.ThrowsAsync<TimeoutException>(() => States(network with { Patience = patience }, 9));
        Assert.StartsWith("An update of agent 0 had no answer when the simulation ended.", error.Message);
    }

    [Fact]
    public void A_hidden_drop_ends_a_run_that_is_to_fail_on_any_scheduler()
    {
        var time = new WallTime(2 * PatienceTests.Moment);
        using var run = Impatient("Publish").Start(time);
        time.AdvanceTo(100);
        Assert.Throws<TimeoutException>(() => run.State);
    }

    [Fact]
    public void An_agent_that_dropped_an_update_skips_every_later_tick()
    {
        var time = new VirtualTime();
        var network = Three((probes, node) => (node.Index == 1 ? PatienceTests.Drop(probes, "Publish") : probes).Measure(Loss));
        using var run = network.Start(time);
        time.AdvanceTo(10);
        Assert.Equal([0, 9, 0], Enumerable.Range(0, 3).Select(run.SkippedTicks));
    }

    [Fact]
    public async Task An_agent_that_ends_is_not_waited_for()
    {
        var states = await Simulate((probes, _) => probes.TakeWhile(probe => probe.At.Step < 3).Measure(Loss), 9);
        Assert.Equal(3, states.Distinct().Count());
    }

    private static IObservable<Measurement> Remote(IObservable<Probe> probes) =>
        probes.Measure((trial, stop) => Task.Run(() => Loss.Measure(trial), stop), jobs: 2);

    private static IObservable<T> BesideTimer<T>(IObservable<T> items, Node node) =>
        items.WithLatestFrom(Observable.Interval(TimeSpan.FromTicks(3), node.Scheduler).StartWith(0), (item, _) => item);

    private static Network Impatient(string how)
    {
        var network = Three((probes, _) => PatienceTests.Drop(probes, how).Measure(Loss));
        return network with { Patience = Patience.Fail(PatienceTests.Moment) };
    }

    private static Network Three(Measuring measure)
    {
        var agent = new Agent([0.0], node =>
        {
            var probes = node.Views.Perturb(Perturbation.Bernoulli(node.Seed)).ProbeBothSides(0.1);
            return measure(probes, node).Estimate().SumWithPeers(node).Descend(0.01);
        });
        return new([agent, agent, agent]) { Channel = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(2))), Seed = 1 };
    }

    private static Task<Vec[]> States(Network network, int ticks) =>
        PatienceTests.Ended(network.Simulate(ticks).Select(at => at.X).ToArray().ToTask());

    private static Task<Vec[]> Simulate(Measuring measure, int ticks) => States(Three(measure), ticks);
}
