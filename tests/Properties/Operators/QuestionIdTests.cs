namespace Spsa.Rx.Tests;

/// <summary>An id that was handed out stands for one point, for good.</summary>
public sealed class QuestionIdTests : JournalFolder
{
    [Fact]
    public void A_question_is_recorded_once_and_only_then_taken_by_its_id()
    {
        using (var run = Open(Options))
        {
            Assert.False(run.TryTell(run.OpenIds[0], 1));
            Assert.Equal(run.OpenIds, run.Ask().Select(question => question.Id));
        }

        var text = File.ReadAllText(Journal);
        using (var run = Open(Options))
        {
            var question = run.Ask()[0];
            Assert.Equal(text.Length, new FileInfo(Journal).Length);
            Assert.Matches("^r1q[0-9]+$", question.Id);
            Assert.True(run.TryTell(question.Id, 1));
            Assert.False(run.TryTell(question.Id, 2));
            Assert.Throws<ArgumentOutOfRangeException>(() => run.Tell(question, 2));
        }
    }

    [Fact]
    public void After_a_restart_all_ids_are_new_and_an_old_one_is_taken_at_its_point()
    {
        IReadOnlyList<Question> before;
        using (var run = Open(Options))
        {
            run.Tell(run.Ask().Single(question => question.Id == run.OpenIds[0]), 1234.5);
            before = run.Ask();
        }

        // As if another release had chosen the point that was told.
        File.WriteAllLines(Journal, [.. File.ReadLines(Journal).Select(line => IsEvaluation(line) ? Moved(line) : line)]);
        using (var run = Open(Options))
        {
            Assert.Empty(run.OpenIds.Intersect(before.Select(question => question.Id)));
            run.Tell(before[0], 7);
            Assert.False(run.TryTell(before[0].Id, 8));
            var next = run.Ask()[0];
            run.Tell(next, 9);
            Assert.Equal(9, JournalSnapshot.Read(Journal).ValueOf(next.Id));
        }

        var stored = JournalSnapshot.Read(Journal);
        Assert.Equal((before[0].X, before[0].Seed), (stored.Evaluations[1].X, stored.Evaluations[1].Seed));
        Assert.Equal(7, stored.ValueOf(before[0].Id));
        using var again = Open(Options);
        Assert.False(again.TryTell(before[0].Id, 8));
    }

    [Fact]
    public void An_id_that_stood_for_another_point_is_not_used_again()
    {
        string id;
        using (var run = Open(Options))
        {
            id = run.Ask()[0].Id;
        }

        File.WriteAllLines(Journal, [.. File.ReadLines(Journal).Select(line => line.Contains($"\"{id}\"") ? Moved(line) : line)]);
        using var later = Open(Options);
        Assert.Equal($"{id}v2", later.Ask()[0].Id);
        Assert.True(later.TryTell(id, 3));
        Assert.Equal(Vec.Of(-1, -2), Assert.Single(JournalSnapshot.Read(Journal).Evaluations).X);
    }

    [Property(MaxTest = 20)]
    public void Through_failures_and_changes_of_budget_no_id_stands_for_two_points(long order)
    {
        File.Delete(Journal);
        var random = new Seed(order).ToRandom();
        var points = new Dictionary<string, Vec>();
        for (var session = 0; session < 8; session++)
        {
            using var run = Open(Options with { Budget = 10 * random.Next(1, 7) });
            var broken = random.Next(3) == 0;
            for (var n = random.Next(30); n > 0 && run.Ask() is [var first, ..] open; n--)
            {
                Assert.All(open, one => Assert.True(points.TryAdd(one.Id, one.X) || points[one.Id] == one.X));
                run.Tell(first, broken ? double.NaN : OptimizeTests.Bowl(first.X, first.Seed));
            }

            var stored = JournalSnapshot.Read(Journal);
            Assert.Equal(stored.Answer.Evaluations, stored.Evaluations.Count);
        }
    }

    private static string Moved(string line)
    {
        var json = System.Text.Json.Nodes.JsonNode.Parse(line)!;
        json["x"] = new System.Text.Json.Nodes.JsonArray(-1, -2);
        return json.ToJsonString();
    }
}
