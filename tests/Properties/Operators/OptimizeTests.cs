namespace Spsa.Rx.Tests;

public class OptimizeTests
{
    /// <summary>A noisy bowl about (1, 2, 3, …), whose noise depends only on the point and the seed.</summary>
    internal static double Bowl(Vec x, Seed seed)
    {
        var bowl = x.Select((v, i) => (1 + i) * Math.Pow(v - i - 1, 2)).Sum();
        var noise = Noise.Normal(0.1).Draw(seed.For(BitConverter.DoubleToInt64Bits(x[0])));
        return bowl + noise;
    }

    [Theory]
    [InlineData(0.5, 0, 1, 1, ParameterType.Real)]
    [InlineData(0, 0, 5, 3, ParameterType.Real)]
    [InlineData(5, 4, 5, 4, ParameterType.Real)]
    [InlineData(4, 4, double.PositiveInfinity, 4, ParameterType.Real)]
    [InlineData(2, 2, 2, 2, ParameterType.Real)]
    [InlineData(0.001, 0.001, 2, 2, ParameterType.Log)]
    [InlineData(0, 0, 1, 1, ParameterType.Whole)]
    public void No_probe_leaves_the_bounds_and_the_best_point_inside_is_found(
        double start, double min, double max, double best, ParameterType type) =>
        Assert.All([0, 0.01], sd =>
        {
            var seen = new List<double>();
            double Measure(Vec x)
            {
                seen.Add(x[0]);
                return Math.Pow(x[0] - 3, 2) + Math.Pow(x[1] - 1, 2) + Noise.Normal(sd).Draw(seen.Count);
            }

            Parameter[] parameters = [new("a") { Min = min, Max = max, Type = type }, new("b")];
            var answer = Optimize.Minimize(Measure, [start, 0], new() { Budget = 1000, Parameters = parameters });
            Assert.Equal(start, seen[0]);
            Assert.All(seen, value => Assert.InRange(value, min, max));
            Runs.AssertNear([best, 1], answer.X, 0.05);
        });

    [Fact]
    public void When_every_parameter_is_fixed_the_answer_is_the_start()
    {
        var options = new OptimizeOptions { Budget = 500, Parameters = [new("a") { Min = 2, Max = 2 }] };
        var answer = Optimize.Minimize(x => x[0] == 2 ? 1 : throw new FormatException(), [2.0], options);
        Assert.Equal((Vec.Of(2), 0), (answer.X, answer.Failed));
    }

    [Fact]
    public void Integers_arrive_whole_and_move_although_their_scale_is_below_one()
    {
        var seen = new List<double>();
        double Measure(Vec x)
        {
            seen.Add(x[0]);
            return Math.Pow(x[0] - 17, 2) + Math.Pow(x[1] - 0.5, 2);
        }

        Parameter[] parameters = [new("n") { Type = ParameterType.Whole, Scale = 0.01 }, new("y")];
        var answer = Optimize.Minimize(Measure, [3, 0], new() { Budget = 1000, Parameters = parameters });
        Assert.All(seen, value => Assert.True(double.IsInteger(value)));
        Runs.AssertNear([17, 0.5], answer.X, 0.01);
    }

    [Property(MaxTest = 20)]
    public void Among_integers_a_weak_switch_is_set_right_and_the_real_parameter_is_polished(long seed)
    {
        Parameter[] parameters =
        [
            new("n") { Type = ParameterType.Whole, Min = 1, Max = 100 },
            new("switch") { Type = ParameterType.Whole, Min = 0, Max = 1 },
            new("y"),
        ];
        var calls = 0;
        double Measure(Vec x) => Math.Pow(x[0] - 42, 2) - x[1] + Math.Pow(x[2] - 2, 2) + Noise.Normal(0.01).Draw(calls++);
        var answer = Optimize.Minimize(Measure, [10, 0, 1], new() { Budget = 600, Seed = seed, Parameters = parameters });
        Runs.AssertNear([42, 1, 2], answer.X, 0.02);
    }

