namespace Spsa.Rx.Tests;

public sealed class JournalTests : JournalFolder
{
    [Property(MaxTest = 40)]
    public void Cut_off_at_any_byte_it_gives_the_same_answer_and_repeats_only_what_was_lost(ushort cut)
    {
        File.Delete(Journal);
        var options = Options with { Given = cut % 2 == 0 ? [] : [new([1, 2], 0.5), new([3, 3], 6)] };
        var whole = Run(options);
        var text = File.ReadAllText(Journal);
        var kept = text[..(cut * 61 % text.Length)];
        File.WriteAllText(Journal, kept);
        Assert.Equal(whole, Run(options));
        Assert.Equal(40 - kept.Split('\n').Count(IsEvaluation), Calls);
        Assert.Equal(Untimed(text), Untimed(File.ReadAllText(Journal)));
    }

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-8", true)]
    public void Saved_by_an_editor_it_carries_on_in_that_encoding(string name, bool marked)
    {
        var whole = Run(Options);
        var lines = File.ReadAllLines(Journal);
        var encoding = System.Text.Encoding.GetEncoding(name);
        var saved = encoding.GetBytes(string.Join("\r\n", lines[..6]));
        File.WriteAllBytes(Journal, [.. marked ? encoding.GetPreamble() : [], .. saved]);
        Assert.Equal((whole, 40 - lines[..6].Count(IsEvaluation)), (Run(Options), Calls));
        Assert.Equal(lines.Select(Untimed), File.ReadAllLines(Journal, encoding).Select(Untimed));
    }

    [Fact]
    public void A_larger_budget_extends_a_finished_run()
    {
        Run(Options with { Budget = 100 });
        var unbroken = Searched();
        File.Delete(Journal);
        Run(Options);
        var confirming = 40 - Searched().Count;
        var extended = Run(Options with { Budget = 100 });
        Assert.Equal((60, 100), (Calls, extended.Evaluations));

        // It is the same search, short of the evaluations that confirmed the first answer.
        Assert.Equal((0, confirming), (Searched().Except(unbroken).Count(), unbroken.Except(Searched()).Count()));
        Assert.Equal((extended, 0), (Run(Options with { Budget = 100 }), Calls));
    }

    [Property(MaxTest = 6)]
    public void With_rounds_that_overlap_and_results_in_any_order_a_broken_run_ends_as_an_unbroken_one(long order)
    {
        File.Delete(Journal);
        var options = Options with { Budget = 150, Overlap = 20 };
        var random = new Seed((ulong)order).ToRandom();
        Answer answer;
        do
        {
            // The journal's own overlap holds, whatever the jobs are now.
            using var run = Open(File.Exists(Journal) ? Options with { Budget = 150, Jobs = 2 } : options);
            for (var n = random.Next(30); n > 0 && run.Ask() is { Count: > 0 } open; n--)
            {
                var question = open[random.Next(open.Count)];
                run.Tell(question, OptimizeTests.Bowl(question.X, question.Seed));
            }

            answer = run.Answer;
        }
        while (answer.Stop == StopReason.None);
        Assert.Equal(Run(options with { Journal = null }), answer);
    }

    [Fact]
    public void A_journal_of_another_problem_or_in_use_or_damaged_is_refused_and_left_untouched()
    {
        Run(Options);
        var text = File.ReadAllText(Journal) + "{\"torn";
        void Refused(string contents, OptimizeOptions options, string cause)
        {
            File.WriteAllText(Journal, contents);
            Assert.Contains(cause, Assert.Throws<JournalException>(() => Run(options)).Message);
            Assert.Equal((0, contents), (Calls, File.ReadAllText(Journal)));
        }

        Refused(text, Options with { Seed = 2 }, "its seed is 1, not 2");
        Refused(text, Options with { TameOutliers = false }, "it tames wild values");
        Refused(text, Options with { ObjectiveName = "other" }, "its objective is bowl, not other");
        Refused(text, Options with { Parameters = [new("x0") { Min = 0 }, new("x1")] }, "\"min\":0");
        Refused(text.Replace("\"version\":3", "\"version\":4"), Options, "newer release");
        var damaged = string.Join('\n', text.Split('\n').Select((line, k) => k == 9 ? line[1..] : line));
        Refused(damaged, Options, "run.jsonl:10: The line is damaged");
        Refused("a year of notes", Options, "not a journal");
        File.WriteAllText(Journal, text);
        using (new AskTell(Goal.Minimize, [5, 5], Options))
        {
            Assert.Contains("in use", Assert.Throws<JournalException>(() => Run(Options)).Message);
        }

        Assert.Equal(text, File.ReadAllText(Journal));
    }

