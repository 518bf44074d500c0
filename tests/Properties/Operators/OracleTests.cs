using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Tests;

public class OracleTests
{
    [Fact]
    public void Noise_has_its_stated_spread_and_is_independent_between_the_sides() => Assert.All(
        [Noise.Normal(2), Noise.Uniform(2), Noise.From(random => Laplace.Sample(random, 0, Math.Sqrt(2)))],
        noise =>
        {
            var pairs = Pairs(Oracle.From(_ => 0).WithNoise(noise, 1));
            Runs.AssertMean(0, pairs.Select(y => y[0]));
            Runs.AssertMean(4, pairs.Select(y => y[0] * y[0]));
            Runs.AssertMean(0, pairs.Select(y => y[0] * y[1]));
        });

    [Fact]
    public void Common_random_numbers_are_shared_by_a_pair_and_by_nothing_else()
    {
        var pairs = Pairs(Oracle.From((_, seed) => seed.Uniform(1), 1));
        Assert.All(pairs, y => Assert.True(y[0] == y[1] && y[1] != y[2] && y[2] == y[3]));
        Assert.Equal(pairs.Count, pairs.DistinctBy(y => y[0]).Count());
    }

    private static List<Vec> Pairs(Oracle oracle) => Observable.Range(0, 20_000).Select(n => new Iterate([0.0], n))
        .Perturb(Perturbation.Bernoulli(1), batch: 2).ProbeBothSides(1).Measure(oracle).Select(measured => measured.Values).All();
}