    [Property(MaxTest = 30)]
    public void The_objective_is_called_exactly_as_often_as_reported(PositiveInt budget, byte size, byte batch) =>
        Assert.All([1, 7, budget.Get], most =>
        {
            var calls = 0;
            double Counted(Vec x, Seed seed)
            {
                calls++;
                return Bowl(x, seed);
            }

            var start = Vec.Repeat(5, 1 + (size % 6));
            var answer = Optimize.Minimize(Counted, start, new() { Budget = most, Batch = 1 + (batch % 4) });
            Assert.Equal((most, most), (calls, answer.Evaluations));
        });

    [Fact]
    public void Failures_cost_only_themselves()
    {
        var (calls, failures) = (0, 0);
        double Fail() => (failures++ % 4) switch
        {
            0 => double.NaN,
            1 => double.NegativeInfinity,
            2 => double.PositiveInfinity,
            _ => throw new FormatException(),
        };
        double Flaky(Vec x, Seed seed) => new Seed(5).Uniform(calls++) < 0.2 ? Fail() : Bowl(x, seed);
        var answer = Optimize.Minimize(Flaky, [5, 5, 5], new() { Budget = 1000 });
        Assert.Equal((StopReason.Budget, failures), (answer.Stop, answer.Failed));
        Runs.AssertNear([1, 2, 3], answer.X, 0.05);
    }

