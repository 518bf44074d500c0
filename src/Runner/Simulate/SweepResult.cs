using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>A sweep's finished cells as a table, JSON and CSV.</summary>
internal sealed record SweepResult(ScenarioFile File, IReadOnlyList<CellResult> Cells)
{
    private const int VariablesInTable = 6;

    public Sweep Sweep => File.Sweep;

    public string Measure => Cells is [var first, ..] ? first.Measure : "distance";

    private IEnumerable<string> SweptKeys => Sweep.Axes.Select(axis => axis.Key);

    public IEnumerable<string> Warnings()
    {
        var runs = Cells.SelectMany(cell => cell.Runs).ToList();
        foreach (var warning in RunHealth.Warnings(runs.Where(run => !run.Diverged).Sum(run => run.Failed), runs.Select(run => run.Stale).DefaultIfEmpty().Max()))
        {
            yield return warning;
        }

        if (Cells.Count < Sweep.Count)
        {
            yield return $"Interrupted: {Cells.Count} of {Sweep.Count} cells finished, and they are kept.";
        }

        if (Cells.Sum(cell => cell.Diverged) is > 0 and var diverged)
        {
            yield return $"{diverged} of {Cells.Sum(cell => cell.Runs.Count)} runs diverged or kept failing, and are left out of the means and bands. {RunHealth.DivergenceCure}";
        }
    }

    /// <summary>A row for each cell. The variables are columns when there are few, and a table of their own for a single cell.</summary>
    public IEnumerable<TextTable> Tables()
    {
        string[] few = [.. Cells.SelectMany(cell => cell.Variables).Distinct().Take(VariablesInTable + 1)];
        var (distance, columns) = (Measure == "distance", Sweep.Count > 1 && few.Length <= VariablesInTable && Measure != "distance" ? few : []);
        var shared = Cells.Any(cell => cell.Disagreement is not null);
        yield return new(
            [.. SweptKeys, "runs", "diverged", $"mean {Measure}", .. distance ? ["worst distance"] : columns, .. shared ? ["disagreement"] : (string[])[], .. Costs.Kinds.Select(kind => kind.Name)],
            [.. Cells.Select(IReadOnlyList<string> (cell) =>
            [
                .. Settings(cell), $"{cell.Runs.Count}", $"{cell.Diverged}", Numbers.Short(cell.Final),
                .. distance ? [Numbers.Short(cell.Worst)] : columns.Select(name => MeanOf(cell, name)),
                .. shared ? [Numbers.Short(cell.Disagreement ?? double.NaN, 2)] : (string[])[], .. cell.Spent.Select(cost => Numbers.Short(cost.Mean, 3)),
            ])]);
        if (Sweep.Count == 1 && Cells is [{ Variables.Count: <= 50 } only])
        {
            yield return new(["variable", "mean", "sd"], [.. only.Variables.Select(IReadOnlyList<string> (name, i) =>
                [name, Numbers.Short(only.Mean[i], 6), Numbers.Short(only.Sd[i], 2)])]);
        }
    }

    public JsonObject ToJson() => new()
    {
        ["cells"] = new JsonArray([.. Cells.Select(cell => JsonOutput.Object([
            ("settings", JsonOutput.Object(SweptKeys.Zip(Sweep.Settings(cell.Cell), (key, value) => (key, value.ToJson())))),
            ("runs", cell.Runs.Count),
            ("diverged", cell.Diverged),
            ("failed", cell.Runs.Average(run => run.Failed)),
            .. cell.Spent.Select(cost => (cost.Name, (JsonNode?)cost.Mean)),
            .. cell.Disagreement is { } apart ? [("disagreement", JsonOutput.Number(apart))] : Array.Empty<(string, JsonNode?)>(),
            ("mean", JsonOutput.Named(cell.Variables, cell.Mean)),
            ("sd", JsonOutput.Named(cell.Variables, cell.Sd)),
            (cell.Measure, JsonOutput.Number(cell.Final)),
            .. cell.HasDistance ? [("worst", JsonOutput.Number(cell.Worst))] : Array.Empty<(string, JsonNode?)>(),
        ]))]),
        ["complete"] = Cells.Count == Sweep.Count,
    };

    public void WriteCsv(OutputFolder folder)
    {
        folder.WriteCsv(
            "results.csv",
            [.. SweptKeys, "run", "diverged", "variable", "value"],
            from cell in Cells
            let settings = Settings(cell)
            from run in cell.Runs.Index()
            from variable in cell.Variables.Index()
            select (string[])[.. settings, $"{run.Index + 1}", run.Item.Diverged ? "true" : "false", variable.Item, OutputFolder.CsvNumber(run.Item.Final[variable.Index])]);
        folder.WriteCsv(
            "convergence.csv",
            [.. SweptKeys, "tick", "measure", "p10", "median", "p90"],
            from cell in Cells
            let settings = Settings(cell)
            from tick in RunRecorder.EvenCheckpoints((long)cell.Ticks[^1])
            let k = Array.BinarySearch(cell.Ticks, (double)tick)
            select (string[])[.. settings, $"{cell.Ticks[k]}", cell.Measure, .. new[] { cell.Low[k], cell.Median[k], cell.High[k] }.Select(OutputFolder.CsvNumber)]);
    }

    private static string MeanOf(CellResult cell, string name) => cell.Variables.ToList().IndexOf(name) is >= 0 and var i
        ? Numbers.Short(cell.Mean[i]) + (double.IsNaN(cell.Sd[i]) ? "" : $" ± {Numbers.Short(cell.Sd[i], 2)}")
        : "-";

    private string[] Settings(CellResult cell) => Array.ConvertAll(Sweep.Settings(cell.Cell), value => value.Show());
}
