using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Tests;

/// <summary>The can of least area that holds enough. Its best radius and height are known, and the start is too small.</summary>
public class RequirementTests
{
    private static readonly double LeastArea = 3 * Math.Cbrt(2 * Math.PI * 1000 * 1000);

    private static readonly OptimizeOptions Options = new()
    {
        Budget = 120,
        Parameters = [new("radius") { Min = 1, Max = 20 }, new("height") { Min = 1, Max = 40 }],
        Requirements = [Requirement.AtLeast("volume", 1000)],
    };

    [Fact]
    public void On_a_noisy_limit_the_median_answer_is_within_3_percent_and_hardly_any_breaks_it()
    {
        var answers = Enumerable.Range(1, 20).Select(seed => Solve(Noisy(seed), Options with { Seed = seed })).ToList();
        Assert.InRange(answers.Select(answer => Area(answer.X) / LeastArea).Median(), 0.97, 1.03);
        Assert.InRange(answers.Count(answer => Volume(answer.X) < 1000 - (3 * answer.Requirements[0].StandardError)), 0, 1);
        Assert.All(answers, answer => Assert.Equal((StopReason.Budget, true), (answer.Stop, answer.Requirements[0].IsMet)));
        Assert.Contains("the start does not", answers[0].Verdict);
    }

    [Fact]
    public void What_is_reported_of_an_output_is_the_mean_of_its_last_evaluations_at_the_answer()
    {
        var all = new List<Evaluation>();
        var answer = Solve(Noisy(1), Options with { OnEvaluation = all.Add });
        var fresh = all.TakeLast(18).Where(one => one.X == answer.X).Select(one => one.Outputs[0]);
        Assert.Equal(fresh.Mean(), answer.Requirements[0].Value, 1e-9);
        Assert.Equal((Area(answer.X), 0), (answer.Value, answer.StandardError));
        Assert.Equal("volume >= 1000", answer.Requirements[0].Requirement.Text);
    }

    [Fact]
    public void Without_noise_the_answer_meets_the_limit_exactly()
    {
        var answer = Solve(Volume, Options);
        Assert.InRange(Volume(answer.X), 1000, 1001);
        Assert.Equal(1, Area(answer.X) / LeastArea, 1e-3);
        Assert.Equal(0, answer.Requirements[0].StandardError);
    }

    [Fact]
    public void Without_noise_one_failure_at_the_end_does_not_undo_the_answer()
    {
        var (options, calls) = (Options with { Budget = 60 }, 0);
        var clean = Solve(Volume, options);
        var flaky = Solve(x => ++calls == clean.Evaluations - 1 ? double.NaN : Volume(x), options);
        Assert.Equal((clean.X, clean.Stop, 1), (flaky.X, flaky.Stop, flaky.Failed));
    }

    [Fact]
    public void A_maximum_under_an_upper_limit_mirrors_a_minimum_under_a_lower_one()
    {
        var upper = Options with { Budget = 50, Requirements = [Requirement.AtMost("less", -1000)] };
        var mirrored = Optimize.Run(Goal.Maximize, one => new(-Area(one.X), [-Volume(one.X)]), [3, 5], upper);
        Assert.Equal(Solve(Volume, Options with { Budget = 50 }).X, mirrored.X);
    }

    [Fact]
    public void A_limit_that_nothing_meets_ends_as_infeasible_at_the_nearest_point()
    {
        var answer = Solve(Noisy(1), Options with { Requirements = [Requirement.AtLeast("volume", 70_000)] });
        Assert.Equal((StopReason.Infeasible, false), (answer.Stop, answer.Requirements[0].IsMet));
        Assert.Equal(1, Volume(answer.X) / Volume([20, 40]), 0.05);
        Assert.Contains("'volume >= 70000'", answer.Message);
    }

    // No smooth model of such an output is ever clearly within its limit.
    [Fact]
    public void An_output_that_only_passes_or_fails_is_met_and_still_optimised_against()
    {
        var passing = Options with { Requirements = [Requirement.AtLeast("passed", 1)] };
        static double Passed(Vec x) => Volume(x) >= 1000 ? 1 : 0;
        var answers = Enumerable.Range(1, 5).Select(seed => Solve(Passed, passing with { Seed = seed })).ToList();
        Assert.All(answers, answer => Assert.True(Volume(answer.X) >= 1000));
        Assert.InRange(answers.Select(answer => Area(answer.X) / LeastArea).Median(), 1, 1.1);
    }

    // Most values are 0, and a model of their logarithms would take the rate for next to nothing.
    [Fact]
    public void A_rate_of_failures_that_are_counted_one_at_a_time_is_held_to_its_limit()
    {
        var options = Options with { Budget = 1000, Requirements = [Requirement.AtMost("failed", 0.2)] };
        static double Rate(Vec x) => 1 / (1 + (Volume(x) / 250));
        foreach (var seed in Enumerable.Range(1, 3))
        {
            var random = new Seed(seed).ToRandom();
            var answer = Solve(x => Bernoulli.Sample(random, Rate(x)), options with { Seed = seed });
            Assert.Equal(StopReason.Budget, answer.Stop);
            Assert.InRange(Rate(answer.X), 0.05, 0.2 + (3 * answer.Requirements[0].StandardError));
        }
    }

