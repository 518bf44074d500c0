namespace Spsa.Rx.Sweeps;

/// <summary>What a report shows of a cell's first run.</summary>
internal static class RunFigures
{
    public static Report Of(Report page, ICellPlan plan, CellResult cell)
    {
        var run = cell.Runs[0];
        var traced = page.Figures(Traces(plan.Layout, cell));
        return run.Diverged ? traced : plan.AddAnswer(traced, run.Final);
    }

    private static IEnumerable<Figure> Traces(RunLayout layout, CellResult cell)
    {
        var trace = cell.Runs[0].Trace!;
        var ticks = cell.Ticks[..trace.Paths.Length];
        Curve[] Curves(IEnumerable<string> names, double[][] rows) =>
            [.. names.Take(rows[0].Length).Select((name, i) => new Curve(name, ticks, Array.ConvertAll(rows, row => row[i])))];

        var paths = Curves(cell.Variables, trace.Paths);
        yield return Chart.OfDescent("Each variable's path", PathsCaption(layout, cell), "tick", new("value"), paths);
        if (trace.Disagreement.Any(value => value > 0))
        {
            yield return new Chart(
                "Disagreement",
                "The furthest that a live agent's vector is from their mean.",
                new("tick"),
                Scale.Fitting("distance", trace.Disagreement),
                [new("disagreement", ticks, trace.Disagreement)]);
        }

        if (trace.Ages.Any(row => row.Any(double.IsFinite)))
        {
            yield return new Chart(
                "Age of information",
                "Ticks since the values that an agent used were sent, averaged over its peers; a perfect link gives 1.",
                new("tick"),
                new("age in ticks"),
                Curves(cell.Agents, trace.Ages));
        }

        if (trace.Deliveries.Length > 0)
        {
            var agents = Enumerable.Range(0, layout.Topology.Count);
            yield return new NetworkDiagram(
                "The network",
                "Each arrow is a link, coloured by the share of its messages that arrived. "
                + "An agent that is not live at the end is hollow.",
                [.. agents.Select(agent => (layout.NameOf(agent), layout.IsLiveAtEnd(agent)))],
                [.. layout.Topology.Links.Zip(trace.Deliveries)]);
        }
    }

    private static string PathsCaption(RunLayout layout, CellResult cell)
    {
        var count = cell.Variables.Count;
        var which = count > RunRecorder.Traced ? $"The first {RunRecorder.Traced} of {count:N0} variables" : "Each variable";
        var how = layout.SharesVector ? "as the mean over the live agents" : "as its owner moves it";
        var warning = cell.Runs[0].Diverged ? "; this run diverged" : "";
        return $"{which}, {how}{warning}.";
    }
}
