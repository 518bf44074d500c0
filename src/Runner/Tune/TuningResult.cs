using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>A tuning run as a table, JSON and files.</summary>
internal sealed record TuningResult(TuningProblem Problem, IReadOnlyList<Answer> History, SampledValues Values)
{
    private const int RowsShown = 200;

    public Answer Answer => History[^1];

    /// <summary>Whether a run with no reason to stop is still going on.</summary>
    public bool Running { get; init; }

    public int Status => Answer.Stop switch
    {
        StopReason.Cancelled => ExitStatus.Interrupted,
        StopReason.KeepsFailing or StopReason.Diverged => ExitStatus.Failed,
        _ => ExitStatus.Done,
    };

    /// <summary>Whether any evaluation gave a value. If none did, there is nothing to show as an answer.</summary>
    public bool HasAnswer => Answer.Failed < Answer.Evaluations;

    public string Summary
    {
        get
        {
            if (!HasAnswer)
            {
                var cause = Answer.Evaluations == 0 ? "no evaluation finished" : $"all {Answer.Evaluations} evaluations failed";
                return $"No answer: {cause}.";
            }

            var failed = Answer.Failed > 0 ? $", of which {Answer.Failed} failed" : "";
            var noise = double.IsNaN(Answer.Noise) ? "" : $" Noise sd {Numbers.Short(Answer.Noise, 2)}.";
            var tamed = Answer.Tamed > 0 ? $" Wild values tamed: {Answer.Tamed} (--no-taming keeps them)." : "";
            var improvement = Answer.Improvement.Value is not (double.NaN or 0)
                ? $"Improvement {WithError(Answer.Improvement.Value, Answer.Improvement.StandardError, 4)}. "
                : "";
            return $"{ValueAndCost()}{failed}.{noise}{tamed}\n{improvement}{Answer.Verdict}";
        }
    }

    public IEnumerable<string> Warnings => TuningWarnings.Of(Problem, Answer);

    // A journal holds the radius, the wild values and what mattered only with its final answer.
    private bool HasDetails => !Answer.Radius.All(double.IsNaN);

    private ParameterList List => Problem.Parameters;

    public TextTable[] Tables() => HasAnswer ? [Table(RowsShown, withBounds: false)] : [];

    public TextTable Table(int rows, bool withBounds) => new(
        ["parameter", "answer", "start", .. withBounds ? ["min", "max"] : (string[])[], "probe radius", "mattered"],
        [.. List.Parameters.Take(rows).Select(IReadOnlyList<string> (one, i) =>
        [
            one.Name, List.Short(Answer.X, i, Resolution(i)), List.Short(List.Start, i, Resolution(i)),
            .. ((double[])[one.Min, one.Max]).Where(_ => withBounds).Select(bound => Bound(one, bound)),
            one.IsChoice() ? "-" : Numbers.Short(Answer.Radius[i], 2), Mattered(i),
        ])]);

    public JsonObject ToJson() => new()
    {
        ["x"] = HasAnswer ? List.ToJson(Answer.X) : null,
        ["value"] = JsonOutput.Number(Answer.Value),
        ["standard_error"] = JsonOutput.Number(Answer.StandardError),
        ["improvement"] = new JsonObject
        {
            ["value"] = JsonOutput.Number(Answer.Improvement.Value),
            ["standard_error"] = JsonOutput.Number(Answer.Improvement.StandardError),
        },
        ["evaluations"] = Answer.Evaluations,
        ["failed"] = Answer.Failed,
        ["tamed"] = HasDetails ? Answer.Tamed : null,
        ["false_value"] = Answer.FalseValue,
        ["mattered"] = NamesWith(EffectVerdict.Clear),
        ["no_effect"] = NamesWith(EffectVerdict.Negligible),
        ["stop"] = Answer.Stop switch
        {
            StopReason.None => Running ? "running" : "cancelled",
            var stop => JsonNamingPolicy.KebabCaseLower.ConvertName(stop.ToString()),
        },
        ["noise"] = JsonOutput.Number(Answer.Noise),
        ["radius"] = JsonOutput.Named(List.Names, Answer.Radius),
        ["step_length"] = JsonOutput.Number(Answer.StepLength),
    };

    private static string Bound(Parameter parameter, double bound) =>
        double.IsFinite(bound) && !parameter.IsChoice() ? Numbers.Short(bound, 7) : "";

    private string ValueAndCost()
    {
        if (Problem.Duels || double.IsNaN(Answer.Value))
        {
            return $"After {Answer.Evaluations} {(Problem.Duels ? "duels" : "evaluations")}";
        }

        var roughly = double.IsNaN(Answer.StandardError) ? ", roughly" : "";
        return $"Value {WithError(Answer.Value, Answer.StandardError)}{roughly}, after {Answer.Evaluations} evaluations";
    }

    private string Mattered(int index) => Answer.Effects[index].Verdict switch
    {
        EffectVerdict.Clear => "yes",
        EffectVerdict.Negligible => "no effect",
        _ => HasDetails ? "too few evaluations to tell" : "-",
    };

    private JsonArray? NamesWith(EffectVerdict verdict) => HasDetails
        ? new([.. List.Names.Where((_, i) => Answer.Effects[i].Verdict == verdict).Select(name => (JsonNode)name)])
        : null;

    // Without noise the radius shrinks to nothing, so the digits follow how far the parameter moved.
    private double Resolution(int index)
    {
        var moved = Math.Abs(Answer.X[index] - List.Start[index]);
        var radius = Answer.Radius[index] > 0 ? Answer.Radius[index] : 0;
        return Math.Max(moved, radius);
    }

    private static string WithError(double value, double error, int digits = 7) =>
        error > 0 ? $"{Numbers.Short(value, digits)} ± {Numbers.Short(error, 2)}" : Numbers.Short(value, digits);
}