    [Fact]
    public void A_journal_whose_points_another_method_chose_is_continued_from_its_last_answer()
    {
        var before = Run(Options with { Budget = 42 });
        File.WriteAllText(Journal, File.ReadAllText(Journal).Replace("\"x\":[5,", "\"x\":[6,"));
        var continued = Run(Options with { Budget = 100 });
        Assert.Contains($"{{\"restart\":{before.X.ToString().Replace(" ", "")},", File.ReadAllText(Journal));
        Assert.Equal((58, 100), (Calls, JournalSnapshot.Read(Journal).Evaluations.Count));
        Assert.Equal(100, continued.Evaluations);
        Assert.Equal((continued, 0), (Run(Options with { Budget = 100 }), Calls));
    }

    [Fact]
    public void A_program_that_always_failed_gets_its_points_again_once_it_is_mended()
    {
        Assert.Equal(StopReason.KeepsFailing, Optimize.Minimize(_ => double.NaN, [5, 5], Options).Stop);
        Assert.Equal(Run(Options with { Journal = null }), Run(Options));
    }

    [Fact]
    public void A_program_that_broke_while_the_answer_was_measured_measures_it_once_it_is_mended()
    {
        var whole = Run(Options);
        var searched = Searched().Count;
        var calls = 0;
        File.Delete(Journal);
        double Breaking(Vec x, Seed seed) => ++calls > searched ? double.NaN : OptimizeTests.Bowl(x, seed);
        var broken = Optimize.Minimize(Breaking, [5, 5], Options);
        Assert.Equal(StopReason.KeepsFailing, broken.Stop);
        Assert.Equal((whole, 40 - searched), (Run(Options), Calls));
    }

    [Fact]
    public void A_journal_of_duels_is_not_carried_on_with_single_values()
    {
        AskTell.ByDuels(Goal.Minimize, [5, 5], Options).Dispose();
        Assert.Contains("are duels", Assert.Throws<JournalException>(() => Run(JournalSnapshot.Read(Journal).Options)).Message);
    }

    [Fact]
    public void It_holds_choices_log_integers_and_multiples()
    {
        Parameter[] parameters =
            [Parameter.Choice("c", "a", "b \"c\""), new("n") { Type = ParameterType.LogWhole, MultipleOf = 2 }];
        new AskTell(Goal.Minimize, [1, 4], Options with { Parameters = parameters }).Dispose();
        Assert.Equal(parameters, JournalSnapshot.Read(Journal).Options.Parameters);
        var other = Options with { Parameters = [Parameter.Choice("c", "b", "a"), parameters[1]] };
        Assert.Throws<JournalException>(() => new AskTell(Goal.Minimize, [1, 4], other));
    }

    [Fact]
    public void A_budget_that_is_lowered_is_still_kept_to()
    {
        using (var run = Open(Options with { Budget = 100 }))
        {
            Enumerable.Range(0, 50).ToList().ForEach(_ => Measure(run, run.Ask()[0]));
        }

        Assert.Equal((52, 2), (Run(Options with { Budget = 52 }).Evaluations, Calls));
    }

    private List<string> Searched() =>
        [.. File.ReadLines(Journal).Where(line => IsEvaluation(line) && !line.Contains("confirms")).Select(Untimed)];
}
