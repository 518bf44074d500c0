using MathNet.Numerics.Distributions;
using static Spsa.Rx.LinearConstraint;

namespace Spsa.Rx.Tests;

public class WholeConstraintTests
{
    private static readonly Dictionary<string, Problem> Problems = new()
    {
        ["counts"] = new(Counts(3, 14), [EqualTo([1, 1, 1], 14)], [5, 5, 4], Bowl([9.2, 0.1, 6.3], [2, 4, 6])),
        ["coins"] = new(Counts(3, 15), [EqualTo([2, 3, 5], 31)], [1, 3, 4], Bowl([8.2, 4.1, 1.3], [1, 2, 3])),
        ["budget"] = new(Counts(2, 20), [AtMost([12.5, 7], 100)], [1, 1], x => -x.Map(Math.Sqrt).Dot([30, 20])),
        ["several"] = new(
            Counts(4, 10),
            [EqualTo([1, 1, 1, 1], 16), AtMost([1, -1, 0, 0], 0), AtMost([0, 0, 3, 2], 17)],
            [4, 8, 2, 2],
            Bowl([7, 3.4, 6, 4], [1, 2, 1, 3])),
        ["ratios"] = new(
            [.. Counts(2, 64).Select(one => one with { Min = 1, Type = ParameterType.LogWhole })],
            [AtMost([1, 1], 40)],
            [15, 15],
            x => Bowl([Math.Log(4), Math.Log(80)], [60, 60])(x.Map(Math.Log))),
        ["tenths"] = new(
            [.. Counts(3, 1).Select(one => one with { Type = ParameterType.Real, MultipleOf = 0.1 })],
            [EqualTo([1, 1, 1], 1), AtMost([0, 1, 1], 0.3)],
            [1, 0, 0],
            Bowl([0.5, 0.1, 0.25], [100, 200, 300])),
    };

    public static TheoryData<string> Names => [.. Problems.Keys];

    [Theory]
    [MemberData(nameof(Names))]
    public void The_best_whole_point_is_found_with_and_without_noise(string name)
    {
        var problem = Problems[name];
        var best = Feasible(problem.Options).MinBy(problem.Value);
        var random = new Random(1);
        Assert.All([0, 0.2], noise =>
        {
            double Measure(Vec x) => Normal.Sample(random, problem.Value(Checked(x, problem.Options)), noise);
            Assert.Equal(best, Optimize.Minimize(Measure, problem.Start, problem.Options with { Budget = 100 }).X);
        });
    }

    [Theory]
    [MemberData(nameof(Names))]
    public void Duels_are_between_two_whole_points_and_gain_most_of_what_can_be(string name)
    {
        var problem = Problems[name];
        var options = problem.Options with { Budget = 600 };
        double Duel(Vec x, Vec y, Seed seed)
        {
            Assert.NotEqual(x, y);
            return problem.Value(Checked(x, options)) - problem.Value(Checked(y, options)) + seed.Uniform(0) - 0.5;
        }

        var answer = Checked(Optimize.MinimizeByDuels(Duel, problem.Start, options).X, options);
        var least = Feasible(options).Min(problem.Value);
        Assert.InRange(problem.Value(answer) - least, 0, (problem.Value(problem.Start) - least) / 4);
    }

    [Fact]
    public void Reals_make_up_for_whole_numbers()
    {
        var options = new OptimizeOptions
        {
            Budget = 80,
            Parameters = [.. Counts(2, 10), new("r") { Min = 0, Max = 3 }],
            Constraints = [EqualTo([1, 2, 1], 12.5)],
        };
        var bowl = Bowl([7.2, 2.1, 1.2], [1, 2, 3]);
        Runs.AssertNear([7, 2, 1.5], Optimize.Minimize(x => bowl(Checked(x, options)), [2, 5, 0.5], options).X, 1e-12);
    }

    [Fact]
    public void Many_counts_keep_their_sum_while_they_are_tuned()
    {
        var start = Vec.Repeat(10, 60);
        var ones = Vec.Repeat(1, 60);
        var options = new OptimizeOptions { Budget = 2000, Parameters = Counts(60, 30), Constraints = [EqualTo(ones, 600)] };
        var bowl = Bowl(Vec.Generate(60, i => 7 + (i % 2 * 6)), ones);
        var answer = Optimize.Minimize(x => bowl(Checked(x, options)), start, options);
        Assert.InRange(bowl(Checked(answer.X, options)), 0, bowl(start) / 10);
    }

    [Property]
    public void A_whole_point_is_found_exactly_if_there_is_one(long key)
    {
        var random = new Seed((ulong)key).ToRandom();
        var options = Drawn(random, Vec.Generate(random.Next(2, 5), _ => random.Next(13) / 2.0));
        var nearest = options.NearestFeasible(Vec.Repeat(3, options.Parameters.Count));
        Assert.Equal(Feasible(options).Any(), nearest.IsSome);
        nearest.IfSome(x => Assert.True(options.Validate(Checked(x, options)).IsSuccess));
    }

