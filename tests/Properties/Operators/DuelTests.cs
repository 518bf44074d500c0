namespace Spsa.Rx.Tests;

public class DuelTests
{
    private static readonly Vec Start = [10, 10, 10];
    private static readonly Vec Best = [14, 6, 12];

    [Fact]
    public void Wins_draws_and_losses_lead_to_the_optimum_and_the_improvement_is_honest_although_going_first_helps()
    {
        static double Lead(Vec first, Vec second) => Math.Clamp((Loss(second) - Loss(first)) / 200, -0.5, 0.5);
        static double Game(Vec first, Vec second, Seed seed)
        {
            const double Drawn = 0.3;
            var chanceIfDecided = (1.2 + (Lead(first, second) / 0.7)) / 2;
            var decided = seed.Uniform(1) < chanceIfDecided ? 1 : -1;
            return seed.Uniform(0) < Drawn ? 0 : decided;
        }

        static double Error(Answer answer) => answer.Improvement.Value - Lead(answer.X, Start);
        var options = new OptimizeOptions
        {
            Budget = 5000,
            Parameters = [.. "abc".Select(name => new Parameter($"{name}") { Min = 0, Max = 20, Type = ParameterType.Whole })],
        };
        var answers = Enumerable.Range(1, 20)
            .Select(seed => Optimize.MaximizeByDuels(Game, Start, options with { Seed = seed }))
            .ToList();
        Assert.All(answers, answer => Assert.InRange(Loss(answer.X), 0, 0.1 * Loss(Start)));
        Assert.All(answers, answer => Assert.Equal((5000, answer.Improvement.Value), (answer.Evaluations, answer.Value)));
        Runs.AssertMean(0, answers.Select(Error));
        Runs.AssertMean(1, answers.Select(answer => Math.Pow(Error(answer) / answer.Improvement.StandardError, 2)));
    }

    [Fact]
    public void Exact_differences_give_the_exact_optimum()
    {
        var answer = Optimize.MinimizeByDuels((a, b, _) => Loss(a) - Loss(b), Start, new() { Budget = 600 });
        Runs.AssertNear(Best, answer.X, 1e-4);
    }

    [Fact]
    public void Nothing_but_draws_gives_the_start()
    {
        var answer = Optimize.MaximizeByDuels((_, _, _) => 0, [1, 2], new() { Budget = 300 });
        Assert.Equal((Vec.Of(1, 2), StopReason.NoSignal), (answer.X, answer.Stop));
    }

    [Fact]
    public void A_journal_of_duels_resumes_after_every_duel_and_is_refused_to_a_run_of_values()
    {
        static double Duel(Vec a, Vec b, Seed seed) =>
            seed.Uniform(0) < 0.1 ? double.NaN : Loss(a) - Loss(b) + seed.Uniform(1) - 0.5;
        var folder = Directory.CreateTempSubdirectory();
        var options = new OptimizeOptions { Budget = 60, Journal = Path.Combine(folder.FullName, "j") };
        for (var k = 0; k < options.Budget; k++)
        {
            using var run = AskTell.ByDuels(Goal.Minimize, Start, options);
            var question = run.Ask()[^1];
            run.Tell(question, Duel(question.X, question.Against, question.Seed));
        }

        var unbroken = Optimize.MinimizeByDuels(Duel, Start, options with { Journal = null });
        Assert.Equal(unbroken, JournalSnapshot.Read(options.Journal).Answer);
        var refusal = Assert.Throws<JournalException>(() => Optimize.Minimize(Loss, Start, options));
        Assert.Contains("its evaluations are duels", refusal.Message);
        folder.Delete(recursive: true);
    }

    private static double Loss(Vec x) => (x - Best).Dot(x - Best);
}
