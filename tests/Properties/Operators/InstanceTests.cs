using System.Globalization;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Tests;

/// <summary>Tuning the mean over instances, each of which is named by its number.</summary>
public class InstanceTests
{
    private static readonly Vec Start = [-0.8, 0.8];

    [Fact]
    public void Instances_are_visited_evenly_and_points_that_share_a_seed_share_an_instance()
    {
        var all = new List<Evaluation>();
        var answer = Solve((x, i) => Size(i) * Bowl(x, 0.3), Options(20, budget: 200) with { OnEvaluation = all.Add });

        // A seed serves at most the first probe's points, and the confirmation makes three passes.
        var visits = all.CountBy(one => one.Instance!).Select(one => one.Value).ToList();
        Assert.Equal(20, visits.Count);
        Assert.InRange(visits.Max() - visits.Min(), 0, all.CountBy(one => one.Seed!.Value).Max(one => one.Value));
        Assert.All(all.Take(140).GroupBy(one => one.Seed), same => Assert.Single(same.DistinctBy(one => one.Instance)));
        Assert.Equal((20, 0), (answer.InstancesCovered, answer.Tamed));
    }

    [Theory]
    [InlineData(2)]
    [InlineData(20)]
    public void Without_noise_the_value_and_the_improvement_are_the_exact_means(int count)
    {
        double Mean(Vec x) => Enumerable.Range(0, count).Average(i => Size(i) * Bowl(x, 0.3));
        var answer = Solve((x, i) => Size(i) * Bowl(x, 0.3), Options(count, budget: 180));
        Assert.Equal(1, answer.Value / Mean(answer.X), 1e-12);
        Assert.Equal(1, answer.Improvement.Value / (Mean(Start) - Mean(answer.X)), 1e-12);
        Assert.Equal((0, true), (answer.StandardError, answer.Improvement.IsSignificant));
        Assert.InRange(Bowl(answer.X, 0.3), 1, 1.05);
    }

    // Without noise a model is sure of whatever it is given, so an instance's level that is fitted a little wrong could lead it.
    [Fact]
    public void Without_noise_instances_of_very_different_sizes_lead_to_the_best_point_of_their_mean()
    {
        static double Centre(int i) => 0.2 + (0.1 * (i % 3));
        var best = Enumerable.Range(0, 20).Sum(i => Size(i) * Centre(i)) / Enumerable.Range(0, 20).Sum(Size);
        foreach (var seed in Enumerable.Range(1, 3))
        {
            var answer = Solve((x, i) => Size(i) * Bowl(x, Centre(i)), Options(20, budget: 250) with { Seed = seed });
            Runs.AssertNear([best, best], answer.X, 0.03);
        }
    }

    // Nine instances are best at 0.4, and one that is 21 times as large at −0.4. Their mean is best at −0.16.
    [Fact]
    public void One_hard_instance_counts_for_all_that_it_weighs()
    {
        var ends = Enumerable.Range(1, 7).Select(seed =>
        {
            var random = new Seed(seed).ToRandom();
            double Value(Vec x, int i) => (i == 0 ? 21 * Bowl(x, -0.4) : Bowl(x, 0.4)) * Normal.Sample(random, 1, 0.1);
            return Solve(Value, Options(10, budget: 200) with { Seed = seed }).X.Average();
        });
        Assert.Equal(-0.16, ends.Median(), 0.1);
    }

    // The pipeline only measures, so that many runs are quick. At a rate of 3%, more than 19 in 300 has a chance of 1 in 1,000.
    [Theory]
    [InlineData(20, 180)]
    [InlineData(300, 200)]
    public void Over_skewed_instances_the_value_seldom_misses_the_mean_by_three_errors(int count, int budget)
    {
        static IObservable<Iterate> Stay(SearchContext search) => search.Loop(iterates =>
            iterates.Select(at => Probe.Of(at, [at.X])).Measure(search).Select(measured => measured.At.Next(measured.At.X)));
        var missed = Enumerable.Range(1, 300).Count(seed =>
        {
            var random = new Seed(seed).ToRandom();
            var sizes = Vec.Generate(count, _ => LogNormal.Sample(random, 0, 1.5));
            var options = Options(count, budget) with { Seed = seed, Pipeline = Stay };
            var answer = Solve((_, i) => sizes[i] * Exponential.Sample(random, 1), options);
            return !(Math.Abs(answer.Value - sizes.Average()) < 3 * answer.StandardError);
        });
        Assert.InRange(missed, 0, 19);
    }

    [Fact]
    public void The_value_says_how_many_instances_it_covers()
    {
        Assert.Equal(15, Solve((x, _) => Bowl(x, 0.3), Options(500, budget: 100)).InstancesCovered);
        Assert.Equal(9, Solve((x, i) => i == 3 ? double.NaN : Bowl(x, 0.3), Options(10, budget: 100)).InstancesCovered);
    }