    [Theory]
    [InlineData(9, double.NaN)]
    [InlineData(0.5, double.NaN)]
    [InlineData(9, 1e30)]
    public void A_region_that_always_fails_is_backed_out_of(double start, double failure)
    {
        double Measure(Vec x) => x[0] < 0.9 ? failure : Math.Sqrt(1 + Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] - 2, 2));
        Runs.AssertNear([1, 2], Optimize.Minimize(Measure, [start, 9], new() { Budget = 600 }).X, 1e-4);
    }

    [Fact]
    public void An_objective_that_always_fails_stops_early_and_says_why()
    {
        var answer = Optimize.Minimize(_ => throw new FormatException("No licence."), [1, 2], new() { Budget = 10_000 });
        Assert.Equal((StopReason.KeepsFailing, Vec.Of(1, 2)), (answer.Stop, answer.X));
        Assert.InRange(answer.Evaluations, 1, 30);
        Assert.Contains("No licence.", answer.Message);
    }

    [Theory]
    [InlineData(0, 10)]
    [InlineData(0, 1000)]
    [InlineData(1, 1000)]
    public void A_flat_objective_gives_the_start_and_says_so(double sd, int budget)
    {
        var calls = 0;
        var answer = Optimize.Minimize(_ => 3 + Noise.Normal(sd).Draw(calls++), [1, 2], new() { Budget = budget });
        Assert.Equal((StopReason.NoSignal, Vec.Of(1, 2)), (answer.Stop, answer.X));
    }

    [Fact]
    public void A_start_on_a_symmetric_ridge_finds_a_minimum()
    {
        static double DoubleWells(Vec x) => x.Sum(v => Math.Pow((v * v) - 1, 2));
        var answer = Optimize.Minimize(DoubleWells, Vec.Repeat(0, 5), new() { Budget = 1000 });
        Runs.AssertNear(Vec.Repeat(1, 5), answer.X.Map(Math.Abs), 1e-5);
    }

    [Fact]
    public void An_objective_with_no_floor_is_reported_as_diverged() =>
        Assert.Equal(StopReason.Diverged, Optimize.Minimize(x => x[0] + x[1], [1, 2], new() { Budget = 100_000 }).Stop);

    [Theory]
    [InlineData(1e-9, 0)]
    [InlineData(1e9, 0)]
    [InlineData(1, 1e6)]
    public void The_units_of_the_objective_change_the_answer_only_by_rounding(double scale, double offset)
    {
        Vec Solve(double a, double b)
        {
            var calls = 0;
            double Measure(Vec x) => Math.Pow(x[0] - 1, 2) + Math.Cosh(x[0] + x[1]) + Noise.Normal(0.1).Draw(calls++);
            return Optimize.Minimize(x => (a * Measure(x)) + b, [3, 1], new() { Budget = 600 }).X;
        }

        Runs.AssertNear(Solve(1, 0), Solve(scale, offset), 1e-6);
    }

    [Fact]
    public void Parameters_of_very_different_sizes_both_converge()
    {
        static double Loss(Vec x) => Math.Pow((x[0] / 3e-7) - 1, 2) + Math.Pow((x[1] / 2e4) - 1, 2);
        var answer = Optimize.Minimize(Loss, [1e-7, 1e4], new() { Budget = 2000 });
        Runs.AssertNear([1, 1], [answer.X[0] / 3e-7, answer.X[1] / 2e4], 1e-8);
        Assert.Equal((StopReason.Converged, 0, 0), (answer.Stop, answer.Noise, answer.StandardError));
    }

    [Fact]
    public void Under_noise_a_start_that_is_merely_near_zero_still_moves() =>
        Runs.AssertNear([1, 2], Optimize.Minimize(Bowl, [0.001, 5], new() { Budget = 2000 }).X, 0.05);

    [Fact]
    public void A_sphere_in_a_thousand_dimensions_converges() =>
        Assert.InRange(Optimize.Minimize(x => x.Dot(x), Vec.Repeat(1, 1000), new() { Budget = 10_000 }).Value, 0, 1e-3);

    [Fact]
    public void The_start_is_not_changed_and_nothing_leaks_between_runs_or_depends_on_the_jobs()
    {
        double[] start = [5, 5, 5];
        var options = new OptimizeOptions { Budget = 300, Batch = 4 };
        var first = Optimize.Minimize(Bowl, start, options);
        Optimize.Minimize(x => 1e9 * x.Dot(x), start, options);
        Assert.Equal([5, 5, 5], start);
        Assert.Equal(first, Optimize.Minimize(Bowl, start, options with { Jobs = 5 }));
        var mirrored = Optimize.Maximize((x, seed) => -Bowl(x, seed), start, options);
        Assert.Equal((first.X, -first.Value), (mirrored.X, mirrored.Value));
        Assert.NotEqual(first.X, Optimize.Minimize(Bowl, start, options with { Seed = 2 }).X);
        Assert.NotEqual(first.X, Optimize.Minimize(Bowl, start, options with { Batch = 1 }).X);
    }

    [Fact]
    public void The_reported_noise_and_standard_error_are_true()
    {
        static double Error(Answer answer) => answer.Value - Math.Pow(answer.X[0] - 1, 2) - (2 * Math.Pow(answer.X[1] - 2, 2));
        var answers = Enumerable.Range(1, 100)
            .Select(seed => Optimize.Minimize(Bowl, [5, 5], new() { Budget = 600, Seed = seed }))
            .ToList();
        var errors = answers.ConvertAll(answer => Error(answer) / answer.StandardError);
        Runs.AssertMean(0.01, answers.Select(answer => answer.Noise * answer.Noise));
        Runs.AssertMean(0, errors);
        Runs.AssertMean(1, errors.Select(error => error * error));
    }

    [Fact]
    public void Common_random_numbers_cancel_noise_that_a_pair_shares()
    {
        var answer = Optimize.Minimize((x, seed) => x.Dot(x) + Noise.Normal(0.01).Draw(seed), [1, 2], new() { Budget = 1000 });
        Assert.True(answer.X.IsWithin(1e-3), $"{answer.X}");
    }

    [Fact]
    public void Bad_settings_are_all_found_before_any_evaluation()
    {
        Parameter[] parameters = [new("a") { Max = 1 }, new("b") { Type = ParameterType.Whole }];
        var options = new OptimizeOptions { Budget = 0, Jobs = 0, Parameters = parameters };
        var refusal = Assert.Throws<ArgumentException>(() =>
            Optimize.Minimize(_ => throw new FormatException(), [9, 0.5], options));
        Assert.Equal(4, refusal.Message.Split('\n').Length);
    }
}
