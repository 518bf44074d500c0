using System.Diagnostics;

namespace Spsa.Rx.Tests;

/// <summary>These weigh the whole heap, so nothing else may run beside them.</summary>
[CollectionDefinition(nameof(LongRunTests), DisableParallelization = true)]
[Collection(nameof(LongRunTests))]
public class LongRunTests
{
    [Fact]
    public void Ten_million_steps_need_no_more_stack_or_memory_than_ten() =>
        AssertFlat(Methods.Spsa(Runs.Sphere, [1.0], 0.1, 1e-7, seed: 1), 10_000_000);

    [Fact]
    public void A_network_with_delays_needs_no_more_stack_or_memory_as_it_runs()
    {
        var agent = Methods.Dspg(Runs.Sphere, [1.0], 0.1, 1e-7);
        AssertFlat(new Network([agent, agent]) { Channel = Channel.Delay(Latency.Geometric(5)) }.Simulate(500_000), 500_000);
    }

    [Fact]
    public void A_million_synchronous_readings_need_no_more_stack_or_memory_than_twenty() => AssertFlat(
        Loop.From([1.0], iterates => iterates
            .Perturb(Perturbation.Bernoulli(1))
            .ProbeBothSides(0.1)
            .MeasureFrom(x => Observable.Return(x.Dot(x)))
            .Estimate()
            .Descend(1e-7)),
        500_000);

    // Keeping even one byte for each step would pass the bound.
    private static void AssertFlat(IObservable<Iterate> run, int steps)
    {
        var looks = run.Take(steps).Where(at => at.Step == 10 || at.Step == steps)
            .Select(_ => (Frames: new StackTrace().FrameCount, Bytes: GC.GetTotalMemory(forceFullCollection: true))).All();
        Assert.InRange(looks[1].Frames, 1, looks[0].Frames);
        Assert.InRange(looks[1].Bytes - looks[0].Bytes, long.MinValue, steps - 1);
    }
}
