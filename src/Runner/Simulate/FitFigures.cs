namespace Spsa.Rx.Runner;

/// <summary>What a report shows of how well a shared vector fits the data.</summary>
internal static class FitFigures
{
    private const int PointsDrawn = 400;
    private const int RowsShown = 100;

    public static Report Of(Report page, Scenario scenario, DataSettings data, Vec x)
    {
        var objectives = new ScenarioObjectives(scenario, default, () => scenario.Steps);
        IReadOnlyList<string> Row(AgentSettings agent, int i) =>
        [
            agent.Name,
            $"{data.File.Count(i)}",
            Numbers.Short(objectives.Value(i, x)),
            agent.IsLive(scenario.Steps) ? "yes" : "no",
        ];
        return page
            .Figures(SquaredError(data) is { } error ? [FittedAgainstObserved(scenario, data.File, error, x)] : [])
            .Paragraph("The fit: each agent's mean loss at the agents' mean vector.")
            .Table(new(["agent", "rows", "loss", "live at the end"], [.. scenario.Agents.Take(RowsShown).Select(Row)]));
    }

    // Only a loss of the form (model - column)^2, or (column - model)^2, says what was predicted.
    private static Residual? SquaredError(DataSettings data)
    {
        if (data.Loss.Formula.Term is not Term.Chain { Rest: [("^" or "**", Term.Constant { Value: 2 })] } square
            || square.First is not Term.Chain { Rest: [("+" or "-", _), ..] } difference)
        {
            return null;
        }

        bool IsColumn(Term.Name name) => data.File.Columns.Contains(name.Text);
        return difference switch
        {
            { Rest: [.., ("-", Term.Name last)] } when IsColumn(last) => new(difference, last.Text, Sign: 1),
            { First: Term.Name first } when IsColumn(first) => new(difference, first.Text, Sign: -1),
            _ => null,
        };
    }

    private static Chart FittedAgainstObserved(Scenario scenario, DataFile file, Residual residual, Vec x)
    {
        int? Place(string name) => scenario.AgentList.Owners.TryGetValue(name, out var owner) ? owner.Offset : null;
        var residualOf = FormulaCompiler.OfRow(residual.Term, Place, file.Columns);
        var column = file.Columns.ToList().IndexOf(residual.Column);

        var agents = Enumerable.Range(0, file.Rows.Count);
        var stride = 1 + (agents.Sum(file.Count) / PointsDrawn);
        var allRows = agents.SelectMany(agent => Enumerable.Range(0, file.Count(agent)).Select(k => file.Row(agent, k)));
        var rows = allRows.Where((_, k) => k % stride == 0).ToList();

        var observed = rows.ConvertAll(row => row[column]);
        var fitted = rows.ConvertAll(row => row[column] + (residual.Sign * residualOf(x, row, scenario.Steps)));
        double[] diagonal = [observed.Min(), observed.Max()];
        return new(
            "The fit",
            $"The model's value against the observed one, for {(stride > 1 ? "a sample of the" : "all")} rows.",
            new($"observed {PlainText.Printable(residual.Column)}"),
            new("fitted"),
            [new("rows", observed, fitted, Stroke.Points), new("a perfect fit", diagonal, diagonal, Stroke.Dashed)]);
    }

    /// <summary>A term that a loss squares, such that model = column + sign·term.</summary>
    private sealed record Residual(Term Term, string Column, int Sign);
}
