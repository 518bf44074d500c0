using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

public sealed class ResultFilesTests : IDisposable
{
    private static readonly ParameterList Engine = ParameterFileTests.Read("a, int, 9, 0, 20, 2, 0.002").SuccessToSeq().Head;

    private readonly string folder = Directory.CreateTempSubdirectory().FullName;

    public void Dispose() => Directory.Delete(folder, recursive: true);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_run_with_no_answer_sets_the_earlier_one_aside_unless_that_is_its_input(bool isInput)
    {
        await Tune(Engine, (x, _) => x[0]);
        var answer = File.ReadAllText(In("answer.csv"));
        await Tune(Engine, (_, _) => double.NaN, inputs: isInput ? [Path.Combine(folder, ".", "answer.csv")] : []);
        Assert.Equal([.. isInput ? ["answer.csv"] : (string[])[], "evaluations.csv", "report.html"], Names());
        var kept = Directory.GetFiles(folder, "*answer.csv", SearchOption.AllDirectories);
        Assert.Equal(answer, File.ReadAllText(Assert.Single(kept)));
        Assert.Single(Directory.GetFiles(In("earlier"), "*answer.openbench.txt"));
    }

    [Fact]
    public async Task An_answer_in_another_format_does_not_outlive_its_run()
    {
        await Tune(Engine, (x, _) => x[0]);
        await Tune(Engine with { Format = null }, (x, _) => x[0]);
        Assert.Equal(["answer.csv", "evaluations.csv", "progress.csv", "report.html"], Names());
    }

    [Fact]
    public async Task Each_file_that_cannot_be_written_is_named_and_the_rest_are_written()
    {
        string[] blocked = [In("answer.csv"), In("evaluations.csv")];
        Array.ForEach(blocked, path => Directory.CreateDirectory(path));
        var failure = await Assert.ThrowsAsync<IOException>(() => Tune(Engine, (x, _) => x[0]));
        Assert.Equal(blocked, failure.Message.Split('\n').Select(line => line.Split(": The file could not")[0]));
        Assert.Equal(["answer.openbench.txt", "progress.csv", "report.html"], Names());
    }

    [Theory]
    [InlineData("two words", "two")]
    [InlineData("-O2 -g", "-O3")]
    [InlineData(" padded ", "padded")]
    [InlineData("two\r\nlines", "a\tb\u00A0c")]
    [InlineData("\"quoted\"", "\"a b\"")]
    [InlineData("C:\\My Files\\", "é, ü")]
    public async Task Any_label_reads_back_from_the_answer(string best, string other)
    {
        var list = new ParameterList([Parameter.Choice("c", other, best)], [1]);
        await Tune(list, (x, _) => -x[0]);
        var read = TextFile.Read(In("answer.csv")).Bind(file => ParameterFile.Read(file, _ => { }));
        Assert.Empty(read.FailToSeq());
        Assert.Equal(list.Parameters, read.SuccessToSeq().Head.Parameters);
        Assert.Equal(list.Start, read.SuccessToSeq().Head.Start);
    }

    [Fact]
    public void Quotes_that_a_label_does_not_need_are_part_of_it() =>
        Assert.Equal(["\"a\"", "b c", "\"d", "C:\\"], ChoiceLabels.Split("\"a\" \"b c\" \"d C:\\"));

    [Fact]
    public async Task The_charts_of_duels_end_at_the_answer_and_at_its_measured_lead()
    {
        var result = await Tune(Engine, (x, against) => x[0] - against[0], duels: true);
        var charts = DuelCharts.Of(result).ToList();
        var path = Assert.Single(charts[0].Curves);
        Assert.Equal((0, 0, 40), (path.X[0], path.Y[0], path.X[^1]));
        Assert.Equal(100 * (result.Answer.X[0] - 9) / 20, path.Y[^1], 1e-12);
        Assert.Equal(9 - result.Answer.X[0], Assert.Single(charts[1].Curves[^1].Y), 1e-12);
        Assert.Contains("The lead over the start", File.ReadAllText(In("report.html")));
    }

    [Fact]
    public async Task The_point_that_came_nearest_to_a_requirement_is_not_written_as_an_answer()
    {
        await Tune(Engine, (x, _) => x[0]);
        var result = await Tune(Engine, (x, _) => x[0], least: 25);
        Assert.Equal((ExitStatus.Failed, "infeasible"), (result.Status, (string?)result.ToJson()["stop"]));
        Assert.Equal(["a >= 25", "20", "no"], result.RequirementTable().Rows.Single());
        Assert.Equal(["evaluations.csv", "report.html"], Names());
    }

    [Fact]
    public async Task The_chart_sets_apart_just_the_values_that_break_a_limit_and_their_lead_is_no_fault()
    {
        var result = await Tune(Engine, (x, _) => x[0], least: 12);
        var curves = ValueChart.Of(result)!.Curves.ToDictionary(curve => curve.Name, curve => curve.Y);
        Assert.Equal(12, curves["evaluations"].Min());
        Assert.InRange(curves["beyond a limit"].Max(), 9, 11);
        Assert.EndsWith("the start does not. Keeping to the limits costs 3 in value.", result.Summary);
    }

    [Theory]
    [InlineData(7, false)]
    [InlineData(11, true)]
    [InlineData(12, false)]
    [InlineData(double.NaN, false)]
    public void A_requirement_that_is_met_only_within_its_error_gets_a_warning(double mean, bool warns) =>
        Assert.Equal(warns, TuningWarnings.BarelyMet(new(Requirement.AtLeast("a", 12), mean, 2)) is not null);

    [Fact]
    public async Task A_program_that_hangs_until_the_time_is_up_gives_no_answer_but_a_cure()
    {
        var options = new OptimizeOptions { Budget = 8, Parameters = Engine.Parameters, MaxTime = TimeSpan.FromTicks(1) };
        var problem = new TuningProblem(Goal.Minimize, Engine, options, Duels: false);
        using var table = new EvaluationsFile(problem, OutputFolder.Open(folder, "").SuccessToSeq().Head);
        var hung = new TuningObjective(null, (_, stop) => new TaskCompletionSource<Observation>().Task.WaitAsync(stop));
        var result = await problem.Run(hung, new(options, (_, _) => { }), table, default);
        Assert.Equal(ExitStatus.Failed, result.Status);
        Assert.Contains("give --timeout", Assert.Single(result.Warnings));
    }

    private string In(string name) => Path.Combine(folder, name);

    private string[] Names() => [.. Directory.GetFiles(folder).Select(path => Path.GetFileName(path)).Order()];

    private async Task<TuningResult> Tune(
        ParameterList list, Func<Vec, Vec, double> measure, bool duels = false, string[]? inputs = null, double? least = null)
    {
        Requirement[] limits = least is { } limit ? [Requirement.AtLeast("a", limit)] : [];
        var budget = duels || least is not null ? 40 : 8;
        var options = new OptimizeOptions { Budget = budget, Parameters = list.Parameters, Requirements = limits };
        var problem = new TuningProblem(Goal.Minimize, list, options, duels);
        var output = OutputFolder.Open(folder, "", inputs ?? []).SuccessToSeq().Head;
        using var table = new EvaluationsFile(problem, output);
        Observation Measured(Question asked) => new(measure(asked.X, asked.Against), least is null ? [] : asked.X);
        var objective = new TuningObjective(null, (asked, _) => Task.FromResult(Measured(asked)));
        var result = await problem.Run(objective, new(problem.Options, (_, _) => { }), table, default);
        ResultFiles.Write(result, table, output);
        return result;
    }
}
