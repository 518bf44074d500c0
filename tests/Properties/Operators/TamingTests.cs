namespace Spsa.Rx.Tests;

/// <summary>What <c>TameOutliers</c> makes of false zeros among values near 100, after thirty honest probes.</summary>
public class TamingTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 2)]
    [InlineData(1, 3)]
    public void When_half_a_probe_is_wild_the_half_near_the_last_probe_is_kept(int one, int other)
    {
        Vec honest = [101, 99, 100.5, 99.5];
        var tamed = TameAfter(honest, honest.Select((value, k) => k == one || k == other ? 0 : value));
        Assert.All(Enumerable.Range(0, 4).Except([one, other]), k => Assert.Equal(honest[k], tamed[k]));
        Assert.All(tamed, value => Assert.InRange(value, 98, 102));
    }

    [Fact]
    public void A_wild_value_leaves_its_pair_the_usual_difference_although_the_pairs_lie_far_apart() =>
        Assert.Equal([101.25, 101, 99.25, 99], TameAfter([101.25, 101, 99.25, 99], [101.25, 0, 99.25, 99]));

    [Fact]
    public void A_whole_probe_that_has_moved_is_kept() =>
        Assert.Equal([51, 49, 50.5, 49.5], TameAfter([101, 99, 100.5, 99.5], [51, 49, 50.5, 49.5]));

    [Fact]
    public void A_very_wild_centre_is_a_failure()
    {
        var (calls, centres) = (0, new List<double>());
        var oracle = Oracle.From(x => x.Norm() == 0 && ++calls == 10 ? 0 : 100 + x.Dot(x) + x[0]);
        Enumerable.Range(0, 300).Select(step => new Iterate([0, 0], step)).ToObservable()
            .Perturb(Perturbation.Orthogonal(1), 2)
            .ProbeAdaptively(probes => probes.Measure(oracle).TameOutliers()
                .Do(measured => centres.AddRange(measured.Values.Where((_, k) => measured.Probe[k].X.Norm() == 0)))
                .FitModel())
            .All();
        Assert.Equal(Enumerable.Range(1, calls).Select(call => call == 10 ? double.NaN : 100), centres);
        Assert.True(calls > 10);
    }

    private static Vec TameAfter(Vec usual, IEnumerable<double> last) => Observable.Range(0, 31)
        .Select(step => new Iterate([0, 0], step))
        .Perturb(Perturbation.Bernoulli(1), 2).ProbeBothSides(1)
        .Select((probe, step) => new Measurement(probe, step < 30 ? usual : [.. last]))
        .TameOutliers().Wait().Values;
}
