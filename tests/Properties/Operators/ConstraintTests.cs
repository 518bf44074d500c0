using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Tests;

public class ConstraintTests
{
    private const double Inf = double.PositiveInfinity;

    [Fact]
    public void An_answer_that_is_off_by_a_rounding_can_be_a_start()
    {
        var options = new OptimizeOptions { Budget = 1, Constraints = [LinearConstraint.EqualTo([1, 1], 0)] };
        Assert.True(options.Validate([0, 2.2e-16]).IsSuccess);
    }

    [Theory]
    [InlineData("sum", 0, 1e-6)]
    [InlineData("sum", 0.01, 0.03)]
    [InlineData("face of a simplex", 0, 1e-3)]
    [InlineData("face of a simplex", 0.01, 0.03)]
    [InlineData("order", 0, 1e-3)]
    [InlineData("order", 0.1, 0.1)]
    [InlineData("cap", 0, 0.1)]
    public void The_constrained_optimum_is_found_and_no_point_breaks_a_constraint(string name, double noise, double within)
    {
        static double Miss(Vec x, Vec target) => (x - target).Dot(x - target);
        (Func<Vec, double> F, Vec Start, Vec Best, LinearConstraint Rule, double Min) one = name switch
        {
            "sum" => (
                x => x.Map(v => v * v).Dot([1, 2, 3]),
                Start: [0.3, 0.3, 0.4],
                Best: Vec.Of(6, 3, 2) / 11,
                LinearConstraint.EqualTo([1, 1, 1], 1),
                Min: -Inf),
            "face of a simplex" => (
                x => Miss(x, [0.7, 0.5, -0.1, -0.3]),
                Start: Vec.Repeat(0.25, 4),
                Best: [0.6, 0.4, 0, 0],
                LinearConstraint.EqualTo([1, 1, 1, 1], 1),
                Min: 0),
            "order" => (x => Miss(x, [3, 1]), [1, 4], [2, 2], LinearConstraint.AtMost([1, -1], 0), -Inf),
            _ => (x => -x.Sum(v => Math.Log(v + 1e-9)), [1, 1, 1], [10, 5, 2], LinearConstraint.AtMost([1, 2, 5], 30), 0),
        };
        Assert.All(Enumerable.Range(1, 10), seed =>
        {
            var random = new Random(seed);
            var options = new OptimizeOptions
            {
                Budget = noise > 0 ? 3000 : 500,
                Seed = seed,
                Constraints = [one.Rule],
                Parameters = [.. one.Start.Select((_, i) => new Parameter($"x{i}") { Min = one.Min })],
            };
            var (answer, seen) = Recorded(x => Normal.Sample(random, one.F(x), noise), one.Start, options);
            Runs.AssertNear(one.Best, answer.X, within);
            Assert.All(seen.Append(answer.X), x => AssertFeasible(x, options));
        });
    }

    [Property]
    public void Any_constraints_that_the_start_meets_hold_at_every_point(long key)
    {
        var random = new Seed((ulong)key).ToRandom();
        var d = random.Next(2, 9);
        var start = Vec.Generate(d, _ => random.Next(0, 4));
        LinearConstraint Draw(int _)
        {
            var a = Vec.Generate(d, i => i == 0 ? 1 : random.Next(-2, 3));
            return random.Next(3) switch
            {
                0 => LinearConstraint.EqualTo(a, a.Dot(start)),
                1 => LinearConstraint.AtMost(a, a.Dot(start)),
                _ => LinearConstraint.AtMost(a, a.Dot(start) + 1),
            };
        }

        var options = new OptimizeOptions
        {
            Budget = 100,
            Parameters = [.. start.Select((_, i) => new Parameter($"x{i}") { Min = 0, Max = i % 2 == 0 ? 3 : Inf })],
            Constraints = [.. Enumerable.Range(0, random.Next(1, 5)).Select(Draw)],
        };
        var (answer, seen) = Recorded(x => x.Sum(v => Math.Cos(v)) + (0.1 * random.NextDouble()), start, options);

        // Inequalities may together amount to an equation, which only holds to rounding.
        Assert.All(seen.Append(answer.X), x => AssertFeasible(x, options, 1e-11));
    }

    [Fact]
    public void The_nearest_point_under_many_constraints_is_exact()
    {
        // With rows at right angles, each given 20 times with ever more room, every coordinate of the rotation is clamped alone.
        var rows = Enumerable.Range(0, 8).Select(r => Vec.Generate(8, i => int.PopCount(r & i) % 2 == 0 ? 1 : -1)).ToList();
        var point = Vec.Generate(8, i => (i * i % 5) - 1);
        var options = new OptimizeOptions
        {
            Budget = 1,
            Parameters = [.. point.Select((_, i) => new Parameter($"x{i}") { Scale = 1 })],
            Constraints = [.. rows.SelectMany(row => Enumerable.Range(0, 20).Select(room => LinearConstraint.AtMost(row, room)))],
        };
        var expected = rows.Aggregate(point, (x, row) => x.AddScaled(-Math.Max(0, row.Dot(point)) / 8, row));
        Runs.AssertNear(expected, (Vec)options.NearestFeasible(point), 1e-10);
    }

    [Fact]
    public void What_cannot_be_honoured_is_refused_with_the_cure()
    {
        static string Refusal(ParameterType type, params LinearConstraint[] rules)
        {
            Parameter[] parameters = [new("a") { Min = 0, Type = type }, new("b") { Min = 0 }];
            var options = new OptimizeOptions { Budget = 9, Constraints = rules, Parameters = parameters };
            return Assert.Single(options.Validate([1, 1]).FailToSeq());
        }

        Assert.EndsWith("such as with a=0.5,b=0.5.", Refusal(ParameterType.Real, LinearConstraint.EqualTo([1, 1], 1)));
        Assert.StartsWith("No point meets all", Refusal(ParameterType.Real, LinearConstraint.AtMost([1, 1], -1)));
        Assert.StartsWith(
            "No point meets all",
            Refusal(ParameterType.Real, LinearConstraint.EqualTo([1, -1], 0), LinearConstraint.AtLeast([1, -1], 1)));
        Assert.Contains("'a', which is log-scaled", Refusal(ParameterType.Log, LinearConstraint.AtMost([1, -1], 0)));
        Assert.Contains("one for each of the 2", Refusal(ParameterType.Real, LinearConstraint.AtMost([1], 1)));
    }

    private static (Answer Answer, List<Vec> Seen) Recorded(Func<Vec, double> f, Vec start, OptimizeOptions options)
    {
        var seen = new List<Vec>();
        double Measure(Vec x)
        {
            seen.Add(x);
            return f(x);
        }

        return (Optimize.Minimize(Measure, start, options), seen);
    }

    private static void AssertFeasible(Vec x, OptimizeOptions options, double rounding = 0)
    {
        Assert.All(options.Parameters, (parameter, i) => Assert.InRange(x[i], parameter.Min, parameter.Max));
        Assert.All(options.Constraints, rule =>
        {
            var slack = (rule.Min == rule.Max ? 1e-11 : rounding) * (1 + x.Norm());
            Assert.InRange(rule.Coefficients.Dot(x), rule.Min - slack, rule.Max + slack);
        });
    }
}
