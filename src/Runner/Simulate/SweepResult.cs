using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>A sweep's finished cells as a table, JSON and CSV.</summary>
internal sealed record SweepResult(ScenarioFile File, IReadOnlyList<CellResult> Cells)
{
    private const int VariablesInTable = 6;
    private const int VariablesListed = 50;

    public Sweep Sweep => File.Sweep;

    public string Measure => Cells is [var first, ..] ? first.Measure : "distance";

    private IEnumerable<string> SweptKeys => Sweep.Axes.Select(axis => axis.Key);

    public IEnumerable<string> Warnings()
    {
        var runs = Cells.SelectMany(cell => cell.Runs).ToList();
        var failed = runs.Where(run => !run.Diverged).Sum(run => run.Failed);
        var stale = runs.Select(run => run.Stale).DefaultIfEmpty().Max();
        foreach (var warning in RunHealth.Warnings(failed, stale))
        {
            yield return warning;
        }

        foreach (var notice in VerdictNotices.Of([.. runs.Select(run => run.Verdict)]))
        {
            yield return notice;
        }

        if (Cells.Count < Sweep.Count)
        {
            yield return $"Interrupted: {Cells.Count} of {Sweep.Count} cells finished, and they are kept.";
        }

        if (Cells.Sum(cell => cell.Diverged) is > 0 and var diverged)
        {
            yield return $"{diverged} of {runs.Count} runs diverged or kept failing, and are left out of the means and bands. "
                + RunHealth.DivergenceCure;
        }
    }

    /// <summary>A row for each cell. A single cell also has a table of its variables.</summary>
    public IEnumerable<TextTable> Tables()
    {
        var columns = Columns().ToList();
        IReadOnlyList<string> CellRow(CellResult cell) =>
        [
            .. Settings(cell),
            .. columns.Select(column => column.Of(cell)),
            .. cell.Spent.Select(cost => Numbers.Short(cost.Mean, 3)),
        ];
        string[] headings = [.. SweptKeys, .. columns.Select(column => column.Heading), .. Costs.Kinds.Select(kind => kind.Name)];
        yield return new(headings, [.. Cells.Select(CellRow)]);
        if (Sweep.Count == 1 && Cells is [{ Variables.Count: <= VariablesListed } only])
        {
            IReadOnlyList<string> Row(string name, int i) => [name, Numbers.Short(only.Mean[i], 6), Numbers.Short(only.Sd[i], 2)];
            yield return new(["variable", "mean", "sd"], [.. only.Variables.Select(Row)]);
        }
    }

    public JsonObject ToJson() => new()
    {
        ["cells"] = new JsonArray([.. Cells.Select(cell => JsonOutput.Object(Fields(cell)))]),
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
            let diverged = run.Item.Diverged ? "true" : "false"
            from variable in cell.Variables.Index()
            let value = OutputFolder.CsvNumber(run.Item.Final[variable.Index])
            select (string[])[.. settings, $"{run.Index + 1}", diverged, variable.Item, value]);
        folder.WriteCsv(
            "convergence.csv",
            [.. SweptKeys, "tick", "measure", "p10", "median", "p90"],
            from cell in Cells
            let settings = Settings(cell)
            from tick in RunRecorder.EvenCheckpoints((long)cell.Ticks[^1])
            let k = Array.BinarySearch(cell.Ticks, (double)tick)
            let quantiles = new[] { cell.Low[k], cell.Median[k], cell.High[k] }
            select (string[])[.. settings, $"{cell.Ticks[k]}", cell.Measure, .. quantiles.Select(OutputFolder.CsvNumber)]);
    }

    private static string MeanOf(CellResult cell, string name)
    {
        var i = cell.Variables.ToList().IndexOf(name);
        if (i < 0)
        {
            return "-";
        }

        var spread = double.IsNaN(cell.Sd[i]) ? "" : $" ± {Numbers.Short(cell.Sd[i], 2)}";
        return Numbers.Short(cell.Mean[i]) + spread;
    }

    // Those between the settings and the costs. With no optimum to measure from, a few variables are shown themselves.
    private IEnumerable<(string Heading, Func<CellResult, string> Of)> Columns()
    {
        yield return ("runs", cell => $"{cell.Runs.Count}");
        yield return ("diverged", cell => $"{cell.Diverged}");
        yield return ("unsettled", cell => $"{cell.Unsettled}");
        yield return ($"mean {Measure}", cell => Numbers.Short(cell.Final));
        string[] variables = [.. Cells.SelectMany(cell => cell.Variables).Distinct().Take(VariablesInTable + 1)];
        if (Measure == "distance")
        {
            yield return ("worst distance", cell => Numbers.Short(cell.Worst));
        }
        else if (Sweep.Count > 1 && variables.Length <= VariablesInTable)
        {
            foreach (var name in variables)
            {
                yield return (name, cell => MeanOf(cell, name));
            }
        }

        if (Cells.Any(cell => cell.Disagreement is not null))
        {
            yield return ("disagreement", cell => Numbers.Short(cell.Disagreement ?? double.NaN, 2));
        }
    }

    private IEnumerable<(string Key, JsonNode? Value)> Fields(CellResult cell)
    {
        var settings = SweptKeys.Zip(Sweep.Settings(cell.Cell), (key, value) => (key, value.ToJson()));
        yield return ("settings", JsonOutput.Object(settings));
        yield return ("runs", cell.Runs.Count);
        yield return ("diverged", cell.Diverged);
        yield return ("unsettled", cell.Unsettled);
        yield return ("failed", cell.Runs.Average(run => run.Failed));
        foreach (var (name, mean) in cell.Spent)
        {
            yield return (name, mean);
        }

        if (cell.Disagreement is { } apart)
        {
            yield return ("disagreement", JsonOutput.Number(apart));
        }

        yield return ("mean", JsonOutput.Named(cell.Variables, cell.Mean));
        yield return ("sd", JsonOutput.Named(cell.Variables, cell.Sd));
        yield return (cell.Measure, JsonOutput.Number(cell.Final));
        if (cell.HasDistance)
        {
            yield return ("worst", JsonOutput.Number(cell.Worst));
        }
    }

    private string[] Settings(CellResult cell) => Array.ConvertAll(Sweep.Settings(cell.Cell), value => value.Show());
}
