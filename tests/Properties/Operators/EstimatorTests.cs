namespace Spsa.Rx.Tests;

[Properties(Arbitrary = [typeof(Quadratic)])]
public class EstimatorTests
{
    [Property]
    public void Over_all_signs_the_estimate_of_a_quadratic_averages_to_its_gradient(Quadratic f, Stencil stencil) =>
        Assert.Equal(f.Gradient, Mean(Estimates(f.Value, f.At, 0.5, stencil)));

    [Property]
    public void The_two_sided_variance_is_the_sum_of_the_other_squared_slopes(Quadratic f)
    {
        var g = f.Gradient;
        Assert.Equal(g.Map(own => g.Dot(g) - (own * own)), Variance(Estimates(f.Value, f.At, 0.5, Stencil.BothSides), g));
    }

    [Property]
    public void The_one_measurement_variance_adds_the_even_part_over_c_squared(Quadratic f)
    {
        var g = f.Gradient;
        var even = Signs(f.Dimension).Average(sign => Math.Pow((f.Value(f.At + (0.5 * sign)) + f.Value(f.At - (0.5 * sign))) / 2 / 0.5, 2));
        Assert.Equal(g.Map(own => g.Dot(g) - (own * own) + even), Variance(Estimates(f.Value, f.At, 0.5, Stencil.Once), g));
    }

    [Property]
    public void On_a_cubic_the_bias_is_exactly_c_squared(Quadratic f, Stencil stencil) => Assert.All([1, 0.5, 0.25], c =>
        Assert.Equal(
            f.Gradient + f.At.Map(x => (3 * x * x) + (c * c)),
            Mean(Estimates(x => f.Value(x) + x.Sum(v => v * v * v), f.At, c, stencil))));

    [Fact]
    public void Uniform_directions_are_unbiased_too() => Runs.AssertMean(
        3,
        Observable.Range(0, 20_000).Select(n => new Iterate([0, 0], n)).Perturb(Perturbation.Uniform(1), batch: 2).ProbeBothSides(0.1)
            .Measure(Oracle.From(x => (3 * x[0]) - x[1])).Estimate().Select(g => g.Value[0]).All());

    [Fact]
    public void A_failed_measurement_travels_as_a_value_and_can_be_skipped()
    {
        var gradients = Observable.Return(new Iterate([1.0], 0)).Perturb(Perturbation.Bernoulli(1)).ProbeBothSides(1).Measure(Oracle.From(_ => double.NaN)).Estimate();
        Assert.True(double.IsNaN(gradients.Wait().Value[0]));
        Assert.Equal(new Iterate([1.0], 1), gradients.SkipFailures().Descend(1).Wait());
    }

    private static IEnumerable<Vec> Signs(int d) => Enumerable.Range(0, 1 << d).Select(bits => Vec.Generate(d, i => 1 - (2 * ((bits >> i) & 1))));

    private static List<Vec> Estimates(Func<Vec, double> f, Vec at, double c, Stencil stencil) =>
        Signs(at.Length).Select(sign => new Probe(new(new(at, 0), sign, variance: 1), c, stencil)).ToObservable()
            .Measure(Oracle.From(f)).Estimate().Select(g => g.Value).All();

    private static Vec Mean(List<Vec> sample) => sample.Aggregate((a, b) => a + b) / sample.Count;

    private static Vec Variance(List<Vec> sample, Vec mean) => Mean(sample.ConvertAll(g => (g - mean).Map(error => error * error)));
}
