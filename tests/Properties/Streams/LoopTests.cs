using System.Reactive.Concurrency;

namespace Spsa.Rx.Tests;

public class LoopTests
{
    private static readonly IObservable<long> Counting = Loop.From(0L, numbers => numbers.Select(n => n + 1));

    private int evaluations;

    private IObservable<Iterate> Run => Methods.Spsa(
        Oracle.From(x => x.Dot(x) + (0 * Interlocked.Increment(ref evaluations))).WithNoise(Noise.Normal(0.1), 1),
        start: [1, 2],
        radius: 0.1,
        gain: 0.01,
        seed: 1);

    [Fact]
    public void Subscribing_twice_gives_the_same_stream()
    {
        var run = Run.Take(50);
        Assert.Equal(run.All(), run.All());
        Assert.Equal(Enumerable.Range(1, 50).Select(n => (long)n), run.All().Select(at => at.Step));
    }

    [Property]
    public void Take_stops_all_work(PositiveInt steps)
    {
        evaluations = 0;
        Run.Take(steps.Get).Wait();
        Assert.Equal(2 * steps.Get, evaluations);
    }

    [Fact]
    public void Disposal_stops_all_work()
    {
        var time = new VirtualTime();
        IDisposable? subscription = null;
        var seen = 0L;
        var run = Loop.From(0L, numbers => numbers.Select(n => seen = n + 1), time);
        subscription = run.Where(n => n == 100).Subscribe(_ => subscription!.Dispose());
        time.AdvanceTo(1);
        Assert.Equal(100, seen);
    }

    [Fact]
    public void Merge_Zip_and_TakeUntil_work_on_endless_runs()
    {
        Assert.Contains(-1, Counting.Merge(Counting.Select(n => -n)).Take(10).All());
        Assert.Equal([2, 4, 6], Counting.Zip(Counting, (a, b) => a + b).Take(3).All());
        Assert.InRange(Counting.TakeUntil(Counting.Where(n => n == 5000)).Wait(), 3000, 7000);
    }

    [Fact]
    public void Two_subscribers_inside_the_loop_see_the_same_order()
    {
        var inner = new List<long>();
        var run = Loop.From(0L, numbers => numbers.Do(inner.Add).Zip(numbers, (n, same) => n + 1 + (n - same)));
        var outer = run.Take(5).All();
        Assert.Equal([1, 2, 3, 4, 5], outer);
        Assert.Equal([0, 1, 2, 3, 4], inner);
    }

    [Fact]
    public async Task A_stage_may_answer_later_on_another_thread()
    {
        var run = Loop.From(0, numbers => numbers.SelectMany(n => Observable.Start(() => n + 1, TaskPoolScheduler.Default)));
        Assert.Equal(Enumerable.Range(1, 20_000), await run.Take(20_000).ToList());
    }

    [Fact]
    public void An_exception_in_the_objective_arrives_as_OnError()
    {
        Exception? seen = null;
        var broken = Oracle.From(_ => throw new FormatException());
        Methods.Spsa(broken, [1.0], 0.1, 0.1, seed: 1).Subscribe(_ => { }, error => seen = error);
        Assert.IsType<FormatException>(seen);
    }

    [Theory]
    [InlineData("Where")]
    [InlineData("Buffer")]
    [InlineData("Skip")]
    [InlineData("DistinctUntilChanged")]
    [InlineData("SelectMany")]
    public async Task A_stage_that_drops_an_item_is_named(string name)
    {
        IObservable<Gradient> Drop(IObservable<Gradient> all) => name switch
        {
            "Where" => all.Where(g => g.At.Step < 5),
            "Buffer" => all.Buffer(3).Select(some => some[0]),
            "Skip" => all.Skip(1),
            "DistinctUntilChanged" => all.DistinctUntilChanged(g => g.Value.Length),
            _ => all.SelectMany(g => Enumerable.Repeat(g, 0)),
        };
        static IObservable<Gradient> Estimates(IObservable<Iterate> iterates) => iterates
            .Perturb(Perturbation.Bernoulli(1))
            .ProbeBothSides(0.1)
            .Measure(Runs.Sphere)
            .SubtractBaseline(0.1)
            .Estimate()
            .Momentum();

        var run = Loop.From([1.0], iterates => Drop(Estimates(iterates)).Adam().Descend(0.1).Project(x => x).UntilDiverged());
        var error = await Assert.ThrowsAsync<InvalidOperationException>(
            async () => await run.Take(9).Timeout(TimeSpan.FromSeconds(30)));
        Assert.StartsWith($"{name} dropped an item", error.Message);
    }

    [Fact]
    public async Task A_filter_that_drops_nothing_is_no_fault_even_before_a_slow_stage()
    {
        var run = Loop.From(0, numbers => numbers.Where(n => n >= 0).Delay(TimeSpan.FromMilliseconds(20)).Select(n => n + 1));
        Assert.Equal(3, await run.Take(3));
    }

    [Fact]
    public void A_stage_that_emits_twice_is_reported()
    {
        var run = Loop.From(0, numbers => numbers.SelectMany(n => new[] { n, n }));
        Assert.Contains("two items for one", Assert.Throws<InvalidOperationException>(() => run.Take(9).Wait()).Message);
    }
}
