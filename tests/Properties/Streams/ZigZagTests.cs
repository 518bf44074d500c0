namespace Spsa.Rx.Tests;

public class ZigZagTests
{
    [Property]
    public void Partial_sums_telescope(long seed, PositiveInt count, PositiveInt dimension)
    {
        // With signs and ς = ½ every sum is exact.
        var w = Perturbation.Bernoulli(seed);
        var sum = w.ZigZag(0.5).ToObservable(dimension.Get).Take(count.Get).Aggregate((a, b) => a + b).Wait();
        Assert.Equal(0.5 * (w.Draw(count.Get, dimension.Get) - w.Draw(0, dimension.Get)), sum);
    }

    [Property(MaxTest = 10)]
    public void Partial_sums_stay_bounded(long seed) => Assert.True(
        Perturbation.Uniform(seed).ZigZag().ToObservable(2).Take(20_000).Scan((a, b) => a + b).All(sum => sum.IsWithin(Math.Sqrt(2) + 1e-9)).Wait());

    [Fact]
    public void The_default_scale_keeps_the_variance_and_neighbours_correlate_by_minus_a_half()
    {
        var zigZag = Perturbation.Uniform(1).ZigZag();
        var apart = Enumerable.Range(1, 40_000).Select(k => 3L * k).ToList();
        Assert.Equal(1.0 / 3, zigZag.Variance, 1e-15);
        Runs.AssertMean(1.0 / 3, apart.Select(n => Math.Pow(zigZag.Draw(n, 1)[0], 2)));
        Runs.AssertMean(-1.0 / 6, apart.Select(n => zigZag.Draw(n, 1)[0] * zigZag.Draw(n + 1, 1)[0]));
    }
}
