namespace Spsa.Rx.Tests;

public class ExpertStageTests
{
    [Fact]
    public void Clipping_shortens_only_a_step_that_is_too_long()
    {
        var gradients = new Vec[] { [30, 40], [1, 0] }.Select(g => new Gradient(new([0, 0], 0), g)).ToObservable();
        Assert.Equal([[-0.75, -1], Vec.Of(-0.5, 0)], gradients.ClipStep(0.5, 1.25).Descend(0.5).Select(at => at.X).All());
    }

    [Fact]
    public void Blocking_lets_through_only_steps_within_the_tolerance()
    {
        var proposed = new[] { 2, 3, 2.1, double.NaN, 1 }.Select((x, k) => new Iterate([x], k + 1)).ToObservable();
        var kept = proposed.BlockBadSteps(Runs.Sphere, [2.5], tolerance: 0.5);
        Assert.Equal([2, 2, 2.1, 2.1, 1], kept.Select(at => at.X[0]).All());
    }

    [Fact]
    public void Calibration_follows_Spalls_rules()
    {
        var calls = 0;
        var line = Oracle.From(x => (7 * x[0]) + (0 * calls++));
        var found = Calibration.Measure(line, [1.0], steps: 1000, firstStep: 0.2, seed: 1).ThrowIfFail();
        Assert.Equal(0.2, 7 * found.Gain[1], 1e-12);
        Assert.Equal(Math.Pow(101 / 200.0, 0.602), found.Gain[100] / found.Gain[1], 1e-12);
        Assert.Equal((calls, 0), (found.Evaluations, found.Noise));
        static Calibration Noisy(int seed) =>
            Calibration.Measure(Runs.Sphere.WithNoise(Noise.Normal(3), seed), [1.0], 10, 0.1, seed).ThrowIfFail();
        Runs.AssertMean(9, Enumerable.Range(1, 500).Select(seed => Math.Pow(Noisy(seed).Radius[1], 2)));
        Assert.True(Calibration.Measure(Oracle.From(_ => 1), [1.0], 10, 0.1, 1).IsFail);
    }

    [Fact]
    public void In_one_dimension_the_second_order_step_is_Newtons_with_its_damping()
    {
        var run = Methods.SecondOrderSpsa(Oracle.From(x => 50 * x[0] * x[0]), [8.0], 0.5, 1, seed: 1).Take(2).All();
        Assert.Equal(4, run[0].X[0], 1e-12);
        Assert.Equal(4 - (4 / (1 + Math.Sqrt(0.5))), run[1].X[0], 1e-12);
    }

    [Fact]
    public void In_a_narrow_valley_second_order_SPSA_ends_a_hundred_times_closer_for_as_many_evaluations()
    {
        var valley = Oracle.From(x => (100 * Math.Pow(x[0] + (2 * x[1]), 2)) + (x[0] * x[0]));
        var first = Methods.Spsa(valley, [2, -1], 0.1, 0.0005, seed: 1).Take(2000).Wait().X.Norm();
        Assert.InRange(first, 0, Math.Sqrt(5));
        Assert.InRange(Methods.SecondOrderSpsa(valley, [2, -1], 0.1, 0.3, seed: 1).Take(1000).Wait().X.Norm(), 0, first / 100);
    }
}
