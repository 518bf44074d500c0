using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Tests;

/// <summary>The default tuner under faint signals, dirty noise, bounds and walls. Each case runs on many seeds.</summary>
public class FieldTests
{
    private const double Inf = double.PositiveInfinity;

    [Theory]
    [InlineData("well")]
    [InlineData("near a corner")]
    [InlineData("from a corner")]
    public void A_faint_optimum_is_found_and_its_error_bar_covers_it(string name)
    {
        (Func<Vec, double> F, double Sd, Vec Start, double Min, double Max, Vec Best) one = name switch
        {
            "well" => (x => -Math.Exp(-Square(x - [2, 1])), 0.2, [1.3, 1.5], -Inf, Inf, [2, 1]),
            "near a corner" => (x => Square(x - [0.9, 0.85]), 0.02, [0.7, 0.7], 0, 1, [0.9, 0.85]),
            _ => (x => Square(x - [1, 2]), 1.5, [0, 0], 0, 10, [1, 2]),
        };
        Parameter[] parameters = [new("x") { Min = one.Min, Max = one.Max }, new("y") { Min = one.Min, Max = one.Max }];
        var options = new OptimizeOptions { Budget = 2000, Parameters = parameters };
        var answers = Many((x, random) => Normal.Sample(random, one.F(x), one.Sd), one.Start, options);

        // Nine tenths of the gain, every time.
        double Gap(Vec x) => one.F(x) - one.F(one.Best);
        Assert.All(answers, answer => Assert.InRange(Gap(answer.X) / Gap(one.Start), 0, 0.1));
        Runs.AssertMean(1, answers.Select(answer => Math.Pow((answer.Value - one.F(answer.X)) / answer.StandardError, 2)));
        Runs.AssertMean(0, answers.Select(answer => answer.Improvement.Value - (one.F(one.Start) - one.F(answer.X))));
        Assert.All(answers, answer => Assert.True(answer.Improvement.IsSignificant));
    }

    [Theory]
    [InlineData(1e6, 1)]
    [InlineData(0, 0)]
    [InlineData(0, 3)]
    public void Rare_wild_values_do_not_steer_the_search_and_are_counted(double added, double factor)
    {
        double Measure(Vec x, Random random)
        {
            var value = Normal.Sample(random, 100 + Square(x - [2, 4]), 0.1);
            return random.NextDouble() < 0.03 ? added + (factor * value) : value;
        }

        Assert.All(Many(Measure, [3, 3], new() { Budget = 1000 }), answer =>
        {
            Runs.AssertNear([2, 4], answer.X, 0.1);
            Assert.InRange(answer.Tamed, 30 - (5 * Math.Sqrt(30)), 1000 / 10);
        });
    }

    [Fact]
    public void The_centre_of_a_round_bowl_is_not_taken_for_a_penalty()
    {
        var options = new OptimizeOptions { Budget = 1000, Pipeline = Tuner.Pipeline };
        var answers = Many((x, random) => Normal.Sample(random, Square(x - [2, 4]), 0.1), [3, 3], options);
        Assert.All(answers, answer => Assert.InRange(answer.Tamed, 0, 10));
    }

    [Fact]
    public void Without_taming_a_rare_disaster_counts()
    {
        // The disaster's mean cost is 4x², which moves the optimum from 1 to 0.2.
        static double Risky(Vec x, Random random)
        {
            var disaster = random.NextDouble() < 0.02 ? 200 * x[0] * x[0] : 0;
            return Square(x - [1]) + disaster + Normal.Sample(random, 0, 0.01);
        }

        var untamed = Many(Risky, [0.5], new() { Budget = 4000, TameOutliers = false }, seeded: true);
        Assert.All(untamed, answer => Assert.Equal(0, answer.Tamed));
        Assert.InRange(untamed.Average(answer => answer.X[0]), 0, 0.5);
        Assert.InRange(Many(Risky, [0.5], new() { Budget = 4000 }, seeded: true).Average(answer => answer.X[0]), 0.7, 1.1);
    }

    // The mean is least at 2, and the median at 3 − ln 2 = 2.31. Taming cuts off the far tail, which is worth about 0.02.
    [Fact]
    public void Skewed_noise_leads_to_the_optimum_of_the_mean()
    {
        static double Measure(Vec x, Random random) => (x[0] * Exponential.Sample(random, 1)) + (Square(x - [3]) / 2);
        Runs.AssertMean(2, Many(Measure, [4], new() { Budget = 2000 }).Select(answer => answer.X[0]));
    }

    [Theory]
    [InlineData(double.NaN)]
    [InlineData(1e6)]
    public void An_optimum_against_a_wall_is_approached_from_inside(double beyond) => Assert.All(
        Many((x, random) => x[0] > 2 ? beyond : Normal.Sample(random, Square(x - [3, 1]), 0.02), [1, 2], new() { Budget = 1000 }),
        answer => Assert.True(answer.X[0] <= 2 && Square(answer.X - [3, 1]) - 1 < 0.2 * 4, $"{answer.X}"));

