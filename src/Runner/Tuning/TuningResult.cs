using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>A tuning run as a table, JSON, CSV and a report.</summary>
internal sealed record TuningResult(TuningJob Job, IReadOnlyList<Answer> History)
{
    private const int RowsShown = 200;

    public Answer Answer => History[^1];

    public int Status => Answer.Stop switch
    {
        StopReason.Cancelled => Exit.Interrupted,
        StopReason.KeepsFailing or StopReason.Diverged => Exit.Failed,
        _ => Exit.Done,
    };

    public string Summary =>
        $"Value {Numbers.Short(Answer.Value, 7)}{(Answer.StandardError > 0 ? $" ± {Numbers.Short(Answer.StandardError, 2)}" : "")}, after {Answer.Evaluations} evaluations"
        + $"{(Answer.Failed > 0 ? $", of which {Answer.Failed} failed" : "")}. Noise sd {Numbers.Short(Answer.Noise, 2)}.";

    /// <summary>A warning for each parameter that has run into a bound: it covered 99% of the way there, or stayed on it.</summary>
    public IEnumerable<string> AtBounds =>
        (from one in List.Parameters.Index()
         where one.Item.Min < one.Item.Max && Answer.Stop is StopReason.Budget or StopReason.Converged
         from bound in new[] { (Name: "min", At: one.Item.Min), (Name: "max", At: one.Item.Max) }
         let x = Answer.X[one.Index]
         let start = List.Start[one.Index]
         where double.IsFinite(bound.At) && (one.Item.Type == ParameterType.Log
             ? bound.At > 0 && Math.Abs(Math.Log(x / bound.At)) <= 0.01 * Math.Abs(Math.Log(start / bound.At))
             : Math.Abs(x - bound.At) <= 0.01 * Math.Abs(start - bound.At))
         select $"{Spelling.Quote(one.Item.Name)} is at or near its {bound.Name}, {Numbers.Short(bound.At, 7)}. A wider bound may do better.").Take(10);

    private ParameterList List => Job.Parameters;

    public Grid Table() => new(["parameter", "answer", "start", "probe radius"], [.. List.Names.Take(RowsShown).Select(IReadOnlyList<string> (name, i) =>
        [name, Numbers.Short(Answer.X[i], 7), Numbers.Short(List.Start[i], 7), Numbers.Short(Answer.Radius[i], 2)])]);

    public JsonObject ToJson() => new()
    {
        ["x"] = JsonOutput.Named(List.Names, Answer.X),
        ["value"] = JsonOutput.Number(Answer.Value),
        ["standard_error"] = JsonOutput.Number(Answer.StandardError),
        ["evaluations"] = Answer.Evaluations,
        ["failed"] = Answer.Failed,
        ["stop"] = JsonNamingPolicy.KebabCaseLower.ConvertName(Answer.Stop.ToString()),
        ["noise"] = JsonOutput.Number(Answer.Noise),
        ["radius"] = JsonOutput.Named(List.Names, Answer.Radius),
        ["step_length"] = JsonOutput.Number(Answer.StepLength),
    };

    /// <summary>Writes the files, and gives the path of the answer, which is itself a parameter file.</summary>
    public string Write(OutputFolder folder)
    {
        static string Bound(double? value) => value is { } given && double.IsFinite(given) ? Numbers.Exact(given) : "";
        folder.KeepEarlier("answer.csv");
        var path = folder.WriteCsv("answer.csv", ["name", "start", "min", "max", "type", "scale"], List.Parameters.Select((parameter, i) => new[]
        {
            parameter.Name, List.Text(Answer.X, i), Bound(parameter.Min), Bound(parameter.Max),
            parameter.Type switch { ParameterType.Whole => "int", ParameterType.Log => "log", _ => "real" }, Bound(parameter.Scale),
        }));
        folder.WriteCsv("progress.csv", ["evaluations", "value", "standard_error", "parameter", "answer"], History.SelectMany(answer => List.Names.Take(RowsShown).Select((name, i) => new[]
        {
            $"{answer.Evaluations}", OutputFolder.CsvNumber(answer.Value), OutputFolder.CsvNumber(answer.StandardError), name, List.Text(answer.X, i),
        })));
        folder.WriteReport(Report());
        return path;
    }

    private Report Report()
    {
        double[] Along(Func<Answer, double> read) => [.. History.Select(read)];
        var (spent, values) = (Along(answer => answer.Evaluations), Along(answer => answer.Value));
        var band = (Along(answer => answer.Value - (2 * answer.StandardError)), Along(answer => answer.Value + (2 * answer.StandardError)));

        // Parameters may differ in size by many powers of ten, so each is drawn against its own range.
        Curve Path(string name, int i) => Along(answer => answer.X[i]).Append(List.Start[i]).ToList() is var all && all.Max() - all.Min() is > 0 and var range
            ? new(name, [0, .. spent], [0, .. Along(answer => (answer.X[i] - List.Start[i]) / range)])
            : new(name, spent, Along(_ => 0));
        return new Report(Job.Goal == Goal.Maximize ? "Maximising" : "Minimising")
            .Paragraph(Summary)
            .Warnings(Answer.Stop is StopReason.Budget or StopReason.Converged ? AtBounds : [Answer.Message])
            .Table(Table())
            .Paragraph("answer.csv has every parameter with every digit, and can be given to --params.")
            .Figures(
                new Chart("The value", "The estimated value of the answer after each round, with two standard errors on either side.",
                    new("evaluations"), Scale.Fitting("value", band.Item1.Concat(values)), [new("value at the answer", spent, values) { Band = band }]),
                new Chart("The parameters", $"How far each{(List.Names.Count > RunRecorder.Traced ? $" of the first {RunRecorder.Traced}" : "")} has moved from its start, as a share of the range that it covered.",
                    new("evaluations"), new("relative change"), [.. List.Names.Take(RunRecorder.Traced).Select(Path)]));
    }
}
