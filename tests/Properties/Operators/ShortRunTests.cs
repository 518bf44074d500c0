using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Tests;

/// <summary>The default tuner on small problems and small budgets. Each case runs on many seeds.</summary>
public class ShortRunTests
{
    [Fact]
    public void A_narrow_valley_is_followed_along_a_bound()
    {
        // On the bound a = 0.6, the value is least at b = (4000 + 0.2) / 10001.
        static double Valley(Vec x) => (10_000 * Square(x[0] + x[1] - 1)) + Square(x[0] - x[1] - 0.4);
        var answers = Many(Valley, [0.2, 0.2], 100, [Within(0, 0.6), Within(0, 1)]);
        Assert.All(answers, answer => Assert.Equal(Valley([0.6, 4000.2 / 10_001]), answer.Value, 1e-6));
    }

    [Fact]
    public void A_start_on_a_summit_finds_a_valley_and_exact_values_are_not_tamed() => Assert.All(
        Many(x => Math.Cos(x[0]) * Math.Cos(x[1]), [0, 0], 100),
        answer => Assert.Equal((-1, 0), (Math.Round(answer.Value, 6), answer.Tamed)));

    [Fact]
    public void A_weak_slope_beside_steep_ones_ends_in_the_right_corner()
    {
        Parameter[] box = [Within(1e-5, 0.7, ParameterType.Log), Within(3e6, 7e13, ParameterType.Log), Within(1e-4, Math.Log(2))];
        var answers = Many(x => Math.Log(x[0]) - Math.Log(x[1]) + x[2], [0.01, 1e9, 0.5], 100, box);
        Assert.All(answers, answer => Assert.Equal(Vec.Of(1e-5, 7e13, 1e-4), answer.X));
    }

    [Fact]
    public void A_parameter_whose_start_belies_its_scale_is_still_found()
    {
        static double Angles(Vec x) => 3 - (x - [20, 300, 100]).Sum(degrees => Math.Cos(degrees * Math.PI / 180));
        Assert.All(Many(Angles, [350, 350, 10], 600, noise: 0.05), answer => Assert.InRange(Angles(answer.X), 0, 0.05));
    }

    [Fact]
    public void An_optimum_against_a_slanting_wall_is_found_from_inside()
    {
        static double Walled(Vec x) => Square(x[0] - 2) + Square(x[1] - 2) + (0 * Math.Sqrt(2 - x[0] - x[1]));

        // The value is 2 there, and one evaluation's noise is 0.1.
        Assert.All(Many(Walled, [0, 0.3], 1000, noise: 0.1), answer => Assert.InRange(Walled(answer.X), 2, 2.1));
    }

    [Fact]
    public void What_matters_is_told_from_what_does_not_and_from_what_is_not_known()
    {
        Assert.All(Many(x => Square(x[0]), [1], 200, noise: 0.1), answer => Assert.True(answer.Mattered(0)));

        // A run may be unable to rule an effect out, but must not claim one.
        var idle = Many(x => Square(x[0] - 1), [3, 7], 150, noise: 0.01);
        Assert.All(idle, answer => Assert.Equal((true, false), (answer.Mattered(0), answer.Mattered(1))));
        Assert.InRange(idle.Count(answer => answer.Effects[1].Verdict == EffectVerdict.Negligible), idle.Count / 2, idle.Count);
        Assert.All(
            Many(x => Square(x[0] - 1), [3, 7], 12, noise: 100),
            answer => Assert.DoesNotContain(EffectVerdict.Negligible, answer.Effects.Select(effect => effect.Verdict)));
    }

    [Fact]
    public void An_effect_is_the_change_from_the_answer_in_the_objectives_own_sign()
    {
        var options = new OptimizeOptions { Budget = 60, Parameters = [Within(0, 10), Within(0, 10)] };
        var effect = Optimize.Maximize(x => -Square(x[0] - 4) - Square(x[1] - 6), [1, 1], options).Effects[0];
        Assert.InRange(effect.At[^1] - effect.At[0], 7, 10);
        Runs.AssertNear(effect.At.Map(x => -Square(x - 4)), effect.Change, 0.01);
    }

    [Fact]
    public void A_deeper_valley_elsewhere_in_the_bounds_is_found()
    {
        static double Wells(Vec x) => -Math.Exp(-Square(x[0] - 2) / 2) - (2 * Math.Exp(-Square(x[0] - 17) / 2));
        Assert.All(Many(Wells, [1.5], 200, [Within(0, 20)]), answer => Assert.Equal(17, answer.X[0], 1e-3));
    }

    // Each term is a task's random length and the cost of haste, and has the least mean of 2 at 1.
    [Fact]
    public void Slight_effects_add_up_and_a_bound_where_the_value_blows_up_is_kept_clear_of()
    {
        static double Mean(Vec x) => x.Sum(length => length + (1 / length));
        var shares = Seeds.Select(seed =>
        {
            var start = Vec.Repeat(8, 6);
            var positive = Enumerable.Repeat(Within(0.01, double.PositiveInfinity), 6);
            var answer = Optimize.Minimize(
                (x, shared) => x.Select((length, i) => (1 / length) - (length * Math.Log(shared.Uniform(i)))).Sum(),
                start,
                new() { Budget = 200, Seed = seed, Parameters = [.. positive] });
            return (Mean(start) - Mean(answer.X)) / (Mean(start) - 12);
        });
        Assert.InRange(shares.Order().ElementAt(5), 0.9, 1);
    }

