using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Tests;

public class RecursionTests
{
    [Property]
    public void Central_differences_step_on_the_gradient_and_forward_ones_add_c_times_the_diagonal(Quadratic f)
    {
        var diagonal = Vec.Generate(f.At.Length, i => f.H[i * (f.At.Length + 1)]);
        var central = Methods.KieferWolfowitz(Oracle.From(f.Value), f.At, 0.5, 1);
        var forward = Methods.OneSidedKieferWolfowitz(Oracle.From(f.Value), f.At, 0.5, 1);
        Runs.AssertNear(f.At - f.Gradient, central.Take(1).Wait().X, 1e-10);
        Runs.AssertNear(f.At - f.Gradient - (0.5 * diagonal), forward.Take(1).Wait().X, 1e-10);
    }

    [Property]
    public void One_sided_SPSA_is_the_recursion_in_the_chapter(Quadratic f, long seed)
    {
        var delta = Perturbation.Bernoulli(seed).Draw(1, f.At.Length);
        var step = delta.Map(sign => (f.Value(f.At + (0.5 * delta)) - f.Value(f.At)) / (0.5 * sign));
        Assert.Equal(f.At - step, Methods.OneSidedSpsa(Oracle.From(f.Value), f.At, 0.5, 1, seed).Take(1).Wait().X);
    }

    [Property]
    public void Robbins_Monro_with_gain_one_over_n_is_the_running_mean(NonEmptyArray<int> draws)
    {
        var next = 0;
        var run = Methods.RobbinsMonro((x, _) => [x[0] - draws.Get[next++]], [7.0], Gain.Power(1, 1), 1);
        Assert.Equal(draws.Get.Average(), run.Take(draws.Get.Length).Wait().X[0], 1e-10);
    }

    [Fact]
    public void A_contraction_reaches_its_fixed_point()
    {
        var run = Methods.FixedPoint((x, _) => x.Map(Math.Cos), [0.0], 0.5, 1);
        Assert.Equal(0.7390851332151607, run.Take(100).Wait().X[0], 1e-14);
    }

    [Fact]
    public void The_likelihood_ratio_step_goes_down() =>
        Assert.Equal(Vec.Of(-2, 4), Methods.LikelihoodRatio((_, _) => (3, [2, -2]), [1, 1], 0.5, 1).Take(1).Wait().X);

    [Fact]
    public void Fictitious_play_finds_mixed_and_pure_equilibria()
    {
        var pennies = CreateMatrix.DenseOfArray(new double[,] { { 1, -1 }, { -1, 1 } });
        var mixed = Methods.FictitiousPlay(pennies, -pennies, 1).Take(10_000).Wait().X;
        Runs.AssertNear(Vec.Repeat(0.5, 4), mixed, 2 / Math.Sqrt(10_000));
        var dominated = CreateMatrix.DenseOfArray(new double[,] { { 0, 0, 1 }, { 1, 1, 2 } });
        Assert.Equal(Vec.Of(0, 1, 0, 0, 1), Methods.FictitiousPlay(dominated, dominated, 1).Take(5).Wait().X);
    }

    [Fact]
    public void The_distance_from_the_ODE_is_the_error_of_Eulers_method_when_there_is_no_noise()
    {
        var windows = Methods.RobbinsMonro((x, _) => x, [1.0], 0.25, 1).DistanceFromOde(x => -x, 0.25, window: 1).Take(2).All();
        var error = Math.Exp(-1) - Math.Pow(0.75, 4);
        Assert.Equal([0, 1], windows.Select(window => window.Time));
        Runs.AssertNear([0.75 * error, Math.Pow(0.75, 5) * error], [.. windows.Select(window => window.Distance)], 1e-7);
    }

    [Fact]
    public void Active_radii_follow_equations_4a_and_4b()
    {
        Assert.Equal(0.1 * Math.Sqrt(1 + (25 / 4.0)), Radius.Active(0.1, centre: [1, 1], spread: 2)[new([4, 5], 0)], 1e-15);
        Assert.Equal(0.3, Radius.ActiveByValue(0.1, x => x[0], floor: -1)[new([7.0], 0)], 1e-15);
    }

    [Theory]
    [InlineData(0.75, 0.2, "Robbins Spall Ravuru Walrand")]
    [InlineData(0.75, 0.1, "Robbins Spall")]
    [InlineData(1, 1.0 / 3, "Robbins Kiefer Spall Ravuru Walrand")]
    [InlineData(0.6, 0, "Robbins Ramaswamy Lauand")]
    [InlineData(0.8, 0.3, "Robbins Ravuru")]
    [InlineData(0, 0, "")]
    public void The_check_names_the_theorems_that_a_pair_of_exponents_meets(double a, double b, string met)
    {
        var conditions = Condition.Check(Gain.Power(1, b), Gain.Power(1, a).Capped(0.5)).ThrowIfFail();
        var papers = conditions.GroupBy(condition => condition.Source.Split(' ')[0]);
        var authors = papers.Where(paper => paper.All(condition => condition.Holds)).Select(paper => paper.Key);
        Assert.Equal(met, string.Join(' ', authors));
    }

    [Fact]
    public void The_check_refuses_a_gain_whose_exponent_is_unknown() =>
        Assert.True(Condition.Check(0.1, Gain.From(n => 1.0 / n)).IsFail);
}
