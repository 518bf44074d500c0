using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Runner;

/// <summary>The chart of a run's evaluations, with the answer's value on the way and at the end.</summary>
internal static class ValueChart
{
    // How many times the span of the middle values another may lie beyond them, before it would flatten the chart.
    private const double Fence = 30;

    /// <summary>The chart, or null if there is nothing to draw.</summary>
    public static Chart? Of(TuningResult result)
    {
        var sample = result.Values;
        var last = result.Answer;

        // In a run of duels the answer has no value, only a lead.
        var history = result.Problem.Duels ? [] : result.History;
        var finished = history is [.., { Stop: not (StopReason.None or StopReason.Cancelled) }] && double.IsFinite(last.Value);
        var path = history
            .SkipLast(finished ? 1 : 0)
            .Select(answer => (At: (double)answer.Evaluations, answer.Value))
            .ToArray();
        double[] values = [.. sample.Measured.Concat(sample.Given).Select(one => one.Value)];
        if (values.Length == 0)
        {
            return null;
        }

        double[] answers = [.. history.Select(answer => answer.Value).Where(double.IsFinite)];
        var scale = Scale.Fitting(result.Problem.Duels ? "lead" : "value", values.Concat(answers));
        var (low, high) = scale.Logarithmic ? (values.Min(), values.Max()) : Range(values, answers);
        bool Fits((double At, double Value) point) => point.Value >= low && point.Value <= high;
        var wild = sample.Measured.Concat(sample.Given)
            .Where(one => !Fits(one))
            .Select(one => (one.At, Math.Clamp(one.Value, low, high)));
        var failures = sample.Failed.Select(one => (one.At, Beyond(result.Problem.Goal, low, high, scale)));
        var error = last.StandardError > 0 ? 2 * last.StandardError : 0;
        var ending = result.IsInfeasible ? "nearest, infeasible" : "final value";
        var measured = ByBreach(result, one => one.Measured);
        var given = ByBreach(result, one => one.Given);
        var breaches = measured[true].Concat(given[true]).Where(Fits);
        Curve[] curves =
        [
            Series("beyond a limit", breaches, Stroke.Points) with { Colour = Ink.Orange, Sparse = 300 },
            Series($"{Kind(result)}s", measured[false].Where(Fits), Stroke.Points) with { Colour = Ink.Sky, Sparse = 300 },
            Series("given", given[false].Where(Fits), Stroke.Points) with { Colour = Ink.Green },
            Series("off the scale", wild, Stroke.Triangles) with { Colour = Ink.Purple },
            Series("failed", failures, Stroke.Crosses) with { Colour = Ink.Red },
            Series(result.Outputs.Count > 0 ? "search so far" : "answer so far", path, Stroke.Line) with { Colour = Ink.Blue },
            Series(ending, finished ? [(last.Evaluations, last.Value)] : [], Stroke.Bars) with
            {
                Colour = Ink.Black,
                Band = ([last.Value - error], [last.Value + error]),
            },
        ];
        var caption = Caption(result, finished && error > 0);
        var drawn = curves.Where(curve => curve.Y.Any(double.IsFinite));
        return new($"The {Kind(result)}s", caption, new($"{Kind(result)}s"), scale, [.. drawn]);
    }

    private static string Kind(TuningResult result) => result.Problem.Duels ? "duel" : "evaluation";

    // The values, by whether their evaluations broke a requirement.
    private static ILookup<bool, (double At, double Value)> ByBreach(
        TuningResult result, Func<SampledValues, (double At, double Value)[]> kind)
    {
        var limits = Enumerable.Zip(result.Problem.Options.Requirements, result.Outputs.Select(kind)).ToList();
        bool Breaks(int k) => limits.Exists(one => one.First.IsBrokenBy(one.Second[k].Value));
        return kind(result.Values).Index().ToLookup(one => Breaks(one.Index), one => one.Item);
    }

    private static Curve Series(string name, IEnumerable<(double At, double Value)> points, Stroke stroke) =>
        new(name, [.. points.Select(one => one.At)], [.. points.Select(one => one.Value)], stroke);

    // The least and the greatest value that are not wild. The first, and all that the answer had, never are.
    private static (double Low, double High) Range(double[] values, double[] answers)
    {
        double[] usual = [values.Quantile(0.1), values.Quantile(0.9), values[0], .. answers];
        var margin = usual.Max() > usual.Min() ? Fence * (usual.Max() - usual.Min()) : double.PositiveInfinity;
        var tame = values.Where(value => value >= usual.Min() - margin && value <= usual.Max() + margin);
        var shown = tame.Concat(answers).ToList();
        return (shown.Min(), shown.Max());
    }

    // Failures have a row of their own, just past the worst value.
    private static double Beyond(Goal goal, double low, double high, Scale scale) => (goal, scale.Logarithmic) switch
    {
        (Goal.Minimize, true) => 2 * high,
        (Goal.Maximize, true) => low / 2,
        (Goal.Minimize, false) => high + (0.06 * (high - low)),
        _ => low - (0.06 * (high - low)),
    };

    private static string Caption(TuningResult result, bool hasError)
    {
        var sample = result.Values;
        var what = Kind(result);
        string?[] sentences =
        [
            sample.Stride == 1 ? $"Every {what}, in the order in which they ended." : $"One {what} in {sample.Stride}.",
            result.Problem.Duels ? "Those of the search compare two nearby probes, so they do not show its progress." : null,
            result.Outputs.Count > 0 ? "A value beyond a limit may look better than the answer's, but does not count." : null,
            sample.Failed.Length > 0 ? "Failures have no value, and are drawn past the worst." : null,
            hasError ? "The final value is from fresh evaluations, and its bar reaches two standard errors each way." : null,
            "evaluations.csv has them all once the run has ended.",
        ];
        return string.Join(' ', sentences.OfType<string>());
    }
}
