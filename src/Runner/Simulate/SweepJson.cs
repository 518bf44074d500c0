using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>What <c>spsa simulate --json</c> prints.</summary>
internal static class SweepJson
{
    public static JsonObject Of(Sweep sweep, IReadOnlyList<CellResult> cells) => new()
    {
        ["cells"] = new JsonArray([.. cells.Select(cell => JsonOutput.Object(Fields(sweep, cell)))]),
        ["complete"] = cells.Count == sweep.Count,
    };

    private static IEnumerable<(string Key, JsonNode? Value)> Fields(Sweep sweep, CellResult cell)
    {
        var settings = sweep.Grid.Keys.Zip(sweep.Settings(cell.Cell), (key, value) => (key, value.ToJson()));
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
}