    // Below y = 0.2 the mean of the other nine would look better than any true one.
    [Fact]
    public void A_point_gains_nothing_by_failing_on_a_hard_instance()
    {
        static double Value(Vec x, int i) => i != 3 ? Bowl(x, -0.4) : x[1] < 0.2 ? double.NaN : 100 + Bowl(x, -0.4);
        foreach (var seed in Enumerable.Range(1, 4))
        {
            var answer = Solve(Value, Options(10, budget: 200) with { Seed = seed, Target = 5 });
            Assert.Equal((10, true), (answer.InstancesCovered, answer.X[1] >= 0.2));
            Assert.NotEqual(StopReason.Target, answer.Stop);
        }
    }

    [Fact]
    public void A_point_that_repeats_its_value_on_instances_that_are_alike_is_still_measured_on_all()
    {
        var answer = Solve((x, i) => Bowl(x, 0.3) + (i == 3 ? 100 : 0), Options(10, budget: 100));
        Assert.Equal(Bowl(answer.X, 0.3) + 10, answer.Value, 1e-9);
    }

    [Fact]
    public void Instances_that_always_hit_a_cap_do_not_hide_the_noise_of_the_others()
    {
        var random = new Seed(1).ToRandom();
        var answer = Solve((x, i) => i < 8 ? 100 : Bowl(x, 0.3) * Normal.Sample(random, 1, 0.3), Options(20, budget: 90));
        Assert.InRange(answer.Value - 40 - (0.6 * Bowl(answer.X, 0.3)), -3 * answer.StandardError, 3 * answer.StandardError);
    }

    [Fact]
    public void An_output_far_beyond_its_limit_on_every_instance_is_not_excused_by_its_skew()
    {
        var options = Options(200, budget: 80) with { Parameters = [], Requirements = [Requirement.AtMost("time", 1)] };
        double Time(Question one) => 100 * Math.Exp(4 * Normal.InvCDF(0, 0.5, (Number(one) + 0.5) / 200));
        var answer = Optimize.Run(Goal.Minimize, one => new(Bowl(one.X, 0.3), [Time(one)]), Start, options);
        Assert.Equal((StopReason.Infeasible, false), (answer.Stop, answer.Requirements[0].IsMet));
    }

    [Fact]
    public void A_requirement_holds_for_the_mean_over_instances()
    {
        // The offsets have a mean of 0, so the limit is x ≥ 0.6.
        var options = Options(5, budget: 150) with { Requirements = [Requirement.AtLeast("x", 0.6)] };
        var answer = Optimize.Run(
            Goal.Minimize, one => new(Size(Number(one)) * Bowl(one.X, 0.3), [one.X[0] + Number(one) - 2]), Start, options);
        Assert.Equal(answer.X[0], answer.Requirements[0].Value, 1e-9);
        Assert.InRange(answer.X[0], 0.6, 0.63);
    }

    [Fact]
    public async Task Duels_go_through_the_instances_and_are_confirmed()
    {
        static Task<Observation> Duel(Question one, CancellationToken _) =>
            Task.FromResult(new Observation((1 + Number(one)) * (Bowl(one.X, 0.3) - Bowl(one.Against, 0.3))));
        var answer = await Optimize.WatchRunByDuels(Goal.Minimize, Duel, Start, Options(5, budget: 300));
        Assert.Equal((5, true), (answer.InstancesCovered, answer.Improvement.IsSignificant));
    }

    [Fact]
    public void An_instance_that_comes_twice_is_refused()
    {
        var refusal = Assert.Throws<ArgumentException>(() => Solve((_, _) => 0, Options(0, 10) with { Instances = ["1", "1"] }));
        Assert.Contains("'1' comes twice", refusal.Message);
    }

    private static double Size(int instance) => Math.Pow(1.5, instance);

    private static double Bowl(Vec x, double centre) => 1 + (3 * x.Sum(value => Math.Pow(value - centre, 2)));

    private static int Number(Question question) => int.Parse(question.Instance!, CultureInfo.InvariantCulture);

    private static OptimizeOptions Options(int instances, int budget) => new()
    {
        Budget = budget,
        Instances = [.. Enumerable.Range(0, instances).Select(i => i.ToString(CultureInfo.InvariantCulture))],
        Parameters = [new("x") { Min = -1, Max = 1 }, new("y") { Min = -1, Max = 1 }],
    };

    private static Answer Solve(Func<Vec, int, double> value, OptimizeOptions options) =>
        Optimize.Run(Goal.Minimize, one => new(value(one.X, Number(one))), Start, options);
}
