namespace Spsa.Rx.Tests;

public sealed class JournalTests : IDisposable
{
    private readonly string path = Path.Combine(Directory.CreateTempSubdirectory().FullName, "run.jsonl");
    private int calls;

    private OptimizeOptions Options => new() { Budget = 40, Journal = path, ObjectiveName = "bowl" };

    public void Dispose() => Directory.Delete(Path.GetDirectoryName(path)!, recursive: true);

    [Property(MaxTest = 40)]
    public void Cut_off_at_any_byte_it_gives_the_same_answer_and_repeats_only_what_was_lost(ushort cut)
    {
        File.Delete(path);
        var (whole, text) = (Run(Options), File.ReadAllText(path));
        var kept = text[..(cut * 61 % text.Length)];
        File.WriteAllText(path, kept);
        Assert.Equal(whole, Run(Options));
        Assert.Equal(40 - kept.Split('\n').Count(line => line.Contains("\"index\"") && line.EndsWith('}')), calls);
        Assert.Equal(text, File.ReadAllText(path));
    }

    [Theory]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-8", true)]
    public void Saved_by_an_editor_it_carries_on_in_that_encoding(string name, bool marked)
    {
        var (whole, lines, encoding) = (Run(Options), File.ReadAllLines(path), System.Text.Encoding.GetEncoding(name));
        File.WriteAllBytes(path, [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(string.Join("\r\n", lines[..6]))]);
        Assert.Equal((whole, 35), (Run(Options), calls));
        Assert.Equal(lines, File.ReadAllLines(path, encoding));
    }

    [Fact]
    public void A_larger_budget_extends_a_finished_run()
    {
        List<string> Searched() => [.. File.ReadLines(path).Where(line => line.Contains("\"index\"") && !line.Contains("confirms")).Order()];
        Run(Options with { Budget = 100 });
        var unbroken = Searched();
        File.Delete(path);
        Run(Options);
        var extended = Run(Options with { Budget = 100 });
        Assert.Equal((60, 100), (calls, extended.Evaluations));

        // It is the same search, short of the four evaluations that confirmed the first answer.
        Assert.Equal((0, 4), (Searched().Except(unbroken).Count(), unbroken.Except(Searched()).Count()));
        Assert.Equal((extended, 0), (Run(Options with { Budget = 100 }), calls));
    }

    [Property(MaxTest = 20)]
    public void With_rounds_that_overlap_and_results_in_any_order_a_broken_run_ends_as_an_unbroken_one(long order)
    {
        File.Delete(path);
        var (options, random) = (Options with { Budget = 150, Overlap = 20 }, new Seed((ulong)order).ToRandom());
        Answer answer;
        do
        {
            // The journal's own overlap holds, whatever the jobs are now.
            using var run = new AskTell(Goal.Minimize, [5, 5], File.Exists(path) ? Options with { Budget = 150, Jobs = 2 } : options);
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
        var text = File.ReadAllText(path) + "{\"torn";
        void Refused(string contents, OptimizeOptions options, string cause)
        {
            File.WriteAllText(path, contents);
            Assert.Contains(cause, Assert.Throws<JournalException>(() => Run(options)).Message);
            Assert.Equal((0, contents), (calls, File.ReadAllText(path)));
        }

        Refused(text, Options with { Seed = 2 }, "its seed is 1, not 2");
        Refused(text, Options with { TameOutliers = false }, "it tames wild values");
        Refused(text, Options with { ObjectiveName = "other" }, "its objective is bowl, not other");
        Refused(text, Options with { Parameters = [new("x0") { Min = 0 }, new("x1")] }, "\"min\":0");
        Refused(text.Replace("\"version\":2", "\"version\":3"), Options, "newer release");
        Refused(text.Replace("\"step\":2,\"index\":0", "\"step\":2,\"index\":"), Options, "run.jsonl:10: The line is damaged");
        Refused("a year of notes", Options, "not a journal");
        File.WriteAllText(path, text);
        using (new AskTell(Goal.Minimize, [5, 5], Options))
        {
            Assert.Contains("in use", Assert.Throws<JournalException>(() => Run(Options)).Message);
        }

        Assert.Equal(text, File.ReadAllText(path));
    }

    [Fact]
    public void A_journal_whose_points_another_method_chose_is_continued_from_its_last_answer()
    {
        var before = Run(Options with { Budget = 42 });
        File.WriteAllText(path, File.ReadAllText(path).Replace("\"x\":[5,5]", "\"x\":[5,6]"));
        Vec first = default;
        var continued = Optimize.Minimize((x, seed) => OptimizeTests.Bowl(first.Length == 0 ? first = x : x, seed), [5, 5], Options with { Budget = 100 });
        Runs.AssertNear(before.X, first, 1e-12);
        Assert.Equal(100, continued.Evaluations);
        Assert.Equal((continued, 0), (Run(Options with { Budget = 100 }), calls));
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
        var broken = Optimize.Minimize((x, seed) => ++calls > 36 ? double.NaN : OptimizeTests.Bowl(x, seed), [5, 5], Options);
        Assert.Equal(StopReason.KeepsFailing, broken.Stop);
        Assert.Equal((Run(Options with { Journal = null }), 4), (Run(Options), calls));
    }

    [Fact]
    public void A_journal_of_duels_is_not_carried_on_with_single_values()
    {
        AskTell.ByDuels(Goal.Minimize, [5, 5], Options).Dispose();
        Assert.Contains("are duels", Assert.Throws<JournalException>(() => Run(JournalSnapshot.Read(path).Options)).Message);
    }

    private Answer Run(OptimizeOptions options)
    {
        calls = 0;
        return Optimize.Minimize((x, seed) => OptimizeTests.Bowl(x, seed) + (0 * calls++), [5, 5], options);
    }
}
