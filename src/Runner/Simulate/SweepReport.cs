namespace Spsa.Rx.Runner;

/// <summary>The page that <c>spsa simulate</c> writes. It stays small however many agents, cells and steps there were.</summary>
internal static class SweepReport
{
    private const int RowsShown = 200;
    private const int SourceShown = 20_000;

    public static Report Of(SweepResult result)
    {
        var source = result.File.Source;
        var chosen = SweepRunner.Drawn(result.Sweep.Count);
        var drawn = result.Cells.Where(cell => chosen.Contains(cell.Cell)).ToList();
        var warnings = result.File.Notices.Concat(result.Warnings());
        var report = new Report($"Simulation of {Path.GetFileName(source.Name)}").Warnings(warnings);
        var tables = result.Tables().Select(grid => grid with { Rows = [.. grid.Rows.Take(RowsShown)] });
        report = tables.Aggregate(report, (page, grid) => page.Table(grid));
        report = report.Paragraph(result.Cells.Count > RowsShown
            ? $"These are the first {RowsShown} cells. results.csv has every run of every cell."
            : "results.csv has every run's final values.");
        if (drawn.Count > 0)
        {
            report = Convergence(report, result, drawn).Figures(result.Sweep.Axes.Count == 2 ? [Map(result)] : []);
            report = drawn.Aggregate(report.Heading("Inside the first run"), (page, cell) => page.Folded(
                Name(result, cell), open: cell == drawn[0], inside => RunFigures.Of(inside, result.File.Cell(cell.Cell), cell)));
        }

        var listing = source.Text.Length > SourceShown ? $"{source.Text[..SourceShown]}\n..." : source.Text;
        return report.Heading("The scenario").Listing(listing);
    }

    private static string Name(SweepResult result, CellResult cell) =>
        result.Sweep.Axes.Count == 0 ? "all runs" : result.Sweep.Describe(cell.Cell);

    private static string Title(SweepResult result) =>
        result.Measure == "distance" ? "distance from the optimum" : "the agents' mean objective";

    // Costs are those of each cell's first run. One cell's differ from its ticks only in scale, so they are folded away.
    private static Report Convergence(Report page, SweepResult result, List<CellResult> drawn)
    {
        var progress = Scale.Fitting(Title(result), drawn.SelectMany(cell => cell.Low.Concat(cell.High)));
        Curve Banded(CellResult cell, double[] x) => new(Name(result, cell).Replace("links.", ""), x, cell.Median[..x.Length])
        {
            Band = (cell.Low[..x.Length], cell.High[..x.Length]),
        };
        Curve[] Curves(Func<CellResult, double[]> along) =>
            [.. drawn.Select(cell => Banded(cell, along(cell))).Where(curve => curve.X[^1] > 0)];
        Chart Against(string cost, Func<Costs, long> of) => Chart.OfDescent(
            $"Against {cost}",
            $"All agents together. A cell that spends no {cost} is left out.",
            cost,
            progress,
            Curves(cell => Array.ConvertAll(cell.Runs[0].Trace!.Costs, spent => (double)of(spent))));

        var caption = "Each line is the median over a cell's runs, and its band spans the 10th to the 90th percentile"
            + (drawn.Count < result.Cells.Count ? $"; {drawn.Count} of {result.Cells.Count} cells are drawn." : ".");
        var costs = Costs.Kinds.Select(kind => Against(kind.Name, kind.Of)).Where(chart => chart.Curves.Count > 0);
        var comparesMethods = result.Sweep.Axes.Any(axis => axis.Key == "method");
        return page.Figures(Chart.OfDescent("Convergence", caption, "tick", progress, Curves(cell => cell.Ticks)))
            .Folded("Convergence against cost", open: comparesMethods, inside => inside.Figures(costs));
    }

    private static HeatMap Map(SweepResult result)
    {
        static Categories Labels(SweepAxis axis) => new(axis.Key, [.. axis.Values.Select(value => value.Show())]);
        var axes = result.Sweep.Axes.Select(Labels).ToArray();
        var finals = result.Cells.ToDictionary(cell => cell.Cell, cell => cell.Final);
        var rows = axes[1].Labels.Count;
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
}
