namespace Spsa.Rx.Runner;

/// <summary>The page that <c>spsa simulate</c> writes. It stays small however many agents, cells and steps there were.</summary>
internal static class SweepReport
{
    private const int RowsShown = 200;
    private const int SourceShown = 20_000;

    public static Report Of(SweepResult result)
    {
        var (source, chosen) = (result.File.Source, SweepRunner.Drawn(result.Sweep.Count));
        var drawn = result.Cells.Where(cell => chosen.Contains(cell.Cell)).ToList();
        var report = new Report($"Simulation of {Path.GetFileName(source.Name)}").Warnings(result.File.Notices.Concat(result.Warnings()));
        report = result.Tables().Aggregate(report, (page, grid) => page.Table(grid with { Rows = [.. grid.Rows.Take(RowsShown)] }));
        report = report.Paragraph(result.Cells.Count > RowsShown
            ? $"These are the first {RowsShown} cells. results.csv has every run of every cell."
            : "results.csv has every run's final values.");
        if (drawn.Count > 0)
        {
            report = report.Figures([Convergence(result, drawn), .. result.Sweep.Axes.Count == 2 ? [Map(result)] : Array.Empty<Figure>()]);
            report = drawn.Aggregate(report.Heading("Inside the first run"), (page, cell) =>
                page.Folded(Name(result, cell), open: cell == drawn[0], inside => inside.Figures(Traces(cell))));
        }

        return report.Heading("The scenario").Listing(source.Text.Length > SourceShown ? $"{source.Text[..SourceShown]}\n..." : source.Text);
    }

    private static string Name(SweepResult result, CellResult cell) => result.Sweep.Axes.Count == 0 ? "all runs" : result.Sweep.Describe(cell.Cell);

    private static string Title(SweepResult result) => result.Measure == "distance" ? "distance from the optimum" : "the agents' mean objective";

    private static Chart Convergence(SweepResult result, List<CellResult> drawn) => new(
        "Convergence",
        "Each line is the median over a cell's runs, and its band spans the 10th to the 90th percentile"
            + (drawn.Count < result.Cells.Count ? $"; {drawn.Count} of {result.Cells.Count} cells are drawn." : "."),
        new("tick"),
        Scale.Fitting(Title(result), drawn.SelectMany(cell => cell.Low.Concat(cell.High))),
        [.. drawn.Select(cell => new Curve(Name(result, cell).Replace("links.", ""), cell.Ticks, cell.Median) { Band = (cell.Low, cell.High) })]);

    private static HeatMap Map(SweepResult result)
    {
        var axes = result.Sweep.Axes.Select(axis => new Categories(axis.Key, [.. axis.Values.Select(value => value.Show())])).ToArray();
        var (finals, rows) = (result.Cells.ToDictionary(cell => cell.Cell, cell => cell.Final), axes[1].Labels.Count);
        var values = new double[axes[0].Labels.Count, rows];
        for (var cell = 0; cell < values.Length; cell++)
        {
            values[cell / rows, cell % rows] = finals.GetValueOrDefault(cell, double.NaN);
        }

        return new(
            "The sweep",
            "The mean at the end of each cell's runs; a grey cell did not finish, or diverged in every run.",
            axes[0],
            axes[1],
            Scale.Fitting(Title(result), finals.Values),
            values);
    }

    private static IEnumerable<Figure> Traces(CellResult cell)
    {
        var run = cell.Runs[0];
        Curve[] Curves(IEnumerable<string> names, double[][] rows) =>
            [.. names.Take(RunRecorder.Traced).Select((name, i) => new Curve(name, cell.Ticks[..rows.Length], Array.ConvertAll(rows, row => row[i])))];

        var some = cell.Variables.Count > RunRecorder.Traced ? $"The first {RunRecorder.Traced} of {cell.Variables.Count:N0} variables" : "Each variable";
        yield return new Chart(
            "Each agent's path", $"{some}, as its owner moves it{(run.Diverged ? "; this run diverged" : "")}.", new("tick"), new("value"), Curves(cell.Variables, run.Paths));
        if (run.Ages.Any(row => row.Any(double.IsFinite)))
        {
            yield return new Chart(
                "Age of information",
                "Ticks since the values that an agent used were sent, averaged over its peers; a perfect link gives 1.",
                new("tick"),
                new("age in ticks"),
                Curves(cell.Agents, run.Ages));
        }
    }
}
