using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>What release 3 stored: choices, instances, requirements and corrections. Never change a fixture.</summary>
public sealed class Release3Tests : IDisposable
{
    private static readonly string[] Instances = ["easy.cnf", "set 2/hard, big.cnf", "débit.cnf"];

    private static readonly Parameter[] Parameters =
    [
        new("heat") { Min = 150, Max = 250, MultipleOf = 0.5 },
        new("layers") { Min = 1, Max = 64, Type = ParameterType.LogWhole },
        Parameter.Choice("solver", "sgd", "adam", "lbfgs"),
        Parameter.Bool("cache"),
    ];

    private readonly string copy = Path.GetTempFileName();

    public void Dispose() => File.Delete(copy);

    [Fact]
    public void The_parameter_file_and_the_instance_file_open_whole()
    {
        var list = ParameterFileTests.Read(Text("parameters.csv")).SuccessToSeq().Head;
        Assert.Equal(Parameters, list.Parameters);
        Assert.Equal(Vec.Of(180, 4, 1, 0), list.Start);
        Assert.Equal(Instances, InstanceFile.Read(new("instances.txt", Text("instances.txt")), _ => { }).SuccessToSeq().Head);
    }

    [Fact]
    public void A_finished_journal_gives_its_answer_with_no_evaluation()
    {
        var old = Open("finished.jsonl");
        var answer = Optimize.Run(old.Goal, _ => throw new FormatException(), old.Start, old.Options);
        Assert.Equal(Parameters, old.Options.Parameters);
        Assert.Equal(Instances, old.Options.Instances);
        Assert.Equal((Vec.Of(185, 1, 0, 0), 54.76695), (answer.X, answer.Value));
        Assert.Equal((3, 45), (answer.InstancesCovered, answer.Evaluations));
        Assert.Equal([new(Requirement.AtLeast("q", 37), 37.038833333333336, 0.115690684072771)], answer.Requirements);
        Assert.Equal(Text("finished.jsonl"), File.ReadAllText(copy));
    }

    [Fact]
    public void The_table_of_evaluations_has_what_its_journal_has()
    {
        var old = Open("finished.jsonl");
        var table = new TextFile("evaluations.csv", Text("evaluations.csv"));
        var given = GivenFile.Read(table, new(Parameters, old.Start), _ => { }, old.Options).SuccessToSeq().Head;
        static (Vec, double, string?, Vec) Measured(Evaluation one) => (one.X, one.Value, one.Instance, one.Outputs);
        Assert.Equal(45, given.Length);
        Assert.Equal(old.Evaluations.Select(Measured), given.Select(Measured));
    }

    [Fact]
    public void An_unfinished_journal_carries_on_with_all_its_evaluations()
    {
        var old = Open("unfinished.jsonl");
        var told = new List<Evaluation>();
        var options = old.Options with { OnEvaluation = told.Add };
        var answer = Optimize.Run(old.Goal, one => new(one.X[0], [one.X[0] / 5]), old.Start, options);
        Assert.Equal((25, 45), (old.Evaluations.Count, answer.Evaluations));
        Assert.Equal(old.Evaluations, told.Take(25));
        Assert.StartsWith(Text("unfinished.jsonl"), File.ReadAllText(copy));
    }

    [Fact]
    public void A_journal_kept_by_hand_has_its_correction_and_takes_the_values_that_it_asked_for()
    {
        var old = Open("by-hand.jsonl");
        Assert.Equal([7.5, 6.5, double.NaN, 6.9], old.Evaluations.Select(one => one.Value));
        using var run = new AskTell(old.Goal, old.Start, old.Options);
        Assert.True(run.TryTell("r1q4", 7));
        Assert.Equal(7, JournalSnapshot.Read(copy).ValueOf("r1q4"));
    }

    private static string Text(string name) => File.ReadAllText(ReleaseTests.Fixture(name, release: 3));

    private JournalSnapshot Open(string name)
    {
        File.Copy(ReleaseTests.Fixture(name, release: 3), copy, overwrite: true);
        return JournalSnapshot.Read(copy);
    }
}
