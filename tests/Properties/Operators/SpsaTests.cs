using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Tests;

/// <summary>The reference figures: d = 10, 1,000 steps from all ones, A = 10, c = 0.1, noise of sd 0.1.</summary>
public class SpsaTests(Xunit.Abstractions.ITestOutputHelper output)
{
    [Fact]
    public void Zig_zag_takes_an_automatic_gain() => Assert.All(Enumerable.Range(1, 5), seed =>
    {
        var steep = Oracle.From(x => 1e3 * (Math.Pow(x[0] - 1, 2) + 1));
        Runs.AssertNear([1], Methods.ZigZag(steep, [5], Radius.Auto, Gain.Auto, seed).Take(5000).Wait().X, 0.4);
    });

    [Fact]
    public void On_the_sphere_the_mean_square_error_is_the_exact_one()
    {
        var finals = Finals(x => x.Dot(x), a: 0.1);
        output.WriteLine($"{finals.Mean()} ± {finals.StandardDeviation() / Math.Sqrt(finals.Count)}");
        Runs.AssertMean(0.008608, finals);
    }

    [Fact]
    public void On_the_skewed_quartic_a_hundredth_of_the_loss_remains()
    {
        static double Quartic(Vec x) => Enumerable.Range(0, 10)
            .Select(i => x[i..].Sum() / 10)
            .Sum(b => b * b * (1 + (0.1 * b) + (0.01 * b * b)));
        Assert.Equal(4.177833, Quartic(Vec.Repeat(1, 10)), 1e-6);
        var shares = Finals(Quartic, a: 0.5).ConvertAll(final => final / 4.177833);
        output.WriteLine($"{shares.Mean()}, sd {shares.StandardDeviation()}");
        Runs.AssertMean(0.0107, shares);
        Runs.AssertMean(0.0054 * 0.0054, shares.Select(share => Math.Pow(share - 0.0107, 2)));
    }

    [Property]
    public void One_measurement_SPSA_is_the_recursion_in_the_paper(long seed)
    {
        static double F(double x) => (x * x) - Math.Cos(x) + 4;
        var xi = Perturbation.Uniform(seed).ZigZag();
        var theta = 2.0;
        var run = Methods.ZigZag(Oracle.From(x => F(x[0])), [theta], Radius.Active(0.5), Gain.Power(0.1, 0.6), seed);
        foreach (var at in run.Take(20).All())
        {
            // θ ← θ − (α/ε)·ξ·F(θ + εξ), with ε = 0.5·√(1 + θ²).
            var step = xi.Draw(at.Step, 1)[0];
            var epsilon = 0.5 * Math.Sqrt(1 + (theta * theta));
            var alpha = 0.1 * Math.Pow(at.Step, -0.6);
            Assert.Equal(theta - (alpha / epsilon * step * F(theta + (epsilon * step))), at.X[0], 1e-12);
            theta = at.X[0];
        }
    }

    [Fact]
    public void A_run_ends_with_the_iterate_that_diverged() => Assert.Equal(
        [-3, 9, -27], Methods.Spsa(Runs.Sphere, [1.0], 1, 2, seed: 1).UntilDiverged(limit: 10).Select(at => at.X[0]).All());

    private static List<double> Finals(Func<Vec, double> f, double a)
    {
        double Final(int seed)
        {
            var noisy = Oracle.From(f).WithNoise(Noise.Normal(0.1), seed);
            var run = Methods.Spsa(noisy, Vec.Repeat(1, 10), Gain.Power(0.1, 0.101), Gain.Power(a, 0.602, 10), seed);
            return f(run.Take(1000).Wait().X);
        }

        return [.. Enumerable.Range(1, 400).Select(Final)];
    }
}
