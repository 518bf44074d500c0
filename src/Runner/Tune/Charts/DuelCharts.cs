namespace Spsa.Rx.Runner;

/// <summary>
/// The progress of a run of duels. A duel compares two nearby probes, so the duels' own values are near 0 all the way.
/// </summary>
internal static class DuelCharts
{
    private const int MostPaths = 8;

    public static IEnumerable<Chart> Of(TuningResult result) => new[] { Paths(result), Lead(result.Answer) }.OfType<Chart>();

    private static Chart? Paths(TuningResult result)
    {
        var list = result.Problem.Parameters;
        double Moved(int i, Answer answer) => Share(list.Parameters[i], list.Start[i], answer.X[i]);
        var ordered = Enumerable.Range(0, list.Names.Count)
            .Where(i => !list.Parameters[i].IsChoice() && list.Parameters[i].Min < list.Parameters[i].Max)
            .OrderByDescending(i => Math.Abs(Moved(i, result.Answer)))
            .ToList();
        double[] duels = [0, .. result.History.Select(answer => (double)answer.Evaluations)];
        Curve Path(int i) => new(list.Names[i], duels, [0, .. result.History.Select(answer => 100 * Moved(i, answer))]);
        var shown = ordered.Take(MostPaths).ToList();
        var haveRanges = shown.TrueForAll(i => double.IsFinite(Range(list.Parameters[i])));
        string?[] sentences =
        [
            "How far the answer had moved each parameter from its start, as a share of its range.",
            haveRanges ? null : "Without a range, it is of the start's size.",
            ordered.Count > MostPaths ? $"These are the {MostPaths} that moved furthest." : null,
            "Paths that have not levelled off suggest a larger budget. But noise moves them too: only the lead shows a gain.",
        ];
        var caption = string.Join(' ', sentences.OfType<string>());
        return shown.Count == 0 ? null : new("The progress", caption, new("duels"), new("moved, %"), [.. shown.Select(Path)]);
    }

    private static Chart? Lead(Answer answer)
    {
        var (lead, error) = answer.Improvement;
        if (!double.IsFinite(lead) || !double.IsFinite(error) || (lead == 0 && error == 0))
        {
            return null;
        }

        var (low, high) = (lead - (2 * error), lead + (2 * error));
        Curve[] curves =
        [
            new("as good as the start", [-0.5, 0.5], [0, 0], Stroke.Dashed) { Colour = Ink.Black },
            new("measured lead", [0], [lead], Stroke.Bars) { Colour = Ink.Blue, Band = ([low], [high]) },
        ];
        const string Caption = "The mean of fresh duels between the answer and the start, which are played only at the end. "
            + "Above 0 is better, and the bar reaches two standard errors each way.";
        return new("The lead over the start", Caption, new("") { Labels = ["the answer"] }, new("lead in a duel"), curves);
    }

    private static double Range(Parameter parameter) =>
        parameter.IsLogScaled ? Math.Log(parameter.Max / parameter.Min) : parameter.Max - parameter.Min;

    private static double Share(Parameter parameter, double start, double x)
    {
        var range = Range(parameter);
        if (!double.IsFinite(range))
        {
            return (x - start) / (start == 0 ? 1 : Math.Abs(start));
        }

        return (parameter.IsLogScaled ? Math.Log(x / start) : x - start) / range;
    }
}
