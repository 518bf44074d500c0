namespace Spsa.Rx.Tests;

/// <summary>Stopping at a target, and in time. The time is simulated.</summary>
public sealed class StoppingTests : JournalFolder
{
    private static readonly Vec Start = [5, 5];

    [Fact]
    public void A_target_that_is_reached_ends_the_run_early_with_a_confirmed_value()
    {
        foreach (var seed in Enumerable.Range(1, 5))
        {
            var answer = Optimize.Minimize(Noisy(0.5), Start, new() { Budget = 5000, Seed = seed, Target = 3 });
            Assert.Equal(StopReason.Target, answer.Stop);
            Assert.True(Bowl(answer.X) <= 3 && answer.Value + (3 * answer.StandardError) <= 3);
            Assert.InRange(answer.Evaluations, 12, 500);
        }
    }

    // The least mean is 0, and near it a third of all values lie below the target.
    [Fact]
    public void Lucky_values_do_not_reach_a_target()
    {
        foreach (var seed in Enumerable.Range(1, 8))
        {
            var all = new List<Evaluation>();
            var options = new OptimizeOptions { Budget = 200, Seed = seed, Target = -0.4, OnEvaluation = all.Add };
            Assert.Equal(StopReason.Budget, Optimize.Minimize(Noisy(1), Start, options).Stop);
            Assert.Contains(all, one => one.Value < -0.4);
        }
    }

    [Fact]
    public void A_run_of_wins_does_not_reach_a_target_above_the_best_rate()
    {
        foreach (var seed in Enumerable.Range(1, 6))
        {
            var random = new Seed(seed).ToRandom();
            double Win(Vec x) => random.NextDouble() < 0.9 * Math.Exp(-Bowl(x) / 100) ? 1 : 0;
            var answer = Optimize.Maximize(Win, Start, new() { Budget = 300, Seed = seed, Target = 0.95 });
            Assert.True(answer.Stop != StopReason.Target && (answer.StandardError > 0 || answer.Noise == 0), $"{answer}");
        }
    }

    [Fact]
    public void A_larger_budget_extends_a_search_whose_checks_of_its_target_have_failed()
    {
        var options = Options with { Budget = 150, Target = 0.05 };
        Assert.Equal(StopReason.Budget, Optimize.Minimize(Noisy(1), Start, options).Stop);
        Assert.Equal(0, Optimize.Minimize(Noisy(1), Start, options with { Budget = 200 }).FreshStarts);
    }

    [Fact]
    public void Without_noise_a_target_is_reached_exactly_and_a_maximum_has_it_from_below()
    {
        var answer = Optimize.Maximize(x => -Bowl(x), Start, new() { Budget = 1000, Target = -0.01 });
        Assert.Equal((StopReason.Target, -Bowl(answer.X), 0), (answer.Stop, answer.Value, answer.StandardError));
        Assert.InRange(answer.Value, -0.01, 0);
    }

    [Fact]
    public void A_target_counts_only_within_the_requirements()
    {
        // Within the limit the least value is 4.
        var options = new OptimizeOptions { Budget = 80, Requirements = [Requirement.AtLeast("x", 3)] };
        Answer Solve(double target) =>
            Optimize.Run(Goal.Minimize, one => new(Bowl(one.X), [one.X[0]]), Start, options with { Target = target });
        Assert.NotEqual(StopReason.Target, Solve(3).Stop);
        Assert.Equal(StopReason.Target, Solve(5).Stop);
    }

    [Fact]
    public void A_run_that_reached_its_target_gives_the_same_answer_again_and_goes_on_to_a_harder_one()
    {
        var options = Options with { Budget = 400, Target = 5 };
        var first = Optimize.Minimize(Noisy(0.1), Start, options);
        Assert.Equal(first, Optimize.Minimize(_ => throw new FormatException(), Start, options));
        var harder = Optimize.Minimize(Noisy(0.1), Start, options with { Target = 0.3 });
        Assert.Equal((StopReason.Target, StopReason.Target, true), (first.Stop, harder.Stop, Bowl(harder.X) < 0.3));
    }

