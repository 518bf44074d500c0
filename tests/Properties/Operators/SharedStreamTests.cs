using System.Reactive.Concurrency;

namespace Spsa.Rx.Tests;

/// <summary>Three controllers each set one control of a plant, and all read its one stream of noisy costs.</summary>
public class SharedStreamTests
{
    private const int Ticks = 30_000;
    private static readonly Vec Optimum = [1.0, -1.0, 0.5];
    private static readonly Gain Step = Gain.Power(0.5, 0.75, offset: 50);

    [Fact]
    public void Walrands_agents_reach_the_optimum() => AssertReachesOptimum(seed =>
    {
        var time = new VirtualTime();
        var plant = new LivePlant(time, seed);
        var agent = new Experimenter([0.0], Timing.Moving(4), station => station.Turns
            .Perturb(Perturbation.Bernoulli(station.Seed))
            .ProbeOneSide(Gain.Power(0.5, 0.2))
            .MeasureFrom(x => plant.Set(station.Index, x[0]))
            .Estimate()
            .Descend(Step)
            .Do(next => plant.Set(station.Index, next.X[0])));
        using var run = new Plant([agent, agent, agent]) { Seed = seed }.Start(time);
        time.AdvanceTo(Ticks);
        return run.State;
    });

    [Fact]
    public void Dspg_agents_reach_the_optimum_over_bad_links() => AssertReachesOptimum(seed =>
    {
        LivePlant? plant = null;
        var agent = new Agent([0.0], node =>
        {
            plant ??= new(node.Scheduler, seed);
            return node.Views
                .Perturb(Perturbation.Bernoulli(node.Seed))
                .ProbeBothSides(0.2)
                .MeasureFrom(x => plant.Set(node.Index, node.Block.Of(x)[0]))
                .Estimate()
                .Only(node.Block)
                .Descend(Step);
        });
        return new Network([agent, agent, agent]) { Channel = Channel.Erasure(0.5), Seed = seed }.Simulate(Ticks).Wait().X;
    });

    // The answers centre on the optimum, and each has closed nine tenths of the start's distance from it.
    private static void AssertReachesOptimum(Func<Seed, Vec> run)
    {
        List<Vec> answers = [.. Enumerable.Range(1, 10).Select(seed => run(seed))];
        Assert.All(answers, x => Assert.InRange((x - Optimum).Norm(), 0, Optimum.Norm() / 10));
        Assert.All([0, 1, 2], i => Runs.AssertMean(Optimum[i], answers.Select(x => x[i])));
    }

    private sealed class LivePlant
    {
        private readonly double[] controls = new double[Optimum.Length];
        private readonly IObservable<double> costs;

        public LivePlant(IScheduler time, Seed seed)
        {
            var noise = seed.For("plant");
            var ticks = Observable.Interval(TimeSpan.FromTicks(1), time);
            var hot = ticks.Select(tick => Cost(controls - Optimum) + (0.1 * noise.Uniform(tick))).Publish();
            hot.Connect();
            costs = hot;
        }

        public IObservable<double> Set(int control, double value)
        {
            controls[control] = value;
            return costs;
        }

        private static double Cost(Vec error) => error.Dot(error) + (0.5 * Math.Pow(error.Sum(), 2));
    }
}
