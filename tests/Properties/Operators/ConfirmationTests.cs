using MathNet.Numerics.Distributions;

namespace Spsa.Rx.Tests;

/// <summary>What the last evaluations make of the search's answer.</summary>
public class ConfirmationTests
{
    private static readonly IEnumerable<int> Seeds = Enumerable.Range(1, 10);

    [Theory]
    [InlineData(1, 1)]
    [InlineData(-1.2, 1)]
    public void Without_noise_no_budget_is_so_small_that_the_answer_is_worse_than_the_start(double x, double y)
    {
        static double Valley(Vec at) => Math.Pow(1 - at[0], 2) + (100 * Math.Pow(at[1] - (at[0] * at[0]), 2));
        foreach (var (budget, seed) in Enumerable.Range(1, 45).SelectMany(budget => Seeds.Select(seed => (budget, seed))))
        {
            var answer = Optimize.Minimize(Valley, [x, y], new() { Budget = budget, Seed = seed });
            Assert.True(Valley(answer.X) <= Valley([x, y]), $"Budget {budget}, seed {seed}: {answer.X}");
            Assert.Equal(Valley(answer.X), answer.Value, 1e-12);
        }
    }

    // It adds 60 one time in six, and so 10 to the mean.
    [Fact]
    public void An_event_that_is_not_rare_counts_in_the_value()
    {
        var errors = Enumerable.Range(1, 40).Select(seed =>
        {
            var random = new Seed(seed).ToRandom();
            double Measure(Vec x) => Normal.Sample(random, x.Dot(x), 0.1) + (random.Next(6) == 0 ? 60 : 0);
            var answer = Optimize.Minimize(Measure, [3, 3], new() { Budget = 560, Seed = seed });
            return answer.Value - answer.X.Dot(answer.X);
        });
        Runs.AssertMean(10, errors);
    }

    // The last twenty evaluations confirm, and the first point that they ask for always fails.
    [Fact]
    public void An_answer_that_fails_gives_way_to_the_best_point_seen_and_not_to_the_start() => Assert.All(Seeds, seed =>
    {
        var random = new Seed(seed).ToRandom();
        var calls = 0;
        Vec? answer = null;
        double Measure(Vec x) => ++calls > 180 && x == (answer ??= x) ? double.NaN : Normal.Sample(random, x.Dot(x), 0.1);
        var best = Optimize.Minimize(Measure, [3, 3], new() { Budget = 200, Seed = seed });
        Assert.InRange(best.X.Dot(best.X), 0, 1);
        Assert.NotEqual(answer, best.X);
    });

    [Fact]
    public void One_value_does_not_show_that_there_is_no_signal() =>
        Assert.Equal(StopReason.Budget, Optimize.Minimize(x => x[0], [1], new() { Budget = 1 }).Stop);
}