    [Fact]
    public void An_answer_that_fresh_evaluations_show_beyond_its_limit_is_moved_within_it()
    {
        // The search sees every volume a tenth too large.
        var calls = 0;
        var noisy = Noisy(1);
        var answer = Solve(x => noisy(x) * (++calls <= 255 ? 1.1 : 1), Options with { Budget = 300 });
        Assert.Equal(StopReason.Budget, answer.Stop);
        Assert.InRange(Volume(answer.X), 1000 - (3 * answer.Requirements[0].StandardError), 1200);
    }

    // Each label allows another rate: at most 2, 1 and 2/3. The last is best, at 3/2 − 2.
    [Fact]
    public void A_label_is_judged_at_its_own_limit()
    {
        var options = new OptimizeOptions
        {
            Budget = 60,
            Parameters = [new("rate") { Type = ParameterType.Log }, Parameter.Choice("kind", "a", "b", "c")],
            Requirements = [Requirement.AtMost("load", 2)],
        };
        static Observation Measure(Question one) => new((1 / one.X[0]) - one.X[1], [one.X[0] * (one.X[1] + 1)]);
        double Best(int seed) => Optimize.Run(Goal.Minimize, Measure, [1, 0], options with { Seed = seed }).Value;
        Assert.Equal(-0.5, Enumerable.Range(1, 5).Select(Best).Median(), 0.01);
    }

    [Fact]
    public void In_many_dimensions_multipliers_find_the_limit()
    {
        // The least sum within a ball of squared radius 50 has every coordinate at −1.
        var answers = Enumerable.Range(1, 7).Select(seed => new Seed(seed).ToRandom()).Select(random => Optimize.Run(
            Goal.Minimize,
            one => new(100 + one.X.Sum(), [Normal.Sample(random, one.X.Dot(one.X), 0.5)]),
            Vec.Repeat(0, 50),
            new() { Budget = 10_000, Requirements = [Requirement.AtMost("norm", 50)] })).ToList();
        Assert.Equal(1, answers.Select(answer => (100 + answer.X.Sum()) / 50).Median(), 0.03);
        Assert.All(answers, answer => Assert.True(answer.X.Dot(answer.X) < 50 + (3 * answer.Requirements[0].StandardError)));
    }

    // In one dimension the probes close in faster than the multiplier settles, so none would land within the limit by chance.
    [Fact]
    public void Without_noise_multipliers_that_near_a_limit_from_outside_end_within_it()
    {
        var options = new OptimizeOptions { Budget = 1000, Pipeline = Tuner.Pipeline };
        options = options with { Requirements = [Requirement.AtLeast("x", 1)] };
        foreach (var start in Enumerable.Range(0, 20).Select(k => -2 + (0.23 * k)))
        {
            var answer = Optimize.Run(Goal.Minimize, one => new(Math.Pow(one.X[0] - 2, 2), [one.X[0] - 2]), [2 + start], options);
            Assert.InRange(answer.Value, 1, 1.01);
        }
    }

    [Fact]
    public void An_objective_that_gives_no_outputs_is_told_so()
    {
        var refusal = Assert.Throws<ArgumentException>(() => Optimize.Minimize(Area, [3, 5], Options));
        Assert.Contains("Optimize.Run", refusal.Message);
        var answer = Optimize.Run(Goal.Minimize, one => new(Area(one.X)), [3, 5], Options);
        Assert.Equal(StopReason.KeepsFailing, answer.Stop);
        Assert.Contains("0 outputs for 1 requirements", answer.Message);
    }

    [Fact]
    public void No_budget_is_overspent_or_too_small_to_end()
    {
        foreach (var budget in Enumerable.Range(1, 24))
        {
            var answer = Solve(Noisy(budget), Options with { Budget = budget });
            Assert.InRange(answer.Evaluations, 1, budget);
            Assert.True(double.IsFinite(answer.Requirements[0].Value));
            Assert.Equal(answer.Requirements[0].IsMet, answer.Stop != StopReason.Infeasible);
        }
    }

    private static double Area(Vec x) => 2 * Math.PI * x[0] * (x[0] + x[1]);

    private static double Volume(Vec x) => Math.PI * x[0] * x[0] * x[1];

    private static Func<Vec, double> Noisy(int seed)
    {
        var random = new Seed(seed).For("volume").ToRandom();
        return x => Volume(x) * Normal.Sample(random, 1, 0.05);
    }

    private static Answer Solve(Func<Vec, double> output, OptimizeOptions options) =>
        Optimize.Run(Goal.Minimize, one => new(Area(one.X), [output(one.X)]), [3, 5], options);
}
