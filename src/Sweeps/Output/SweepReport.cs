namespace Spsa.Rx.Sweeps;

/// <summary>A sweep's page. It stays small however many agents, cells and steps there were.</summary>
internal static class SweepReport
{
    private const int RowsShown = 200;

    public static Report Of(SweepSummary result)
    {
        var chosen = SweepRunner.Drawn(result.Grid.Count);
        var drawn = result.Cells.Where(cell => chosen.Contains(cell.Cell)).ToList();
        var warnings = result.Plan.Notices.Concat(result.Warnings());
        var report = new Report(result.Plan.Title).Warnings(warnings);
        var tables = result.Tables().Select(grid => grid with { Rows = [.. grid.Rows.Take(RowsShown)] });
        report = tables.Aggregate(report, (page, grid) => page.Table(grid));
        report = report.Paragraph(result.Cells.Count > RowsShown
            ? $"These are the first {RowsShown} cells. results.csv has every run of every cell."
            : "results.csv has every run's final values.");
        if (drawn.Count > 0)
        {
            report = Convergence(report, result, drawn).Figures(result.Grid.Axes.Count == 2 ? [Map(result)] : []);
            report = drawn.Aggregate(report.Heading("Inside the first run"), (page, cell) => page.Folded(
                result.Grid.Name(cell.Cell),
                open: cell == drawn[0],
                inside => RunFigures.Of(inside, result.Plan.Cell(cell.Cell), cell)));
        }

        return result.Plan.AddSource(report);
    }

    private static string Title(SweepSummary result) =>
        result.Measure == "distance" ? "distance from the optimum" : "the agents' mean objective";

    // Costs are those of each cell's first run. One cell's differ from its ticks only in scale, so they are folded away.
    private static Report Convergence(Report page, SweepSummary result, List<CellResult> drawn)
    {
        var progress = Scale.Fitting(Title(result), drawn.SelectMany(cell => cell.Low.Concat(cell.High)));
        string Legend(CellResult cell) => result.Plan.Legend(result.Grid.Name(cell.Cell));
        Curve Banded(CellResult cell, double[] x) => new(Legend(cell), x, cell.Median[..x.Length])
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
        var comparesMethods = result.Grid.Keys.Contains("method");
        return page.Figures(Chart.OfDescent("Convergence", caption, "tick", progress, Curves(cell => cell.Ticks)))
            .Folded("Convergence against cost", open: comparesMethods, inside => inside.Figures(costs));
    }

    private static HeatMap Map(SweepSummary result)
    {
        var axes = result.Grid.Axes;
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
