using MathNet.Numerics.Distributions;
using static Spsa.Rx.Tests.ShortRunTests;

namespace Spsa.Rx.Tests;

/// <summary>The default tuner with choices, whole numbers and multiples.</summary>
public class DiscreteTests
{
    private static readonly double[] Costs = [3, 1, 2, 0, 4];
    private static readonly Parameter Five = Parameter.Choice("c", "a", "b", "c", "d", "e");

    [Fact]
    public void Every_kind_of_parameter_is_tuned_together_and_only_at_values_that_it_takes()
    {
        Parameter[] all =
            [Five, Parameter.Bool("b"), Within(1, 4096, ParameterType.LogWhole), Within(0.05, 3) with { MultipleOf = 0.1 }];
        foreach (var seed in Seeds)
        {
            var seen = new List<Vec>();
            var options =
                new OptimizeOptions { Budget = 150, Seed = seed, Parameters = all, OnEvaluation = one => seen.Add(one.X) };
            var answer = Optimize.Minimize(
                x => Costs[(int)x[0]] - x[1] + Square(Math.Log(x[2] / 30)) + Square(x[3] - 0.7), [0, 0, 2, 2], options);
            Assert.Equal(Vec.Of(3, 1, 30, 0.7), answer.X);
            Assert.All(
                seen, x => Assert.Equal([.. x[..3].Select(value => Math.Round(value)), Math.Max(0.1, Math.Round(x[3], 1))], x));
        }
    }

    [Fact]
    public void Under_heavy_noise_labels_are_compared_for_as_long_as_the_budget_lasts() => Assert.All(Seeds, seed =>
    {
        var (random, options) =
            (new Seed(seed).ToRandom(), new OptimizeOptions { Budget = 3000, Seed = seed, Parameters = [Five] });
        Assert.Equal(3, Optimize.Minimize(x => Normal.Sample(random, Costs[(int)x[0]], 3), [0], options).X[0]);
    });

    // Up to three repeats show that there is no noise, and one more confirms the answer.
    [Theory]
    [InlineData(2)]
    [InlineData(50)]
    public void Without_noise_a_point_is_repeated_only_to_make_sure_of_that(int count) => Assert.All(Seeds, seed =>
    {
        var seen = new List<Vec>();
        var box = Enumerable.Repeat(Within(0, 6, ParameterType.Whole), count);
        var options =
            new OptimizeOptions { Budget = 500, Seed = seed, Parameters = [.. box], OnEvaluation = one => seen.Add(one.X) };
        Optimize.Minimize(
            x => x.Select((value, i) => Math.Sqrt(2 + i) * Square(value - 4.3)).Sum(), Vec.Repeat(1, count), options);
        Assert.InRange(seen.Count - seen.Distinct().Count(), 1, 4);
    });

    [Fact]
    public void No_point_duels_itself() => Assert.All(Seeds, seed =>
    {
        static double Cost(Vec x) => Square(x[0] - 6) - x[1];
        static double Duel(Vec x, Vec y, Seed _) => x == y ? throw new FormatException() : Cost(x) - Cost(y);
        Parameter[] both = [Within(0, 9, ParameterType.Whole), Parameter.Bool("b")];
        var answer = Optimize.MinimizeByDuels(Duel, [2, 0], new() { Budget = 300, Seed = seed, Parameters = both });
        Assert.Equal((Vec.Of(6, 1), 0), (answer.X, answer.Failed));
    });

    [Fact]
    public void What_a_kind_of_parameter_cannot_have_is_refused_with_the_cure()
    {
        static string Refusal(Parameter parameter, double start) => Assert.Single(parameter.Validate(start).FailToSeq());
        Assert.Contains("no multiple of 0.5", Refusal(new("t") { MultipleOf = 0.5 }, 60.2));
        Assert.Contains("a choice twice", Refusal(Parameter.Choice("c", "a", "a"), 0));
        Assert.Contains("must be above 0", Refusal(new("n") { Type = ParameterType.LogWhole }, 0));
        var constrained =
            new OptimizeOptions { Budget = 9, Parameters = [Five], Constraints = [LinearConstraint.AtMost([1], 2)] };
        Assert.Contains("which is a choice", Assert.Single(constrained.Validate([0]).FailToSeq()));
    }
}
