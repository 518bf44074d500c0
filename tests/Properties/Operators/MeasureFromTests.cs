using System.Diagnostics;
using System.Reactive.Concurrency;
using System.Reactive.Subjects;
using System.Reactive.Threading.Tasks;
using Microsoft.Reactive.Testing;
using Measuring = System.Func<System.IObservable<Spsa.Rx.Probe>, System.IObservable<Spsa.Rx.Measurement>>;

namespace Spsa.Rx.Tests;

public class MeasureFromTests
{
    private static readonly TimeSpan Tick = TimeSpan.FromTicks(1);
    private static readonly Measuring AtOnce = probes => probes.Measure(Loss);

    [Theory]
    [InlineData("VirtualTime", "hot")]
    [InlineData("VirtualTime", "cold")]
    [InlineData("VirtualTime", "task")]
    [InlineData("VirtualTime", "async")]
    [InlineData("TestScheduler", "hot")]
    [InlineData("TestScheduler", "cold")]
    [InlineData("TestScheduler", "task")]
    [InlineData("TestScheduler", "async")]
    public Task A_reading_at_each_tick_makes_a_step_in_two(string clock, string how) => Task.Run(() =>
    {
        IScheduler time = clock == "VirtualTime" ? new VirtualTime() : new TestScheduler();
        var hot = Hot(time, 1);
        Measuring measure = how switch
        {
            "hot" => probes => probes.MeasureFrom(x => hot.Select(_ => Loss(x))),
            "cold" => probes => probes.MeasureFrom(x => Observable.Timer(Tick, time).Select(_ => Loss(x))),
            "task" => probes => probes.Measure((trial, stop) => hot.Select(_ => Loss(trial.X)).FirstAsync().ToTask(stop)),
            _ => probes => probes.Measure(async (trial, _) => await hot.FirstAsync().Select(_ => Loss(trial.X))),
        };

        List<Iterate> seen = [];
        using var run = Run(measure).Subscribe(seen.Add);
        (time as VirtualTime)?.AdvanceTo(2000);
        (time as TestScheduler)?.AdvanceTo(2000);
        Assert.Equal(Run(AtOnce).Take(1000).All(), seen);
    });

    [Fact]
    public async Task Readings_on_the_wall_clock_give_the_same_iterates()
    {
        var ticks = Observable.Interval(TimeSpan.FromMilliseconds(1)).Publish();
        using var ticking = ticks.Connect();
        var run = Run(probes => probes.MeasureFrom(x => ticks.Select(_ => Loss(x))));
        Assert.Equal(await Run(AtOnce).Take(20), await PatienceTests.Ended(run.Take(20).ToTask()));
    }

    [Fact]
    public void An_endless_synchronous_stream_is_left_after_one_value() => Assert.Equal(
        Run(AtOnce).Take(20).All(), Run(probes => probes.MeasureFrom(x => Observable.Repeat(Loss(x)))).Take(20).All());

    [Fact]
    public void Synchronous_readings_after_a_late_one_do_not_deepen_the_stack()
    {
        using var late = new Subject<double>();
        var calls = 0;
        List<int> depths = [];
        using var run = Run(probes => probes.MeasureFrom(x => calls++ == 0 ? late : Observable.Return(Loss(x))))
            .Take(20_000)
            .Where(at => at.Step is 100 or 20_000)
            .Subscribe(_ => depths.Add(new StackTrace().FrameCount));
        late.OnNext(0);
        Assert.InRange(depths[1], 1, depths[0]);
    }

    [Fact]
    public void An_empty_stream_costs_its_step()
    {
        var calls = 0;
        IObservable<double> Readings(Vec x) => calls++ == 2 ? Observable.Empty<double>() : Observable.Return(Loss(x));
        var iterates = Run(probes => probes.MeasureFrom(Readings)).Take(3).All();
        Assert.Equal([0, 1, 1], iterates.Select(at => at.Failed));
        Assert.Equal(iterates[0].X, iterates[1].X);
    }

    [Fact]
    public void An_error_in_the_stream_or_the_function_ends_the_run()
    {
        static void Measure(Func<Vec, IObservable<double>> readings) => Run(probes => probes.MeasureFrom(readings)).Wait();
        Assert.Throws<FormatException>(() => Measure(_ => Observable.Throw<double>(new FormatException())));
        Assert.Throws<FormatException>(() => Measure(_ => throw new FormatException()));
        Assert.Contains("give an empty stream", Assert.Throws<InvalidOperationException>(() => Measure(_ => null!)).Message);
    }

    [Fact]
    public void A_function_that_throws_after_a_late_reading_ends_the_run_and_spares_the_stream()
    {
        using var hot = new Subject<double>();
        var calls = 0;
        var ended = Run(probes => probes.MeasureFrom(_ => calls++ == 0 ? hot : throw new FormatException())).ToTask();
        hot.OnNext(1);
        Assert.IsType<FormatException>(ended.Exception?.InnerException);
    }

    [Fact]
    public void Disposal_unsubscribes_and_applies_nothing_more()
    {
        var time = new TestScheduler();
        var hot = time.CreateHotObservable(ReactiveTest.OnNext(10, 1.0), ReactiveTest.OnNext(20, 2.0));
        var run = Run(probes => probes.MeasureFrom(_ => hot)).Subscribe();
        time.AdvanceTo(15);
        run.Dispose();
        time.Start();
        Assert.Equal([ReactiveTest.Subscribe(0, 10), ReactiveTest.Subscribe(10, 15)], hot.Subscriptions);
    }