    [Theory]
    [InlineData(30, 0)]
    [InlineData(200, 0)]
    [InlineData(200, 20)]
    [InlineData(3000, 0)]
    public void A_run_uses_most_of_its_time_and_confirms_its_answer_within_it(int seconds, int overlap)
    {
        var (answer, spent) = Timed(seconds, new() { Budget = 1_000_000, Overlap = overlap });
        Assert.Equal((StopReason.Time, spent), (answer.Stop, answer.Evaluations));
        Assert.InRange(spent, 0.9 * seconds, seconds);
        Assert.True(answer.StandardError > 0 && answer.Improvement.Value > 0);
    }

    [Fact]
    public void Time_that_is_ample_changes_nothing() =>
        Assert.Equal(Optimize.Minimize(Noisy(0.1), Start, new() { Budget = 60 }), Timed(1000, new() { Budget = 60 }).Answer);

    [Fact]
    public void Time_for_less_than_a_round_still_gives_the_best_point_seen()
    {
        var (answer, spent) = Timed(5, new() { Budget = 1000 });
        Assert.Equal((StopReason.Time, true), (answer.Stop, double.IsFinite(answer.Value)));
        Assert.InRange(spent, 1, 5);
    }

    [Fact]
    public void A_run_that_ran_out_of_time_carries_on_from_its_journal()
    {
        var options = Options with { Budget = 1000 };
        var (first, second) = (Timed(40, options), Timed(40, options));
        Assert.Equal((first.Spent + second.Spent, 0), (second.Answer.Evaluations, second.Answer.FreshStarts));
        Assert.InRange(second.Spent, 30, 40);
    }

    [Fact]
    public async Task An_evaluation_that_hangs_is_cancelled_when_the_time_is_up()
    {
        var clock = new SimulatedClock();
        var calls = 0;
        async Task<double> Value(Vec x, Seed seed, CancellationToken stop)
        {
            if (++calls > 20)
            {
                clock.Ring();
                await Task.Delay(Timeout.Infinite, stop);
            }

            return Bowl(x);
        }

        var options = new OptimizeOptions { Budget = 100, MaxTime = TimeSpan.FromHours(1), TimeProvider = clock };
        var answer = await Optimize.MinimizeAsync(Value, Start, options);
        Assert.Equal((StopReason.Time, 20, 0, Bowl(answer.X)), (answer.Stop, answer.Evaluations, answer.Failed, answer.Value));
    }

    private static double Bowl(Vec x) => (x - [1, 2]).Dot(x - [1, 2]);

    // The noise is a function of the seed and the point, so that no seed cancels it and a journal's run repeats it.
    private static Func<Vec, Seed, double> Noisy(double size) => (x, seed) =>
        Bowl(x) + Noise.Normal(size).Draw(x.Aggregate(seed, (mixed, value) => mixed.For(BitConverter.DoubleToInt64Bits(value))));

    // Each evaluation takes a second.
    private static (Answer Answer, long Spent) Timed(int seconds, OptimizeOptions options)
    {
        var clock = new SimulatedClock();
        double Slow(Vec x, Seed seed)
        {
            clock.Seconds++;
            return Noisy(0.1)(x, seed);
        }

        var timed = options with { MaxTime = TimeSpan.FromSeconds(seconds), TimeProvider = clock };
        return (Optimize.Minimize(Slow, Start, timed), clock.Seconds);
    }

    private sealed class SimulatedClock : TimeProvider
    {
        public long Seconds { get; set; }

        public Action Ring { get; private set; } = () => { };

        public override long TimestampFrequency => 1;

        public override long GetTimestamp() => Seconds;

        public override ITimer CreateTimer(TimerCallback callback, object? state, TimeSpan dueTime, TimeSpan period)
        {
            Ring = () => callback(state);
            return base.CreateTimer(callback, state, Timeout.InfiniteTimeSpan, period);
        }
    }
}
