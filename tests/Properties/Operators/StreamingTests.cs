using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Tests;

/// <summary>The streaming stages where the optimum lies on bounds, or against a region in which the objective fails.</summary>
public class StreamingTests
{
    [Theory]
    [InlineData(1, 600)]
    [InlineData(5, 3000)]
    public void A_slanting_valley_is_followed_to_its_bound(int valleys, int budget)
    {
        static double Valley(double a, double b) => (10_000 * Square(a + b - 1)) + Square(a - b - 0.4);
        double Loss(Vec x) => Enumerable.Range(0, valleys).Average(k => Valley(x[2 * k], x[(2 * k) + 1]));
        var parameters = Bounded(2 * valleys, i => i % 2 == 0 ? 0.6 : 1);

        var answers = Answers(20, Loss, Vec.Repeat(0.2, 2 * valleys), budget, parameters: parameters);

        Assert.All(answers, x => Assert.InRange(Loss(x), 0.0399, 0.0401));
    }

    [Fact]
    public void A_valley_is_followed_to_its_bound_beside_a_coordinate_that_cannot_move()
    {
        static double Loss(Vec x) => (10_000 * Square(x[0] + x[1] - 1)) + Square(x[0] - x[1] - 0.4) + (x[0] * x[2]);
        var box = new Box([0, 0, 0], [0.6, 1, 0]);

        var ends = Enumerable.Range(1, 20).Select(seed => End(Loss, [0.2, 0.2, 0], box, seed));

        Assert.All(ends, x => Assert.InRange(Loss(x), 0.0399, 0.0401));
        Assert.Equal([1, 2, 3], End(Loss, [1, 2, 3], new([1, 2, 3], [1, 2, 3]), 1).ToArray());
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.02, 0.9)]
    public void A_gentle_slope_reaches_its_bound_beside_steep_ones(double noise, double share)
    {
        static double Loss(Vec x) => Math.Log(x[0]) - Math.Log(x[1]) + x[2];
        Parameter[] parameters =
        [
            new("a") { Type = ParameterType.Log, Min = 1e-5, Max = 0.7 },
            new("b") { Type = ParameterType.Log, Min = 3e6, Max = 7e13 },
            new("c") { Min = 1e-4, Max = 0.693 },
        ];

        var answers = Answers(40, Loss, [0.01, 1e9, 0.5], 300, noise, parameters);

        Assert.InRange(answers.Average(x => x[2] < 1e-3 ? 1 : 0), share, 1);
    }

    [Theory]
    [InlineData(30)]
    [InlineData(120)]
    public void A_corner_is_reached_by_parts_of_cycles(int d)
    {
        var slopes = Vec.Generate(d, i => Math.Pow(1000, i / (d - 1.0)));

        var answers = Answers(5, slopes.Dot, Vec.Repeat(0.5, d), 150 * d, parameters: Bounded(d, _ => 1));

        Assert.All(answers, x => Assert.InRange(slopes.Dot(x), 0, 1e-4 * slopes.Sum()));
    }

    [Fact]
    public void Noise_does_not_keep_the_answer_from_a_corner()
    {
        var centre = Vec.Generate(5, i => 1.1 + (0.2 * i));
        double Loss(Vec x) => Square((x - centre).Norm());

        var answers = Answers(20, Loss, Vec.Repeat(0.4, 5), 1000, 0.1, Bounded(5, _ => 1));

        Assert.InRange(answers.Select(x => Loss(x) - Loss(Vec.Repeat(1, 5))).Median(), 0, 1e-3);
    }

    [Theory]
    [InlineData(2, 0.1, 1000, double.NaN, 0.02)]
    [InlineData(2, 0.1, 1000, 1e6, 0.02)]
    [InlineData(10, 0.03, 2000, double.NaN, 0.01)]
    [InlineData(30, 0, 5000, double.NaN, 0.001)]
    public void The_answer_lies_against_a_slanting_wall_on_the_side_that_works(
        int d, double noise, int budget, double beyond, double shareLeft)
    {
        double Gap(Vec x) => x.Sum() > d ? beyond : x.Sum(value => Square(value - 2)) - d;
        var start = Vec.Generate(d, i => i % 2 * 0.3);

        var left = Answers(d < 30 ? 20 : 5, Gap, start, budget, noise).Select(x => Gap(x) / Gap(start)).ToList();

        Assert.All(left, share => Assert.InRange(share, 0, 0.1));
        Assert.InRange(left.Median(), 0, shareLeft);
    }

    [Fact]
    public void The_answer_lies_against_a_curved_wall()
    {
        var centre = Vec.Generate(5, i => 1 + Math.Sin(i + 1));
        var reach = centre.Norm() / 2;
        double Gap(Vec x) => x.Norm() > reach ? double.NaN : Square((x - centre).Norm()) - Square(reach);
        var start = Vec.Repeat(0, 5);

        var left = Answers(20, Gap, start, 1500, 0.005).Select(x => Gap(x) / Gap(start)).ToList();

        Assert.All(left, share => Assert.InRange(share, 0, 0.1));
        Assert.InRange(left.Median(), 0, 0.01);
    }

    [Fact]
    public void Wide_probes_do_not_leave_the_answer_in_a_hole_that_they_reach_round()
    {
        var (middle, start) = (Vec.Repeat(1, 30), Vec.Repeat(0, 30));
        var reach = middle.Norm() / 2;
        double Loss(Vec x) => (x - middle).Norm() < reach ? double.NaN : Square((x - (0.8 * middle)).Norm());

        var left = Answers(7, Loss, start, 5000, 0.02).Select(x => Loss(x) - Loss(middle / 2));

        Assert.InRange(left.Median(), 0, 0.05 * Loss(start));
    }

    private static double Square(double value) => value * value;

    private static Parameter[] Bounded(int d, Func<int, double> max) =>
        [.. Enumerable.Range(0, d).Select(i => new Parameter($"x{i}") { Min = 0, Max = max(i) })];

    private static List<Vec> Answers(
        int seeds, Func<Vec, double> loss, Vec start, int budget, double noise = 0, Parameter[]? parameters = null)
    {
        var options = new OptimizeOptions { Budget = budget, Pipeline = Tuner.Pipeline };
        options = parameters is null ? options : options with { Parameters = parameters };
        Vec Answer(int seed)
        {
            var random = new Random(seed);
            return Optimize.Minimize(x => loss(x) + (noise * Normal.Sample(random, 0, 1)), start, options with { Seed = seed }).X;
        }

        return [.. Enumerable.Range(1, seeds).Select(Answer)];
    }

    private static Vec End(Func<Vec, double> loss, Vec start, Box box, Seed seed) => Loop
        .From(start, iterates => iterates
            .Perturb(Perturbation.Orthogonal(seed), 4)
            .ProbeAdaptively(probes => probes
                .KeepInside(box)
                .Measure(Oracle.From(loss))
                .FitModel()
                .LearnCurvature()
                .StepWithinTrust(box)
                .TuneRadius()))
        .Take(100)
        .Wait()
        .X;
}