    [Fact]
    public void A_parameter_that_does_not_matter_stays_near_its_start_and_is_reported()
    {
        var answers = Many((x, random) => Normal.Sample(random, Square(x[..1] - [1]), 0.1), [5, 7], new() { Budget = 2000 });
        Assert.All(answers, answer => Assert.True(answer.Mattered(0)));

        // A few runs in a hundred see an effect by chance.
        var misled = answers.Count(answer => answer.Mattered(1) || Math.Abs(answer.X[1] - 7) > 0.3 * 7);
        Assert.InRange(misled, 0, answers.Count / 10);
    }

    [Fact]
    public void An_answer_that_measures_worse_than_the_start_is_not_returned()
    {
        static IObservable<Iterate> Uphill(SearchContext search) => search.Loop(iterates =>
            iterates.Perturb(Perturbation.Bernoulli(search.Seed)).ProbeBothSides(0.1).Measure(search).Estimate().Ascend(0.01));
        var options = new OptimizeOptions { Budget = 200, Pipeline = Uphill };
        Assert.All(Many((x, random) => Normal.Sample(random, Square(x), 0.1), [1, 1], options), answer =>
        {
            Assert.Equal((Vec.Of(1, 1), new Improvement(0, 0)), (answer.X, answer.Improvement));
            Assert.Contains("worse than the start", answer.Verdict);
        });
    }

    [Fact]
    public void Confirming_takes_a_tenth_at_most_and_next_to_nothing_without_noise()
    {
        long Confirming(double sd)
        {
            var calls = 0;
            Task<double> Measure(Vec x) => Task.FromResult(Math.Cosh(x.Norm()) + Noise.Normal(sd).Draw(calls++));
            var answers = Optimize.Watch(Goal.Minimize, (x, _, _) => Measure(x), [1, 2, 3], new() { Budget = 200 }).All();
            return answers[^1].Evaluations - answers[^2].Evaluations;
        }

        Assert.InRange(Confirming(0.1), 10, 20);
        Assert.InRange(Confirming(0), 0, 3);
    }

    [Fact]
    public void A_pipeline_of_ones_own_keeps_to_the_budget_and_the_bounds()
    {
        var seen = new List<Vec>();
        double Measure(Vec x)
        {
            var noise = Noise.Normal(0.01).Draw(seen.Count);
            seen.Add(x);
            return Square(x - [9, 2]) + noise;
        }

        static IObservable<Iterate> Own(SearchContext search) => search
            .Loop(iterates => iterates
                .Perturb(Perturbation.Orthogonal(search.Seed), 2)
                .ProbeBothSides(0.1)
                .KeepInside(search.Bounds)
                .Measure(search)
                .TameOutliers(search)
                .Estimate()
                .SkipFailures()
                .Descend(0.1)
                .Project(search.Bounds.Nearest))
            .AverageTail(search.Bounds);
        Parameter[] parameters = [new("a") { Min = 0, Max = 3 }, new("b")];
        var answer = Optimize.Minimize(Measure, [1, 1], new() { Budget = 999, Parameters = parameters, Pipeline = Own });
        Assert.Equal((999, 3), (seen.Count, seen.Max(x => x[0])));
        Runs.AssertNear([3, 2], answer.X, 0.05);
    }

    [Fact]
    public void The_stages_tune_agents_on_bad_links_with_no_gains()
    {
        var loss = Oracle.From(x => 1e3 * (Math.Pow(x[0] - 1, 2) + Math.Pow(x[0] + x[1], 2)));
        var agent = new Agent([0.0], node => node.Views
            .Perturb(Perturbation.Orthogonal(node.Seed), 2)
            .ProbeAdaptively(probes => probes
                .Measure(loss.WithNoise(Noise.Normal(1), node.Seed))
                .TameOutliers()
                .FitModel()
                .LearnCurvature()
                .StepWithinTrust()
                .TuneRadius())
            .Only(node.Block));
        Assert.All(Enumerable.Range(1, 5), seed =>
        {
            var network = new Network([agent, agent]) { Channel = Channel.Erasure(0.5), Seed = seed };
            Runs.AssertNear([1, -1], network.Simulate(1000).Wait().X, 0.01);
        });
    }

    private static double Square(Vec x) => x.Dot(x);

    private static List<Answer> Many(Func<Vec, Random, double> measure, Vec start, OptimizeOptions options, bool seeded = false)
    {
        Answer One(int seed)
        {
            var own = new Seed((ulong)seed).For("noise").ToRandom();
            double Measure(Vec x, Seed shared) => measure(x, seeded ? shared.ToRandom() : own);
            return Optimize.Minimize(Measure, start, options with { Seed = seed });
        }

        return [.. Enumerable.Range(1, 30).Select(One)];
    }
}