    [Fact]
    public void A_plateau_is_left() => Assert.All(
        Many(x => Math.Min(1, x.Sum(value => Square(value - 8)) / 4), [1, 2], 150, [Within(0, 10), Within(0, 10)]),
        answer => Runs.AssertNear([8, 8], answer.X, 0.01));

    [Fact]
    public void A_start_that_is_tiny_only_because_zero_was_not_allowed_grows() => Assert.All(
        Many(x => Square(x[0] - 1) + Square(x[1] - 2), [1e-6, 1e-6], 300, noise: 0.1),
        answer => Runs.AssertNear([1, 2], answer.X, 0.1));

    [Theory]
    [InlineData(Goal.Minimize)]
    [InlineData(Goal.Maximize)]
    public async Task Frequent_false_zeros_are_named_and_those_that_flatter_are_dropped(Goal goal)
    {
        var sign = goal == Goal.Minimize ? 1 : -1;
        foreach (var seed in Seeds)
        {
            var random = new Seed(seed).ToRandom();
            double Measure(Vec x) => random.NextDouble() < 0.15 ? 0 : Normal.Sample(random, 100 + (sign * Square(x[0] - 2)), 0.1);
            var answer = await Optimize.Watch(
                goal, (x, _, _) => Task.FromResult(Measure(x)), [1], new() { Budget = 200, Seed = seed });
            Assert.Equal(0, answer.FalseValue);
            Assert.True(goal == Goal.Maximize || Math.Abs(answer.X[0] - 2) < 0.1, $"Seed {seed}: {answer.X}");
        }
    }

    // The mean is least at 2. The median is at 2.31, and the geometric mean near 3.
    [Fact]
    public void Under_skewed_noise_a_surrogate_alone_seeks_the_mean() => Runs.AssertMean(2, Enumerable.Range(1, 30).Select(seed =>
    {
        var random = new Seed(seed).ToRandom();
        var options = new OptimizeOptions { Budget = 300, Seed = seed, Pipeline = Tuner.SurrogatePipeline };
        return Optimize.Minimize(x => (x[0] * Exponential.Sample(random, 1)) + (Square(x[0] - 3) / 2), [4], options).X[0];
    }));

    [Fact]
    public void Noise_that_a_seed_shares_is_cancelled()
    {
        foreach (var seed in Seeds)
        {
            var options = new OptimizeOptions { Budget = 60, Seed = seed };
            var answer = Optimize.Minimize(
                (x, shared) => Square(x[0] - 2) + Square(x[1]) + Noise.Normal(10).Draw(shared), [1, 1], options);
            Runs.AssertNear([2, 0], answer.X, 0.01);
        }
    }

    [Fact]
    public void Earlier_measurements_are_used_even_from_outside_the_bounds()
    {
        static double Bowl(Vec x) => Square(x[0] - 4) + Square(x[0] + x[1] - 7) + Square(x[2] - 5);
        foreach (var seed in Seeds)
        {
            var points = Enumerable.Range(0, 30).Select(k => Vec.Generate(3, i => 6 + (4 * new Seed(seed).For(k).Uniform(i))));
            Parameter[] box = [Within(0, 6), Within(0, 6), Within(0, 6)];
            Evaluation[] given = [.. points.Select(x => new Evaluation(x, Bowl(x)))];
            var options = new OptimizeOptions { Budget = 8, Seed = seed, Parameters = box, Given = given };
            Runs.AssertNear([4, 3, 5], Optimize.Minimize(Bowl, [1, 1, 1], options).X, 0.01);
        }
    }

    [Fact]
    public void A_pipeline_sees_every_evaluation_at_the_point_that_was_evaluated()
    {
        var seen = new List<double>();
        var context = default(SearchContext);
        Optimize.Minimize(x => Square(x[0] - 9), [0], new()
        {
            Budget = 19,
            Parameters = [new("n") { Type = ParameterType.Whole, Scale = 0.6 }],
            OnEvaluation = one => seen.Add(one.X[0]),
            Pipeline = search => Tuner.Pipeline(context = search),
        });

        // A scale of 0.6 makes 2 a large change, and the last evaluation only confirms.
        Assert.Equal(seen[..18].Order(), context!.History.Evaluations.Select(one => 2 * one.X[0]).Order());
    }

    internal static IEnumerable<int> Seeds => Enumerable.Range(1, 10);

    internal static double Square(double value) => value * value;

    internal static Parameter Within(double min, double max, ParameterType type = ParameterType.Real) =>
        new("p") { Min = min, Max = max, Type = type };

    private static List<Answer> Many(
        Func<Vec, double> f, Vec start, int budget, Parameter[]? parameters = null, double noise = 0) =>
    [
        .. Seeds.Select(seed =>
        {
            var random = new Seed(seed).For("noise").ToRandom();
            var options = new OptimizeOptions { Budget = budget, Seed = seed, Parameters = parameters ?? [] };
            return Optimize.Minimize(x => f(x) + Normal.Sample(random, 0, noise), start, options);
        }),
    ];
}
