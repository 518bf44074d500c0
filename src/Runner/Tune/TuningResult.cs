using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>A tuning run as a table, JSON and files.</summary>
/// <param name="Problem">What was tuned.</param>
/// <param name="History">The answers on the way, and the last.</param>
/// <param name="Values">The evaluations' values.</param>
/// <param name="Outputs">For each requirement, the outputs of the very same evaluations.</param>
internal sealed record TuningResult(
    TuningProblem Problem, IReadOnlyList<Answer> History, SampledValues Values, IReadOnlyList<SampledValues> Outputs)
{
    private const int RowsShown = 200;

    public Answer Answer => History[^1];

    /// <summary>Whether a run with no reason to stop is still going on.</summary>
    public bool Running { get; init; }

    public int Status => Answer.Stop switch
    {
        StopReason.Cancelled => ExitStatus.Interrupted,
        StopReason.KeepsFailing or StopReason.Diverged or StopReason.Infeasible => ExitStatus.Failed,
        _ => HasAnswer ? ExitStatus.Done : ExitStatus.Failed,
    };

    /// <summary>Whether any evaluation gave a value. If none did, there is nothing to show as an answer.</summary>
    public bool HasAnswer => Answer.Failed < Answer.Evaluations;

    /// <summary>Whether its point only came nearest to the requirements, and must not pass for an answer.</summary>
    public bool IsInfeasible => Answer.Stop == StopReason.Infeasible;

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
            return $"{ValueAndCost()}{failed}.{Coverage()}{noise}{tamed}\n{Comparison()}{MissedTarget()}";
        }
    }

    public IEnumerable<string> Warnings => TuningWarnings.Of(Problem, Answer);

    // A journal holds the radius, the wild values and what mattered only with its final answer.
    private bool HasDetails => !Answer.Radius.All(double.IsNaN);

    private ParameterList List => Problem.Parameters;

    public TextTable[] Tables() => HasAnswer
        ? [Table(RowsShown, withBounds: false), .. Answer.Requirements.Count > 0 ? [RequirementTable()] : (TextTable[])[]]
        : [];

    public TextTable RequirementTable() => new(
        ["requirement", "mean", "met"],
        [.. Answer.Requirements.Select(IReadOnlyList<string> (one) =>
            [one.Requirement.Text, double.IsNaN(one.Value) ? "-" : WithError(one.Value, one.StandardError), Met(one)])]);

    public TextTable Table(int rows, bool withBounds) => new(
        [
            "parameter", IsInfeasible ? "nearest" : "answer", "start",
            .. withBounds ? ["min", "max"] : (string[])[], "probe radius", "mattered",
        ],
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
        ["requirements"] = new JsonArray([.. Answer.Requirements.Select(one => new JsonObject
        {
            ["text"] = one.Requirement.Text,
            ["value"] = JsonOutput.Number(one.Value),
            ["standard_error"] = JsonOutput.Number(one.StandardError),
        })]),
        ["instances"] = Problem.Options.Instances.Count,
        ["instances_covered"] = Answer.InstancesCovered,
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

    public static string WithError(double value, double error, int digits = 7) =>
        error > 0 ? $"{Numbers.Short(value, digits)} ± {Numbers.Short(error, 2)}" : Numbers.Short(value, digits);

    private static string Bound(Parameter parameter, double bound) =>
        double.IsFinite(bound) && !parameter.IsChoice() ? Numbers.Short(bound, 7) : "";

    private static string Met(RequirementResult one) => one switch
    {
        { Value: double.NaN } => "not measured",
        { IsMet: false } => "no",
        _ => one.Requirement.IsBrokenBy(one.Value) ? "within its error" : "yes",
    };

    private string Coverage() => (Problem.Options.Instances.Count, Answer.InstancesCovered) switch
    {
        (0, _) => "",
        (var all, 0) => $" Instances: {all}, and no final figure that covers them.",
        (1, 1) => " It covers the one instance.",
        var (all, covered) => covered == all ? $" It covers all {all} instances." : $" It covers {covered} of {all} instances.",
    };

    private string Comparison()
    {
        var (gain, error) = Answer.Improvement;
        return gain switch
        {
            _ when IsInfeasible => "No answer: this point does not meet the requirements.",
            double.NaN or 0 => Answer.Verdict,
            < 0 when Answer.Requirements.Count > 0 =>
                $"{Answer.Verdict} Keeping to the limits costs {WithError(-gain, error, 4)} in value.",
            _ => $"Improvement {WithError(gain, error, 4)}. {Answer.Verdict}",
        };
    }

    private string MissedTarget() => Problem.Options.Target is { } target && Answer.Stop != StopReason.Target
        ? $" The target, {Numbers.Short(target, 7)}, was not shown to be reached."
        : "";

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
}
