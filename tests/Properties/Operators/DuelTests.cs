namespace Spsa.Rx.Tests;

public class DuelTests
{
    private static readonly Vec Best = [14, 6, 12];

    [Fact]
    public void Wins_draws_and_losses_lead_to_the_optimum_and_the_improvement_is_honest_although_going_first_helps()
    {
        static double Lead(Vec first, Vec second) => Math.Clamp((Loss(second) - Loss(first)) / 200, -0.5, 0.5);
        static double Game(Vec first, Vec second, Seed seed) => seed.Uniform(0) < 0.3 ? 0 : seed.Uniform(1) < (1.2 + (Lead(first, second) / 0.7)) / 2 ? 1 : -1;
        var answers = Enumerable.Range(1, 20).Select(seed => Optimize.MaximizeByDuels(
            Game, [10, 10, 10], new() { Budget = 5000, Seed = seed, Parameters = [.. "abc".Select(name => new Parameter($"{name}") { Min = 0, Max = 20, Type = ParameterType.Whole })] })).ToList();
        Assert.All(answers, answer => Assert.InRange(Loss(answer.X), 0, 0.1 * Loss([10, 10, 10])));
        Assert.All(answers, answer => Assert.Equal((5000, answer.Improvement.Value), (answer.Evaluations, answer.Value)));
        Runs.AssertMean(0, answers.Select(answer => answer.Improvement.Value - Lead(answer.X, [10, 10, 10])));
        Runs.AssertMean(1, answers.Select(answer => Math.Pow((answer.Improvement.Value - Lead(answer.X, [10, 10, 10])) / answer.Improvement.StandardError, 2)));
    }

    [Fact]
    public void Exact_differences_give_the_exact_optimum() => Runs.AssertNear(Best, Optimize.MinimizeByDuels((a, b, _) => Loss(a) - Loss(b), [10, 10, 10], new() { Budget = 600 }).X, 1e-4);

    [Fact]
    public void Nothing_but_draws_gives_the_start() => Assert.Equal(
        (Vec.Of(1, 2), StopReason.NoSignal), Optimize.MaximizeByDuels((_, _, _) => 0, [1, 2], new() { Budget = 300 }) is var answer ? (answer.X, answer.Stop) : default);

    [Fact]
    public void A_journal_of_duels_resumes_after_every_duel_and_is_refused_to_a_run_of_values()
    {
        static double Duel(Vec a, Vec b, Seed seed) => seed.Uniform(0) < 0.1 ? double.NaN : Loss(a) - Loss(b) + seed.Uniform(1) - 0.5;
        var folder = Directory.CreateTempSubdirectory();
        var options = new OptimizeOptions { Budget = 60, Journal = Path.Combine(folder.FullName, "j") };
        for (var k = 0; k < options.Budget; k++)
        {
            using var run = AskTell.ByDuels(Goal.Minimize, [10, 10, 10], options);
            run.Tell(run.Ask()[^1], run.Ask()[^1] is var question ? Duel(question.X, question.Against, question.Seed) : 0);
        }

        Assert.Equal(Optimize.MinimizeByDuels(Duel, [10, 10, 10], options with { Journal = null }), JournalSnapshot.Read(options.Journal).Answer);
        Assert.Contains("its evaluations are duels", Assert.Throws<JournalException>(() => Optimize.Minimize(Loss, [10, 10, 10], options)).Message);
        folder.Delete(recursive: true);
    }

    private static double Loss(Vec x) => (x - Best).Dot(x - Best);
}
