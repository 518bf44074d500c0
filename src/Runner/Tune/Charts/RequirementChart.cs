namespace Spsa.Rx.Runner;

/// <summary>The chart of what each evaluation measured for a requirement, against its limit.</summary>
internal static class RequirementChart
{
    public static IEnumerable<Chart> Of(TuningResult result) =>
        from one in Enumerable.Zip(result.Answer.Requirements, result.Outputs)
        where one.Second.Measured.Length > 0
        select Of(one.First, one.Second.Measured, result.Answer.Evaluations);

    private static Chart Of(RequirementResult result, (double At, double Value)[] outputs, long evaluations)
    {
        var (requirement, mean, _) = result;
        var error = result.StandardError > 0 ? 2 * result.StandardError : 0;
        double[] values = [.. outputs.Select(one => one.Value)];
        Curve[] curves =
        [
            new("evaluations", [.. outputs.Select(one => one.At)], values, Stroke.Points) { Colour = Ink.Sky, Sparse = 300 },
            new("limit", [0, evaluations], [requirement.Limit, requirement.Limit], Stroke.Dashed) { Colour = Ink.Red },
            new("final mean", [evaluations], [mean], Stroke.Bars) { Colour = Ink.Black, Band = ([mean - error], [mean + error]) },
        ];
        var caption = $"Probes may lie {(requirement.IsUpper ? "above" : "below")} the limit, but the answer's mean may not.";
        var drawn = curves.Where(curve => curve.Y.Any(double.IsFinite));
        return new(requirement.Text, caption, new("evaluations"), new("measured"), [.. drawn]);
    }
}