    [Property(MaxTest = 12)]
    public void Any_constraints_that_the_start_meets_hold_at_every_point(long key, bool streams, bool mixed)
    {
        var random = new Seed((ulong)key).ToRandom();
        var start = Vec.Generate(random.Next(2, 7), _ => random.Next(7));
        var drawn = Drawn(random, start);
        var options = drawn with
        {
            Pipeline = streams ? Tuner.Pipeline : Tuner.Auto,
            Parameters = [.. drawn.Parameters.Select((one, i) => mixed && i == 0 ? one with { Type = ParameterType.Real } : one)],
        };
        var answer = Optimize.Minimize(x => Checked(x, options).Sum(Math.Cos) + (0.1 * random.NextDouble()), start, options);
        Checked(answer.X, options);
    }

    [Theory]
    [InlineData(17, 31, 101, 10_000)]
    [InlineData(1009, 997, 0.125, 123_456.5)]
    [InlineData(1, 1, 1, 3_000_000_000_001)]
    public void Large_numbers_meet_an_equation_to_the_last_digit(double a, double b, double c, double total)
    {
        var options = new OptimizeOptions { Budget = 1, Parameters = Counts(3, 1e13), Constraints = [EqualTo([a, b, c], total)] };
        var start = Vec.Repeat(Math.Floor(total / (a + b + c)), 3);
        Assert.True(options.Validate(start).IsFail);
        Assert.Equal(total, Checked((Vec)options.NearestFeasible(start), options).Dot([a, b, c]));
    }

    [Fact]
    public void A_start_that_breaks_a_constraint_is_refused_with_a_whole_one_or_the_lack_of_it()
    {
        static string Refusal(params LinearConstraint[] rules)
        {
            var options = new OptimizeOptions { Budget = 9, Constraints = rules, Parameters = Counts(3, 1e9) };
            return Assert.Single(options.Validate([1, 1, 1]).FailToSeq());
        }

        Assert.EndsWith("such as with x0=2,x1=3.", Refusal(EqualTo([5, 7, 0], 31)));
        Assert.StartsWith("No point meets all", Refusal(AtMost([1, 1, 1], -1)));
        Assert.StartsWith("No point of whole numbers", Refusal(EqualTo([2, 4, -6], 7)));
        Assert.StartsWith("No point of whole numbers", Refusal(EqualTo([1, -2, 0], 0), EqualTo([1, 0, -2], 1)));
    }

    private static Parameter[] Counts(int count, double most) =>
        [.. Enumerable.Range(0, count).Select(i => new Parameter($"x{i}") { Min = 0, Max = most, Type = ParameterType.Whole })];

    private static Func<Vec, double> Bowl(Vec centre, Vec weights) => x => (x - centre).Map(v => v * v).Dot(weights);

    // Constraints that this point meets.
    private static OptimizeOptions Drawn(Random random, Vec point)
    {
        LinearConstraint Draw(int _)
        {
            var a = Vec.Generate(point.Length, i => i == 0 ? random.Next(1, 4) : random.Next(-6, 7) / 2.0);
            return random.Next(2) == 0 ? EqualTo(a, a.Dot(point)) : AtMost(a, a.Dot(point) + random.Next(2));
        }

        LinearConstraint[] rules = [.. Enumerable.Range(0, random.Next(1, 4)).Select(Draw)];
        return new() { Budget = 40, Parameters = Counts(point.Length, 6), Constraints = rules };
    }

    private static IEnumerable<Vec> Feasible(OptimizeOptions options)
    {
        static IEnumerable<double> Values(Parameter one) => Enumerable
            .Range(0, 1 + (int)Math.Round(one.Max / (one.MultipleOf ?? 1)))
            .Select(k => one.Nearest(k * (one.MultipleOf ?? 1)));
        IEnumerable<Vec> points = [Vec.Of()];
        return options.Parameters
            .Aggregate(points, (heads, one) => heads.SelectMany(head => Values(one).Select(value => Vec.Concat(head, [value]))))
            .Where(x => Meets(x, options));
    }

    // In decimals, which add tenths exactly. Only a real parameter leaves a rounding.
    private static bool Meets(Vec x, OptimizeOptions options) => options.Constraints.All(rule =>
    {
        var sum = (double)rule.Coefficients.Zip(x, (a, value) => (decimal)a * (decimal)value).Sum();
        var rounding = options.Parameters.All(one => one.IsWhole || one.MultipleOf is not null) ? 0 : 1e-11;
        return sum >= rule.Min - rounding && sum <= rule.Max + rounding;
    });

    private static Vec Checked(Vec x, OptimizeOptions options)
    {
        Assert.Equal(Vec.Generate(x.Length, i => options.Parameters[i].Nearest(x[i])), x);
        Assert.True(Meets(x, options), $"{x} breaks a constraint.");
        return x;
    }

    private sealed record Problem(Parameter[] Parameters, LinearConstraint[] Rules, Vec Start, Func<Vec, double> Value)
    {
        public OptimizeOptions Options => new() { Budget = 1, Parameters = Parameters, Constraints = Rules };
    }
}
