namespace Spsa.Rx.Tests;

public class NewtonStepTests
{
    // The kinks are too far to reach, so every second difference is zero or rounding.
    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(1e9, 0, 0)]
    [InlineData(0, 1e6, 0)]
    [InlineData(0, 1e9, 0)]
    [InlineData(0, 0, 1e5)]
    public void Without_curvature_the_steps_are_those_of_plain_SPSA(double level, double kink, double cancelled)
    {
        var cone = Oracle.From(x => level + (cancelled + x.Sum(v => Math.Abs(v - kink)) - cancelled));
        Vec[] offsets = [[7], [7, 9], [7, 8, 9], Vec.Generate(30, i => 7 + (0.1 * i))];
        foreach (var start in offsets.Select(offset => offset.Map(v => v + kink)))
        {
            Assert.All(Enumerable.Range(1, 20), seed => Assert.Equal(
                Methods.Spsa(cone, start, 0.1, 0.01, seed).Take(20).All(),
                Methods.SecondOrderSpsa(cone, start, 0.1, 0.01, seed).Take(20).All()));
        }
    }

    [Fact]
    public void On_a_sum_of_absolute_values_rounding_is_not_taken_for_curvature()
    {
        var cone = Oracle.From(x => x.Sum(Math.Abs));
        Assert.Equal(
            Methods.Spsa(cone, [1, 2, 3], 0.1, 0.1, seed: 1).Take(3).All(),
            Methods.SecondOrderSpsa(cone, [1, 2, 3], 0.1, 0.1, seed: 1).Take(3).All());
    }

    [Theory]
    [InlineData(1e-300)]
    [InlineData(1e-160)]
    [InlineData(1e-20)]
    [InlineData(1e160)]
    [InlineData(1e300)]
    public void The_objectives_units_do_not_change_the_steps(double unit)
    {
        // Three signs are never orthogonal to three others, so the very first estimate shows a curvature.
        IObservable<Iterate> Run(double scale) =>
            Methods.SecondOrderSpsa(Oracle.From(x => scale * x.Dot(x)), [1, 2, 3], 0.1, 0.1, seed: 1).Take(100);
        Runs.AssertNear(Run(1).Wait().X, Run(unit).Wait().X, 1e-9);
    }

    [Fact]
    public void A_steep_bowl_is_descended_even_if_the_first_estimates_show_no_curvature()
    {
        var bowl = Oracle.From(x => 1e160 * x.Dot(x));
        Assert.All(Enumerable.Range(1, 30), seed =>
            Runs.AssertNear([0, 0], Methods.SecondOrderSpsa(bowl, [1, 2], 0.125, 0.25, seed).Take(300).Wait().X, 1e-3));
    }

    [Fact]
    public void A_Hessian_that_overflows_gives_steps_of_the_radius_times_the_gain()
    {
        var spike = Oracle.From(x => Math.Pow(1e160 * x[0], 2));
        var next = Methods.SecondOrderSpsa(spike, [1e-100], 1e-101, 1, seed: 1).Take(1).Wait();
        Assert.Equal(0.9, next.X[0] / 1e-100, 1e-12);
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(double.PositiveInfinity)]
    [InlineData(double.MaxValue)]
    public void An_estimate_that_is_not_finite_is_left_out_of_the_mean(double bad)
    {
        var calls = 0;
        var parabola = Oracle.From(x => ++calls == 7 ? bad : 50 * x[0] * x[0]);
        var run = Methods.SecondOrderSpsa(parabola, [8.0], 0.5, 1, seed: 1).Take(2).All();
        Assert.Equal([4, 2], run.Select(at => at.X[0]));
    }

    [Fact]
    public void Curvatures_that_cancel_leave_no_rounding_to_invert()
    {
        var cubic = Oracle.From(x => x[0] * x[0] * x[0]);
        var visits = new[] { new Iterate([0.7], 0), new Iterate([-0.7], 1) }.ToObservable();
        foreach (var seed in Enumerable.Range(1, 20))
        {
            var measured = visits.Perturb(Perturbation.Bernoulli(seed)).ProbeBothSides(0.1).Measure(cubic);

            // The estimate is the curvature at x + cη/2, so those at x and −x cancel if their second directions are opposed.
            var step = measured.EstimateNewtonStep(cubic, new Alternating()).Wait();
            Assert.Equal(measured.Estimate().Wait(), step);
        }
    }

    private sealed class Alternating : Perturbation
    {
        public override double Variance => 1;

        public override double Bound => 1;

        protected override void Fill(long n, Span<double> direction) => direction.Fill(n % 2 == 0 ? 1 : -1);
    }
}
