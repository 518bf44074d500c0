using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>A tuning run as a table, JSON, CSV and a report.</summary>
internal sealed record TuningResult(TuningProblem Job, IReadOnlyList<Answer> History)
{
    private const int RowsShown = 200;
    private const int PathsDrawn = 9;

    public Answer Answer => History[^1];

    public int Status => Answer.Stop switch
    {
        StopReason.Cancelled => ExitStatus.Interrupted,
        StopReason.KeepsFailing or StopReason.Diverged => ExitStatus.Failed,
        _ => ExitStatus.Done,
    };

    /// <summary>Whether any evaluation gave a value. If none did, there is nothing to show as an answer.</summary>
    public bool HasAnswer => Answer.Failed < Answer.Evaluations;

    public string Summary => !HasAnswer
        ? $"No answer: {(Answer.Evaluations == 0 ? "no evaluation finished" : $"all {Answer.Evaluations} evaluations failed")}."
        : $"Value {WithError(Answer.Value, Answer.StandardError)}{(double.IsNaN(Answer.StandardError) ? ", roughly" : "")}, after {Answer.Evaluations} evaluations"
            + $"{(Answer.Failed > 0 ? $", of which {Answer.Failed} failed" : "")}.{(double.IsNaN(Answer.Noise) ? "" : $" Noise sd {Numbers.Short(Answer.Noise, 2)}.")}"
            + $"{(Answer.Tamed > 0 ? $" Wild values tamed: {Answer.Tamed} (--no-taming keeps them)." : "")}\n"
            + $"{(Answer.Improvement.Value is not (double.NaN or 0) ? $"Improvement {WithError(Answer.Improvement.Value, Answer.Improvement.StandardError, 4)}. " : "")}{Answer.Verdict}";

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

    private string Title => Job.Goal == Goal.Maximize ? "Maximising" : "Minimising";

    private ParameterList List => Job.Parameters;

    public TextTable[] Tables() => !HasAnswer ? [] : [new(["parameter", "answer", "start", "probe radius", "mattered"], [.. List.Names.Take(RowsShown).Select(IReadOnlyList<string> (name, i) =>
        [name, Numbers.Short(Answer.X[i], 7), Numbers.Short(List.Start[i], 7), Numbers.Short(Answer.Radius[i], 2), Answer.Mattered(i) ? "yes" : "not seen"])])];

    public JsonObject ToJson() => new()
    {
        ["x"] = HasAnswer ? JsonOutput.Named(List.Names, Answer.X) : null,
        ["value"] = JsonOutput.Number(Answer.Value),
        ["standard_error"] = JsonOutput.Number(Answer.StandardError),
        ["improvement"] = new JsonObject { ["value"] = JsonOutput.Number(Answer.Improvement.Value), ["standard_error"] = JsonOutput.Number(Answer.Improvement.StandardError) },
        ["evaluations"] = Answer.Evaluations,
        ["failed"] = Answer.Failed,
        ["tamed"] = Answer.Tamed,
        ["mattered"] = new JsonArray([.. List.Names.Where((_, i) => Answer.Mattered(i)).Select(name => (JsonNode)name)]),
        ["stop"] = JsonNamingPolicy.KebabCaseLower.ConvertName(Answer.Stop.ToString()),
        ["noise"] = JsonOutput.Number(Answer.Noise),
        ["radius"] = JsonOutput.Named(List.Names, Answer.Radius),
        ["step_length"] = JsonOutput.Number(Answer.StepLength),
    };

    /// <summary>Writes the files, and gives the path of the answer, which is itself a parameter file, if there is one.</summary>
    public string? Write(OutputFolder folder)
    {
        if (!HasAnswer)
        {
            folder.WriteReport(new Report(Title).Paragraph(Summary).Warnings([Answer.Message]));
            return null;
        }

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

    private static string WithError(double value, double error, int digits = 7) => $"{Numbers.Short(value, digits)}{(error > 0 ? $" ± {Numbers.Short(error, 2)}" : "")}";

    private Report Report()
    {
        double[] Along(Func<Answer, double> read) => [.. History.Select(read)];
        var (spent, values) = (Along(answer => answer.Evaluations), Along(answer => answer.Value));

        // Parameters may differ in size by many powers of ten, so each is drawn against its own range.
        Curve Path(string name, int i) => Along(answer => answer.X[i]).Append(List.Start[i]).ToList() is var all && all.Max() - all.Min() is > 0 and var range
            ? new(name, [0, .. spent], [0, .. Along(answer => (answer.X[i] - List.Start[i]) / range)])
            : new(name, spent, Along(_ => 0));
        return new Report(Title)
            .Paragraph(Summary)
            .Warnings(Answer.Stop is StopReason.Budget or StopReason.Converged ? AtBounds : [Answer.Message])
            .Table(Tables()[0])
            .Paragraph("answer.csv has every parameter with every digit, and can be given to --params.")
            .Figures(
                new Chart("The value", "The mean measured at the last few iterates, after each round. The last point is from fresh evaluations of the answer.",
                    new("evaluations"), Scale.Fitting("value", values), [new("value", spent, values)]),
                new Chart("The parameters", $"How far each{(List.Names.Count > PathsDrawn ? $" of the first {PathsDrawn}" : "")} has moved from its start, as a share of the range that it covered.",
                    new("evaluations"), new("relative change"), [.. List.Names.Take(PathsDrawn).Select(Path)]));
    }
}
