using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>A tuning run as a table, JSON and files.</summary>
internal sealed record TuningResult(TuningProblem Problem, IReadOnlyList<Answer> History)
{
    private const int RowsShown = 200;

    public Answer Answer => History[^1];

    /// <summary>Whether a run with no reason to stop is still going on.</summary>
    public bool Running { get; init; }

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
        : (Problem.Duels || double.IsNaN(Answer.Value) ? $"After {Answer.Evaluations} {(Problem.Duels ? "duels" : "evaluations")}" : $"Value {WithError(Answer.Value, Answer.StandardError)}{(double.IsNaN(Answer.StandardError) ? ", roughly" : "")}, after {Answer.Evaluations} evaluations")
            + $"{(Answer.Failed > 0 ? $", of which {Answer.Failed} failed" : "")}.{(double.IsNaN(Answer.Noise) ? "" : $" Noise sd {Numbers.Short(Answer.Noise, 2)}.")}"
            + $"{(Answer.Tamed > 0 ? $" Wild values tamed: {Answer.Tamed} (--no-taming keeps them)." : "")}\n"
            + $"{(Answer.Improvement.Value is not (double.NaN or 0) ? $"Improvement {WithError(Answer.Improvement.Value, Answer.Improvement.StandardError, 4)}. " : "")}{Answer.Verdict}";

    public IEnumerable<string> Warnings => Answer.Stop == StopReason.KeepsFailing || 2 * Answer.Failed <= Answer.Evaluations ? AtBounds : AtBounds.Prepend(
        "Most evaluations failed, so mend that first." + (List.Parameters.All(one => one.Type != ParameterType.Whole) ? " If the program needs whole numbers, give them the type int in a parameter file." : ""));

    /// <summary>A warning for each parameter that has run into a bound: it covered 99% of the way there, or was seen to press on it.</summary>
    private IEnumerable<string> AtBounds =>
        (from one in List.Parameters.Index()
         where one.Item.Min < one.Item.Max && Answer.Stop is StopReason.Budget or StopReason.Converged
         from bound in new[] { (Name: "min", At: one.Item.Min), (Name: "max", At: one.Item.Max) }
         let x = Answer.X[one.Index]
         let start = List.Start[one.Index]
         where double.IsFinite(bound.At) && (x != start || Answer.Mattered(one.Index)) && (one.Item.Type == ParameterType.Log
             ? bound.At > 0 && Math.Abs(Math.Log(x / bound.At)) <= 0.01 * Math.Abs(Math.Log(start / bound.At))
             : Math.Abs(x - bound.At) <= 0.01 * Math.Abs(start - bound.At))
         select $"{Spelling.Quote(one.Item.Name)} is at or near its {bound.Name}, {Numbers.Short(bound.At, 7)}. A wider bound may do better{(Problem.Options.Journal is null ? "" : ": to carry on from here, give this journal to --after")}.").Take(10);

    // A journal holds the radius, the wild values and what mattered only with its final answer.
    private bool HasDetails => !double.IsNaN(Answer.Radius[0]);

    private ParameterList List => Problem.Parameters;

    public TextTable[] Tables() => HasAnswer ? [Table(RowsShown, withBounds: false)] : [];

    public TextTable Table(int rows, bool withBounds) => new(
        ["parameter", "answer", "start", .. withBounds ? ["min", "max"] : (string[])[], "probe radius", "mattered"],
        [.. List.Parameters.Take(rows).Select(IReadOnlyList<string> (one, i) =>
        [
            one.Name, List.Short(Answer.X, i, Resolution(i)), List.Short(List.Start, i, Resolution(i)),
            .. ((double[])[one.Min, one.Max]).Where(_ => withBounds).Select(bound => double.IsFinite(bound) ? Numbers.Short(bound, 7) : ""),
            Numbers.Short(Answer.Radius[i], 2), Answer.Mattered(i) ? "yes" : HasDetails ? "not seen" : "-",
        ])]);

    public JsonObject ToJson() => new()
    {
        ["x"] = HasAnswer ? JsonOutput.Named(List.Names, Answer.X) : null,
        ["value"] = JsonOutput.Number(Answer.Value),
        ["standard_error"] = JsonOutput.Number(Answer.StandardError),
        ["improvement"] = new JsonObject { ["value"] = JsonOutput.Number(Answer.Improvement.Value), ["standard_error"] = JsonOutput.Number(Answer.Improvement.StandardError) },
        ["evaluations"] = Answer.Evaluations,
        ["failed"] = Answer.Failed,
        ["tamed"] = HasDetails ? Answer.Tamed : null,
        ["mattered"] = HasDetails ? new JsonArray([.. List.Names.Where((_, i) => Answer.Mattered(i)).Select(name => (JsonNode)name)]) : null,
        ["stop"] = Answer.Stop != StopReason.None ? JsonNamingPolicy.KebabCaseLower.ConvertName(Answer.Stop.ToString()) : Running ? "running" : "cancelled",
        ["noise"] = JsonOutput.Number(Answer.Noise),
        ["radius"] = JsonOutput.Named(List.Names, Answer.Radius),
        ["step_length"] = JsonOutput.Number(Answer.StepLength),
    };

    /// <summary>Writes the files, and gives the path of the answer, which is itself a parameter file, if there is one.</summary>
    public string? Write(OutputFolder folder)
    {
        if (!HasAnswer)
        {
            folder.WriteReport(TuningReport.Of(this));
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
        if (List.Format is { } format)
        {
            folder.KeepEarlier(format.FileName);
            Terminal.Say($"The answer, in the format that came in: {folder.Write(format.FileName, format.Write([.. List.Names.Select((_, i) => List.Text(Answer.X, i))]))}");
        }

        folder.WriteReport(TuningReport.Of(this));
        return path;
    }

    // Without noise the radius shrinks to nothing, so the digits follow how far the parameter moved.
    private double Resolution(int index) => Math.Max(Math.Abs(Answer.X[index] - List.Start[index]), Answer.Radius[index] is > 0 and var radius ? radius : 0);

    private static string WithError(double value, double error, int digits = 7) => $"{Numbers.Short(value, digits)}{(error > 0 ? $" ± {Numbers.Short(error, 2)}" : "")}";
}