    [Theory]
    [InlineData("cold timer")]
    [InlineData("cold interval")]
    [InlineData("task of a timer")]
    [InlineData("hot")]
    [InlineData("hot, after settling")]
    [InlineData("hot, from the first agent")]
    [InlineData("hot, on subscription")]
    [InlineData("hot, while anyone listens")]
    public async Task A_simulation_goes_on_for_readings_on_its_scheduler(string how)
    {
        Dictionary<IScheduler, IObservable<long>> shared = [];
        IObservable<long> Shared(IScheduler time, Func<IObservable<long>> start) =>
            shared.TryGetValue(time, out var known) ? known : shared[time] = start();
        var network = Two(node => probes =>
        {
            var time = node.Scheduler;
            var interval = Observable.Interval(3 * Tick, time);
            IObservable<Measurement> At(IObservable<long> ticks) => probes.MeasureFrom(x => ticks.Select(_ => Loss(x)));
            return how switch
            {
                "cold timer" => At(Observable.Timer(3 * Tick, time)),
                "cold interval" => At(interval),
                "task of a timer" =>
                    probes.Measure((trial, stop) => Observable.Timer(3 * Tick, time).Select(_ => Loss(trial.X)).ToTask(stop)),
                "hot" => At(Hot(time, 3)),
                "hot, after settling" => At(Observable.Timer(Tick, time).IgnoreElements().Concat(Hot(time, 3))),
                "hot, from the first agent" => At(Shared(time, () => Hot(time, 3))),
                "hot, on subscription" => interval.Publish(At),
                _ => At(Shared(time, () => interval.Publish().RefCount())),
            };
        });

        var byHand = new VirtualTime();
        using var run = network.Start(byHand);
        byHand.AdvanceTo(600);
        Assert.All([0, 1], agent => Assert.InRange(run.Latest(agent).Step, 600 / 9, 600 / 6));
        Assert.Equal(run.State, (await States(network, 600))[^1]);
    }

    [Fact]
    public async Task Agents_on_several_threads_read_their_own_hot_streams_as_on_one()
    {
        var network = Two(node =>
        {
            var hot = Hot(node.Scheduler, 3);
            return probes => probes.MeasureFrom(x => hot.Select(_ => Loss(x)));
        });
        Assert.Equal(await States(network, 600), await States(network with { Threads = 2 }, 600));
    }

    [Theory]
    [InlineData("cold")]
    [InlineData("hot")]
    [InlineData("then ObserveOn")]
    public async Task A_simulation_stands_still_for_readings_from_another_thread(string how)
    {
        var hot = Observable.Interval(TimeSpan.FromMilliseconds(1)).Publish();
        using var ticking = hot.Connect();
        var network = Two(node => probes => how switch
        {
            "cold" => probes.MeasureFrom(x => Observable.Start(() => Loss(x))),
            "hot" => probes.MeasureFrom(x => hot.Select(_ => Loss(x))),
            _ => probes.MeasureFrom(x => hot.Select(_ => Loss(x))).ObserveOn(node.Scheduler),
        });
        Assert.Equal(await States(Two(_ => AtOnce), 30), await States(network, 30));
    }

    [Fact]
    public async Task A_simulation_that_goes_on_refuses_a_reading_from_another_thread()
    {
        var network = Two(node =>
        {
            var elsewhere = Hot(node.Scheduler, 3).ObserveOn(NewThreadScheduler.Default);
            return probes => probes.MeasureFrom(x => elsewhere.Select(_ => Loss(x)));
        });
        var run = PatienceTests.Ended(network.Simulate(long.MaxValue).ToTask());
        Assert.Contains("asynchronous Measure", (await Assert.ThrowsAsync<InvalidOperationException>(() => run)).Message);
    }

    [Fact]
    public void An_agent_on_the_wall_clock_reads_from_another_thread()
    {
        var time = new WallTime(TimeSpan.FromMilliseconds(1));
        var agent = Agent(node => probes => probes.MeasureFrom(x => Observable.Start(() => Loss(x))).ObserveOn(node.Scheduler));
        using var run = new Network([agent]).Start(time);
        using var enough = new CancellationTokenSource(TimeSpan.FromMinutes(2));
        using var watching = run.Iterates(0).Skip(9).Subscribe(_ => enough.Cancel());
        time.AdvanceTo(long.MaxValue, enough.Token);
        Assert.Equal(new Network([Agent(_ => AtOnce)]).Simulate(10).Wait().X, run.State);
    }

    private static double Loss(Vec x) => Math.Pow(x[0] - 1, 2) + Math.Pow(x.Sum(), 2);

    private static IConnectableObservable<long> Hot(IScheduler time, int period)
    {
        var ticks = Observable.Interval(period * Tick, time).Publish();
        ticks.Connect();
        return ticks;
    }

    private static IObservable<Gradient> Gradients(IObservable<Iterate> iterates, Seed seed, Measuring measure) =>
        measure(iterates.Perturb(Perturbation.Bernoulli(seed)).ProbeBothSides(0.1)).Estimate().SkipFailures();

    private static IObservable<Iterate> Run(Measuring measure) =>
        Loop.From([0.0, 0.0], iterates => Gradients(iterates, 1, measure).Descend(0.01));

    private static Agent Agent(Func<Node, Measuring> measure) =>
        new([0.0], node => Gradients(node.Views, node.Seed, measure(node)).Only(node.Block).Descend(0.01));

    private static Network Two(Func<Node, Measuring> measure) =>
        new([Agent(measure), Agent(measure)]) { Patience = Patience.Fail(TimeSpan.FromMinutes(1)) };

    private static Task<Vec[]> States(Network network, int ticks) =>
        PatienceTests.Ended(network.Simulate(ticks).Select(at => at.X).ToArray().ToTask());
}
