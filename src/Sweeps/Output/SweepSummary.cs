namespace Spsa.Rx.Sweeps;

/// <summary>A sweep's finished cells as warnings, tables and CSV files.</summary>
internal sealed record SweepSummary(ISweepPlan Plan, IReadOnlyList<CellResult> Cells)
{
    private const int VariablesInTable = 6;
    private const int VariablesListed = 50;

    private static readonly string[] ResultColumns = ["run", "diverged", "variable", "value"];
    private static readonly string[] ConvergenceColumns = ["tick", "measure", "p10", "median", "p90"];

    /// <summary>The columns of the CSV files that follow those of the settings.</summary>
    public static IEnumerable<string> OwnColumns => ResultColumns.Concat(ConvergenceColumns);

    public SweepGrid Grid => Plan.Grid;

    public bool IsComplete => Cells.Count == Grid.Count;

    public string Measure => Cells is [var first, ..] ? first.Measure : "distance";

    public IEnumerable<string> Warnings()
    {
        var runs = Cells.SelectMany(cell => cell.Runs).ToList();
        var failed = runs.Where(run => !run.Diverged).Sum(run => run.Failed);
        var stale = runs.Select(run => run.Stale).DefaultIfEmpty().Max();
        foreach (var warning in RunHealth.Warnings(failed, stale, Plan.HowToForget))
        {
            yield return warning;
        }

        foreach (var notice in Plan.Explain([.. runs.Select(run => run.Cause)]))
        {
            yield return notice;
        }

        if (!IsComplete)
        {
            yield return $"Interrupted: {Cells.Count} of {Grid.Count} cells finished, and they are kept.";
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
        IReadOnlyList<string> CellRow(CellResult cell) => [.. Settings(cell), .. columns.Select(column => column.Of(cell))];
        yield return new([.. Grid.Keys, .. columns.Select(column => column.Heading)], [.. Cells.Select(CellRow)]);
        if (Grid.Count == 1 && Cells is [{ Variables.Count: <= VariablesListed } only])
        {
            IReadOnlyList<string> Row(string name, int i) => [name, Numbers.Short(only.Mean[i], 6), Numbers.Short(only.Sd[i], 2)];
            yield return new(["variable", "mean", "sd"], [.. only.Variables.Select(Row)]);
        }
    }

    public void WriteCsv(string folder) => WholeFile.WriteEach(
        () => Csv.Write(Path.Combine(folder, "results.csv"), [.. Grid.Keys, .. ResultColumns], ResultRows()),
        () => Csv.Write(Path.Combine(folder, "convergence.csv"), [.. Grid.Keys, .. ConvergenceColumns], ConvergenceRows()));

    private IEnumerable<string[]> ResultRows() =>
        from cell in Cells
        let settings = Settings(cell)
        from run in cell.Runs.Index()
        let diverged = run.Item.Diverged ? "true" : "false"
        from variable in cell.Variables.Index()
        let value = Csv.Number(run.Item.Final[variable.Index])
        select (string[])[.. settings, $"{run.Index + 1}", diverged, variable.Item, value];

    private IEnumerable<string[]> ConvergenceRows() =>
        from cell in Cells
        let settings = Settings(cell)
        from tick in RunRecorder.EvenCheckpoints((long)cell.Ticks[^1])
        let k = Array.BinarySearch(cell.Ticks, (double)tick)
        let quantiles = new[] { cell.Low[k], cell.Median[k], cell.High[k] }
        select (string[])[.. settings, Csv.Number(cell.Ticks[k]), cell.Measure, .. quantiles.Select(Csv.Number)];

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

    // Those after the settings. With no optimum to measure from, a few variables are shown themselves.
    private IEnumerable<(string Heading, Func<CellResult, string> Of)> Columns()
    {
        yield return ("runs", cell => $"{cell.Runs.Count}");
        yield return ("diverged", cell => $"{cell.Diverged}");
        if (Plan.HasVerdicts)
        {
            yield return ("unsettled", cell => $"{cell.Unsettled}");
        }

        yield return ($"mean {Measure}", cell => Numbers.Short(cell.Final));
        string[] variables = [.. Cells.SelectMany(cell => cell.Variables).Distinct().Take(VariablesInTable + 1)];
        if (Measure == "distance")
        {
            yield return ("worst distance", cell => Numbers.Short(cell.Worst));
        }
        else if (Grid.Count > 1 && variables.Length <= VariablesInTable)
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

        var counted = Plan.CountsEvaluations || Cells.Any(cell => cell.Runs.Any(run => run.Costs.Evaluations > 0));
        foreach (var (name, of) in Costs.Kinds.Where(kind => counted || kind.Name != "evaluations"))
        {
            yield return (name, cell => Numbers.Short(cell.Runs.Average(run => (double)of(run.Costs)), 3));
        }
    }

    private string[] Settings(CellResult cell) => Grid.Labels(cell.Cell);
}
