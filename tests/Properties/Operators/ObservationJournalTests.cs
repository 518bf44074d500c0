using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Journals and tables of runs with instances and requirements.</summary>
public sealed class ObservationJournalTests : JournalFolder
{
    private OptimizeOptions Both => Options with
    {
        Parameters = [new("instance"), new("y")],
        Instances = ["a, \"b\"", "=c", " é "],
        Requirements = [Requirement.AtLeast("max(a, b)", 1), Requirement.AtMost("y", 9), Requirement.AtMost("value", 8)],
    };

    [Theory]
    [InlineData(true, false)]
    [InlineData(false, true)]
    [InlineData(true, true)]
    public void A_journal_that_is_cut_anywhere_resumes_exactly(bool instances, bool requirements)
    {
        var options = Both with
        {
            Instances = instances ? Both.Instances : [],
            Requirements = requirements ? Both.Requirements : [],
        };
        var seen = new List<Evaluation>();
        var unbroken = Tune(options with { OnEvaluation = seen.Add });
        var stored = JournalSnapshot.Read(Journal);
        Assert.Equal(unbroken, stored.Answer);
        Assert.Equal(seen, stored.Evaluations);
        Assert.Equal(options.Instances, stored.Options.Instances);
        Assert.Equal(options.Requirements, stored.Options.Requirements);
        var whole = File.ReadAllText(Journal);
        foreach (var share in new[] { 0.1, 0.4, 0.7, 0.88, 0.99 })
        {
            File.WriteAllText(Journal, whole[..(int)(share * whole.Length)]);
            Assert.Equal(unbroken, Tune(options));
            Assert.Equal(Untimed(whole), Untimed(File.ReadAllText(Journal)));
        }
    }

    [Fact]
    public void Other_instances_or_requirements_are_refused_and_named()
    {
        Open(Both).Dispose();
        string Refusal(OptimizeOptions options) => Assert.Throws<JournalException>(() => Open(options)).Message;
        Assert.Contains("it has 3 instances, not 0", Refusal(Both with { Instances = [] }));
        var renamed = Both with { Instances = [Both.Instances[0], "d"] };
        Assert.Contains("among its instances it has \"=c\", not \"d\"", Refusal(renamed));
        Assert.Contains("it has 3 requirements, not 0", Refusal(Both with { Requirements = [] }));
        Assert.Contains("not {\"text\":\"z >= 2\"", Refusal(Both with { Requirements = [Requirement.AtLeast("z", 2)] }));
    }

    [Fact]
    public void An_output_alone_can_be_corrected()
    {
        using var run = Open(Both);
        var question = run.Ask()[0];
        run.Tell(question, 1, [1, 2, 3]);
        Assert.ThrowsAny<ArgumentException>(() => run.TryCorrect(question.Id, 2));
        run.TryCorrect(question.Id, 1, [1, 2, 4]);
        var stored = Assert.Single(JournalSnapshot.Read(Journal).Evaluations);
        Assert.Equal(([1, 2, 4], question.Instance), (stored.Outputs, stored.Instance));
    }

    [Fact]
    public void The_table_of_evaluations_is_read_back_and_adds_nothing_to_its_journal()
    {
        Tune(Both with { Given = [new([1, 1], 2) { Outputs = [1, 2, 3] }] });
        var stored = JournalSnapshot.Read(Journal);
        var folder = OutputFolder.Open(Path.GetDirectoryName(Journal), "").SuccessToSeq().Head;
        using (var table = new EvaluationsFile(TuningProblem.Of(stored), folder))
        {
            stored.Evaluations.ToList().ForEach(table.Add);
            table.Publish();
        }

        var text = File.ReadAllText(Path.Combine(folder.Location, "evaluations.csv"));
        Assert.StartsWith("instance,y,value,seed,seconds,failure,given,instance_,\"max(a, b)\",y <= 9,value <= 8", text);
        var read = Read(text).SuccessToSeq().Head;
        static object Measured(Evaluation one) => (one.X, one.Value, one.Instance, one.Outputs);
        Assert.Equal(stored.Evaluations.Select(Measured), read.Select(Measured));
        Assert.Contains(read, one => one.Failure is not null);
        Tune(Both with { Given = read });
        Assert.Equal(stored.Evaluations, JournalSnapshot.Read(Journal).Evaluations);
    }

    [Theory]
    [InlineData("y <= 9", "1,1,1,=d,1,1,1", "Column 'instance_' is '=d', which is not one of the instances")]
    [InlineData("y <= 9", "1,1,1,=c,1,,1", "Column 'y <= 9' is empty")]
    [InlineData("y <= 9", "1,1,1,=c,1,inf,1", "which is not finite")]
    [InlineData("z", "1,1,1,=c,1,1,1", "No column is headed 'y <= 9'")]
    public void A_mistake_in_an_instance_or_an_output_is_named(string heading, string row, string expected)
    {
        var text = $"instance,y,value,instance_,\"max(a, b)\",{heading},value <= 8\n{row}";
        Assert.Contains(expected, Assert.Single(Read(text).FailToSeq()).ToString());
    }

    private static Answer Tune(OptimizeOptions options)
    {
        Observation Measure(Question asked) => new(
            asked.Seed.Uniform(7) < 0.1 ? double.NaN : OptimizeTests.Bowl(asked.X, asked.Seed) + (asked.Instance?.Length ?? 0),
            [.. options.Requirements.Select((_, j) => asked.X[j % 2] + (asked.Seed.Uniform(j) / 10))]);
        return Optimize.Run(Goal.Minimize, Measure, [5, 5], options);
    }

    private LanguageExt.Validation<Complaint, Evaluation[]> Read(string text) =>
        GivenFile.Read(new("g.csv", text), new(Both.Parameters, [5, 5]), _ => { }, Both);
}
