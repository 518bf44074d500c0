namespace Spsa.Rx.Tests;

public class EstimatorTests
{
    [Property]
    public void On_a_cubic_the_bias_is_exactly_c_squared(Quadratic f)
    {
        var cubic = Oracle.From(x => f.Value(x) + x.Sum(v => v * v * v));
        var axes = Observable.Return(new Iterate(f.At, 0)).PerturbEachAxis();
        Assert.All([1, 0.5], c => Runs.AssertNear(
            f.Gradient + f.At.Map(x => (3 * x * x) + (c * c)),
            axes.ProbeBothSides(c).Measure(cubic).Estimate().Wait().Value,
            1e-10));
    }

    [Fact]
    public void Uniform_directions_are_unbiased_too()
    {
        var gradients = Observable.Range(0, 20_000)
            .Select(n => new Iterate([0, 0], n))
            .Perturb(Perturbation.Uniform(1), batch: 2)
            .ProbeBothSides(0.1)
            .Measure(Oracle.From(x => (3 * x[0]) - x[1]))
            .Estimate();
        Runs.AssertMean(3, gradients.Select(g => g.Value[0]).All());
    }

    [Fact]
    public void A_failed_measurement_travels_as_a_value_and_can_be_skipped()
    {
        var gradients = Observable.Return(new Iterate([1.0], 0))
            .Perturb(Perturbation.Bernoulli(1))
            .ProbeBothSides(1)
            .Measure(Oracle.From(_ => double.NaN))
            .Estimate();
        Assert.True(double.IsNaN(gradients.Wait().Value[0]));
        Assert.Equal(new Iterate([1.0], 1), gradients.SkipFailures().Descend(1).Wait());
    }
}
