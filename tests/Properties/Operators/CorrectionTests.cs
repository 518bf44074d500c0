namespace Spsa.Rx.Tests;

/// <summary>After a correction, nothing depends on what the wrong value was but the points that it led to.</summary>
public sealed class CorrectionTests : JournalFolder
{
    private const double Typo = -1000;

    [Theory]
    [InlineData(Typo)]
    [InlineData(double.NaN)]
    public void A_value_that_is_corrected_before_more_are_told_leaves_no_trace_on_the_run(double wrong)
    {
        var unbroken = Run(Options with { Journal = null });
        using (var run = Open(Options))
        {
            while (run.Ask() is [var question, ..])
            {
                run.Tell(question, wrong);
                run.Ask();
                Assert.True(run.TryCorrect(question.Id, Truth(question)));
            }

            Assert.Equal(unbroken, run.Answer);
        }

        Assert.Equal(unbroken, JournalSnapshot.Read(Journal).Answer);
    }

    [Fact]
    public void A_late_correction_makes_a_fresh_start_and_listed_questions_can_still_be_told()
    {
        using var run = Open(Options);
        var mistyped = TellWithTypo(run, at: 6, count: 20);
        var listed = run.Ask()[0];
        Assert.True(run.TryCorrect(mistyped.Id, Truth(mistyped)));
        Assert.Equal((1, 20), (run.Answer.FreshStarts, run.Answer.Evaluations));
        Measure(run, listed);
        var stored = JournalSnapshot.Read(Journal);
        Assert.Equal(Truth(mistyped), stored.ValueOf(mistyped.Id));
        Assert.Equal(Truth(listed), stored.ValueOf(listed.Id));
        Assert.All(stored.Evaluations, one => Assert.Equal(OptimizeTests.Bowl(one.X, one.Seed!.Value), one.Value));
        Assert.All(stored.History, answer => Assert.False(answer.Value < Typo / 100));

        run.Dispose();
        var cut = File.ReadAllText(Journal);
        var finished = Run(Options);
        Assert.Equal((1, 20), (finished.FreshStarts, Calls));
        Assert.Equal(finished, Run(Options));
        Assert.Contains("\"value\":-1000,", cut);
        Assert.StartsWith(cut, File.ReadAllText(Journal));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(6)]
    [InlineData(20)]
    public void The_answer_of_a_finished_run_no_longer_rests_on_the_wrong_value(int at)
    {
        static double Exact(Vec x) => x.Sum(one => one * one);
        using var run = Open(Options);
        var mistyped = TellWithTypo(run, at, count: 40, question => Exact(question.X));
        Assert.Empty(run.Ask());
        run.TryCorrect(mistyped.Id, Exact(mistyped.X));
        var stored = JournalSnapshot.Read(Journal);
        var best = stored.Evaluations.MinBy(one => one.Value);
        Assert.Equal((best.X, best.Value, StopReason.Budget), (run.Answer.X, run.Answer.Value, run.Answer.Stop));
        Assert.Equal(run.Answer, stored.Answer);

        // A second correction takes that answer away in turn.
        run.Dispose();
        using var again = Open(Options);
        again.TryCorrect(mistyped.Id, -1e9);
        var mean = JournalSnapshot.Read(Journal).Evaluations.Where(one => one.X == mistyped.X).Average(one => one.Value);
        Assert.Equal(mistyped.X, again.Answer.X);
        Assert.Equal(mean, again.Answer.Value, 1e-3);
        again.TryCorrect(mistyped.Id, double.NaN);
        Assert.Equal((1, "The value was NaN."), (again.Answer.Failed, again.Answer.LastFailure));
        Assert.Equal(stored.Evaluations.Where((_, i) => i != at).Min(one => one.Value), again.Answer.Value);
        again.Dispose();
        var extended = Optimize.Minimize(x => Exact(x), [5, 5], Options with { Budget = 80 });
        Assert.InRange(extended.Value, 0, again.Answer.Value);
    }

    [Fact]
    public void A_fresh_start_that_came_from_a_wrong_value_is_given_up()
    {
        using var run = Open(Options);
        var first = TellWithTypo(run, at: 6, count: 10);
        var second = TellWithTypo(run, at: 0, count: 8);
        run.TryCorrect(first.Id, Truth(first));
        Assert.Equal(second.X, JournalSnapshot.Read(Journal).Answer.X);
        run.TryCorrect(second.Id, 1000);
        Assert.Equal(2, run.Answer.FreshStarts);
        Assert.NotEqual(second.X, JournalSnapshot.Read(Journal).Answer.X);
    }

    [Fact]
    public void A_given_measurement_is_corrected_by_its_number_and_neither_value_is_given_again()
    {
        Evaluation[] wrong = [new([1, 1], Typo)];
        Evaluation[] right = [new([1, 1], 2)];
        using (var run = Open(Options with { Given = wrong }))
        {
            run.TellAt([2, 2], Typo);
            Assert.True(run.TryCorrect("g1", 2));
            Assert.True(run.TryCorrect("g2", 8));
            Assert.False(run.TryCorrect("g3", 0));
            Assert.False(run.TryCorrect(run.Ask()[0].Id, 0));
        }

        using var plain = Open(Options with { Given = right, Journal = null });
        plain.TellAt([2, 2], 8);
        TellWithTypo(plain, at: -1, count: 40);
        Assert.Equal(plain.Answer, Run(Options with { Given = [.. wrong, .. right] }));
        Assert.Equal([2, 8], JournalSnapshot.Read(Journal).Evaluations.Where(one => one.IsGiven).Select(one => one.Value));
        Assert.Throws<InvalidOperationException>(() => plain.TryCorrect("g1", 0));
    }

    [Fact]
    public void A_finished_run_of_duels_keeps_an_answer_that_beat_the_start_afresh()
    {
        static double Lead(Question duel) => duel.X.Sum(one => one * one) - duel.Against.Sum(one => one * one);
        using var run = AskTell.ByDuels(Goal.Minimize, [5, 5], Options with { Budget = 100 });
        TellWithTypo(run, at: -1, count: 30, Lead);
        var midway = run.Ask()[0];
        TellWithTypo(run, at: -1, count: 70, Lead);
        var answer = run.Answer.X;
        run.TryCorrect(midway.Id, Lead(midway) + 1);
        Assert.Equal((answer, 1), (run.Answer.X, run.Answer.FreshStarts));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void A_finished_journal_of_an_earlier_release_can_be_corrected(int release)
    {
        File.Copy(ReleaseTests.Fixture("finished.jsonl", release), Journal);
        var stored = JournalSnapshot.Read(Journal);
        using var run = new AskTell(stored.Goal, stored.Start, stored.Options with { Budget = stored.Answer.Evaluations });
        var best = stored.Goal == Goal.Minimize ? -1e6 : 1e6;
        Assert.True(run.TryCorrect("r3q1", best));
        var corrected = JournalSnapshot.Read(Journal);
        Assert.Equal(corrected.Evaluations.Single(one => one.Value == best).X, corrected.Answer.X);
        Assert.Equal(run.Answer, corrected.Answer);
    }

    private static double Truth(Question question) => OptimizeTests.Bowl(question.X, question.Seed);

    private static Question TellWithTypo(AskTell run, int at, int count, Func<Question, double>? truth = null)
    {
        var told = new List<Question>();
        while (told.Count < count && run.Ask() is [var question, ..])
        {
            run.Tell(question, told.Count == at ? Typo : (truth ?? Truth)(question));
            told.Add(question);
        }

        return told[Math.Max(0, at)];
    }
}
