namespace Spsa.Rx.Runner;

/// <summary>What a report shows of a cell's first run.</summary>
internal static class RunFigures
{
    private const int PointsDrawn = 400;
    private const int RowsShown = 100;

    public static Report Of(Report page, Scenario scenario, CellResult cell) => scenario.Method.SharesVector() && !cell.Runs[0].Diverged
        ? Fit(page.Figures(Traces(scenario, cell)), scenario, cell.Runs[0].Final)
        : page.Figures(Traces(scenario, cell));

    private static IEnumerable<Figure> Traces(Scenario scenario, CellResult cell)
    {
        var (run, trace) = (cell.Runs[0], cell.Runs[0].Trace!);
        var ticks = cell.Ticks[..trace.Paths.Length];
        Curve[] Curves(IEnumerable<string> names, double[][] rows) => [.. names.Take(rows[0].Length).Select((name, i) => new Curve(name, ticks, Array.ConvertAll(rows, row => row[i])))];

        var some = cell.Variables.Count > RunRecorder.Traced ? $"The first {RunRecorder.Traced} of {cell.Variables.Count:N0} variables" : "Each variable";
        var how = scenario.Method.SharesVector() ? "as the mean over the live agents" : "as its owner moves it";
        yield return Chart.OfDescent("Each variable's path", $"{some}, {how}{(run.Diverged ? "; this run diverged" : "")}.", "tick", new("value"), Curves(cell.Variables, trace.Paths));
        if (trace.Disagreement.Any(value => value > 0))
        {
            yield return new Chart(
                "Disagreement", "The furthest that a live agent's vector is from their mean.", new("tick"), Scale.Fitting("distance", trace.Disagreement), [new("disagreement", ticks, trace.Disagreement)]);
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
            yield return new NetworkDiagram(
                "The network",
                "Each arrow is a link, coloured by the share of its messages that arrived. An agent that is not live at the end is hollow.",
                [.. scenario.Agents.Select(agent => (agent.Name, agent.IsLive(scenario.Steps)))],
                [.. scenario.Links.Topology.Links.Zip(trace.Deliveries, (link, share) => (link, share))]);
        }
    }

    private static Report Fit(Report page, Scenario scenario, Vec x)
    {
        if (scenario.AgentList.Data is not { } data)
        {
            return page;
        }

        var objectives = new ScenarioObjectives(scenario, default, () => scenario.Steps);
        return page.Figures(FittedAgainstObserved(scenario, data, x)).Paragraph("The fit: each agent's mean loss at the agents' mean vector.").Table(new(
            ["agent", "rows", "loss", "live at the end"],
            [.. scenario.Agents.Take(RowsShown).Select(IReadOnlyList<string> (agent, i) => [agent.Name, $"{data.File.Count(i)}", Numbers.Short(objectives.Value(i, x)), agent.IsLive(scenario.Steps) ? "yes" : "no"])]));
    }

    // Only a loss of the form (model - column)^2, or (column - model)^2, says what was predicted.
    private static IEnumerable<Figure> FittedAgainstObserved(Scenario scenario, DataSettings data, Vec x)
    {
        if (data.Loss.Formula.Term is not Term.Chain { First: Term.Chain { Rest: [("+" or "-", _), ..] } residual, Rest: [("^" or "**", Term.Constant { Value: 2 })] })
        {
            yield break;
        }

        var columns = data.File.Columns.ToList();
        var (column, sign) = residual.Rest[^1] is ("-", Term.Name last) && columns.Contains(last.Text) ? (last.Text, 1) : ((residual.First as Term.Name)?.Text ?? "", -1);
        if (columns.IndexOf(column) is >= 0 and var observed)
        {
            var miss = FormulaCompiler.OfRow(residual, name => scenario.AgentList.Owners.TryGetValue(name, out var owner) ? owner.Offset : null, columns);
            var every = 1 + (data.File.Rows.Sum(rows => (long)rows.Length) / columns.Count / PointsDrawn);
            var rows = data.File.Rows.Index().SelectMany(one => Enumerable.Range(0, data.File.Count(one.Index)).Select(k => data.File.Row(one.Index, k))).Where((_, k) => k % every == 0).ToList();
            double[] seen = [.. rows.Select(row => row[observed])];
            yield return new Chart("The fit", $"The model's value against the observed one, for {(every > 1 ? "a sample of the" : "all")} rows.", new($"observed {Terminal.Printable(column)}"), new("fitted"), [
                new("rows", seen, [.. rows.Select(row => row[observed] + (sign * miss(x, row, scenario.Steps)))], Stroke.Points),
                new("a perfect fit", [seen.Min(), seen.Max()], [seen.Min(), seen.Max()], Stroke.Dashed)]);
        }
    }
}
