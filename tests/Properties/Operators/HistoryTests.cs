namespace Spsa.Rx.Tests;

/// <summary>The history of evaluations, and measurements that were given.</summary>
public sealed class HistoryTests : JournalFolder
{
    private static readonly Evaluation[] Earlier = [new([1, 2], 0.5), new([1, 2], 0.5), new([-70, 3], double.NaN)];

    [Fact]
    public void Each_evaluation_is_told_once_as_it_was_made_and_again_from_the_journal()
    {
        List<(Vec X, Seed? Seed)> made = [];
        List<Evaluation> told = [];
        List<Evaluation> again = [];
        double Failing(Vec x, Seed seed)
        {
            made.Add((x, seed));
            return made.Count == 3 ? throw new InvalidDataException("No licence.") : OptimizeTests.Bowl(x, seed);
        }

        var answer = Optimize.Minimize(Failing, [5, 5], Options with { OnEvaluation = told.Add });
        Assert.Equal(made, told.Select(one => (one.X, one.Seed)));
        Assert.Equal((answer.Evaluations, double.NaN, "No licence."), (told.Count, told[2].Value, told[2].Failure));
        Assert.All(told, one => Assert.NotNull(one.Duration));
        Assert.Equal(told, JournalSnapshot.Read(Journal).Evaluations);

        var extended = Run(Options with { Budget = 70, OnEvaluation = again.Add });
        Assert.Equal(told, again.Take(told.Count));
        Assert.Equal(extended.Evaluations, again.Count);
    }

    [Fact]
    public void A_duel_is_kept_with_both_its_points()
    {
        List<(Vec, Vec)> made = [];
        double Duel(Vec x, Vec against, Seed seed)
        {
            made.Add((x, against));
            return x[0] - against[0] + seed.Uniform(1);
        }

        Optimize.MinimizeByDuels(Duel, [5, 5], Options);
        Assert.Equal(made, JournalSnapshot.Read(Journal).Evaluations.Select(one => (one.X, one.Against)));
    }

    [Fact]
    public void Given_measurements_cost_no_budget_and_are_stored_once()
    {
        var answer = Run(Options with { Given = Earlier });
        Assert.Equal((40, 40, 0), (Calls, answer.Evaluations, answer.Failed));
        Assert.Equal(Run(Options with { Given = Earlier, Journal = null }), answer);

        var stored = JournalSnapshot.Read(Journal).Evaluations;
        Run(Options with { Budget = 60, Given = stored });
        Run(Options with { Budget = 80 });
        var given = JournalSnapshot.Read(Journal).Evaluations.Where(one => one.IsGiven);
        Assert.Equal(Earlier.Select(one => (one.X, one.Value)), given.Select(one => (one.X, one.Value)));
        Assert.DoesNotContain("restart", File.ReadAllText(Journal));
    }

    [Property(MaxTest = 10)]
    public void With_measurements_told_on_the_way_a_broken_run_ends_as_an_unbroken_one(long order)
    {
        File.Delete(Journal);
        var options = Options with { Overlap = 3, Given = Earlier };
        var random = new Seed(order).ToRandom();
        using var unbroken = Open(options with { Journal = null });
        while (unbroken.Answer.Stop == StopReason.None)
        {
            using var broken = Open(options);
            for (var n = random.Next(12); n > 0 && unbroken.Ask() is { Count: > 0 } open; n--)
            {
                Assert.Equal(open, broken.Ask());
                Vec x = [4 * random.NextDouble(), 4 * random.NextDouble()];
                var question = random.Next(4) == 0 ? null : open[random.Next(open.Count)];
                foreach (var run in new[] { unbroken, broken })
                {
                    Action tell = question is null ? () => run.TellAt(x, OptimizeTests.Bowl(x, 1)) : () => Measure(run, question);
                    tell();
                }
            }

            Assert.Equal(unbroken.Answer, broken.Answer);
        }

        Assert.DoesNotContain("restart", File.ReadAllText(Journal));
    }

    [Theory]
    [InlineData(new[] { 1.0 }, "Given[0]: The point has 1 numbers")]
    [InlineData(new[] { 0, 1.0 }, "'rate' is 0. It is log-scaled")]
    [InlineData(new[] { 1, 2.0 }, "'fast' is 2. Give the place")]
    [InlineData(new[] { double.NaN, 0 }, "Give a finite number")]
    public void A_measurement_that_fits_no_model_is_refused(double[] x, string cause)
    {
        var options = Options with { Parameters = [new("rate") { Type = ParameterType.Log, Max = 2 }, Parameter.Bool("fast")] };
        Assert.Contains(cause, Assert.Single((options with { Given = [new(x, 1)] }).Validate([1, 0]).FailToSeq()));
        using var run = new AskTell(Goal.Minimize, [1, 0], options with { Given = [new([50, 1], 1)] });
        Assert.Throws<ArgumentException>(() => run.TellAt(x, 1));
    }

    [Fact]
    public void Duels_take_no_single_measurements()
    {
        Assert.Throws<ArgumentException>(() => AskTell.ByDuels(Goal.Minimize, [5, 5], Options with { Given = Earlier }));
        using var run = AskTell.ByDuels(Goal.Minimize, [5, 5], Options);
        Assert.Contains("duels", Assert.Throws<ArgumentException>(() => run.TellAt([1, 2], 3)).Message);
    }
}
