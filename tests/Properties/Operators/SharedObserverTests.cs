using System.Reactive.Subjects;

namespace Spsa.Rx.Tests;

/// <summary>Neighbouring stages share an observer and an arena. None of that may show.</summary>
public class SharedObserverTests
{
    private static readonly Oracle Sphere = Oracle.From(x => x.Dot(x));

    [Property]
    public void Stages_give_the_same_side_by_side_as_apart_and_nothing_that_was_emitted_ever_changes(
        long seed, byte size, bool batched)
    {
        var seen = new List<(Vec Kept, double[] Copy)>();
        void Keep(Vec vec) => seen.Add((vec, vec.ToArray()));
        var start = Vec.Repeat(1, 1 + size);
        var source = Perturbation.Bernoulli(seed);
        var batch = batched ? 3 : 1;
        var gain = Gain.Power(0.001, 0.6);
        var together = Loop.From(start, xs => xs
            .Perturb(source, batch).ProbeBothSides(0.1).Measure(Sphere).Estimate().Descend(gain));
        var apart = Loop.From(start, xs => xs
            .Perturb(source, batch).Do(direction => Keep(direction.Value))
            .ProbeBothSides(0.1).Do(probe => Keep(probe[1].X))
            .Measure(Sphere).Do(measured => Keep(measured.Values))
            .Estimate().Do(gradient => Keep(gradient.Value))
            .Descend(gain).Do(at => Keep(at.X)));
        Assert.Equal(together.Take(300).ToList().Wait(), apart.Take(300).ToList().Wait());
        Assert.True(seen.Count == 1500 && seen.TrueForAll(one => one.Kept == one.Copy));
    }

    [Fact]
    public void An_exception_in_a_stage_ends_the_stream_once_and_lets_go_of_the_source()
    {
        using var source = new Subject<Iterate>();
        var errors = 0;
        Throwing(source).Subscribe(_ => Assert.Fail(), _ => errors++);
        source.OnNext(new([1], 0));
        source.OnNext(new([1], 1));
        Assert.Equal((1, false), (errors, source.HasObservers));
    }

    [Fact]
    public void An_exception_stops_a_source_that_emits_while_it_is_subscribed_to()
    {
        var (emitted, errors) = (0, new List<Exception>());
        var source = Observable.Range(0, 1000).Do(_ => emitted++).Select(n => new Iterate([1], n));
        Throwing(source).Subscribe(_ => Assert.Fail(), errors.Add);
        var broken = Latency.From(_ => throw new InvalidOperationException());
        source.Lag(broken, 1, new VirtualTime()).Subscribe(_ => Assert.Fail(), errors.Add);
        Assert.Equal((2, 2), (emitted, errors.Count));
    }

    [Property]
    public void A_power_law_agrees_with_Math_Pow_to_a_few_roundings(long seed)
    {
        var draws = new Seed(seed);
        var (scale, exponent) = (draws.Uniform(1), draws.Uniform(2));
        var offset = Math.Floor(4 * draws.Uniform(3)) * draws.Uniform(4);
        var gain = Gain.Power(scale, exponent, offset);

        // Three table entries, two products and a sum, against a power and a quotient: each is within one rounding.
        Assert.All(Enumerable.Range(0, 400).Select(k => k < 200 ? k + 1 : (long)Math.Pow(2, 62 * draws.Uniform(k))), n =>
            Assert.Equal(1, gain[n] / (scale / Math.Pow(n + offset, exponent)), 8 * Math.Pow(2, -53)));
    }

    private static IObservable<Measurement> Throwing(IObservable<Iterate> iterates) =>
        iterates.Perturb(Perturbation.Bernoulli(1)).ProbeOnce(0.1).Measure(Oracle.From(x => x[5]));
}
