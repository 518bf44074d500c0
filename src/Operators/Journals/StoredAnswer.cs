using System.Text.Json;
using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>
/// A final answer in a journal, whole, so that any later release can give it without running this one's method.
/// </summary>
internal static class StoredAnswer
{
    public static JsonObject ToJson(Answer answer) => new JsonObject
    {
        ["x"] = Of(answer.X),
        ["value"] = Of(answer.Value),
        ["standard_error"] = Of(answer.StandardError),
        ["improvement"] = Of([answer.Improvement.Value, answer.Improvement.StandardError]),
        ["rejected"] = answer.Rejected,
        ["evaluations"] = answer.Evaluations,
        ["failed"] = answer.Failed,
        ["tamed"] = answer.Tamed,
        ["last_failure"] = answer.LastFailure,
        ["stop"] = Name(answer.Stop),
        ["noise"] = Of(answer.Noise),
        ["mattered"] = StoredEffects.Marks(answer.Effects, EffectVerdict.Clear),
        ["no_effect"] = StoredEffects.Marks(answer.Effects, EffectVerdict.Negligible),
        ["curves"] = StoredEffects.Curves(answer.Effects),
        ["false_value"] = Of(answer.FalseValue ?? double.NaN),
        ["radius"] = Of(answer.Radius),
        ["step_length"] = Of(answer.StepLength),
    }
        .With("outputs", Column(answer, one => one.Value))
        .With("output_errors", Column(answer, one => one.StandardError))
        .With("outputs_broken", Column(answer, one => one.IsShownBroken ? 1 : 0))
        .With("start_infeasible", answer.StartIsInfeasible ? true : null)
        .With("instances_covered", answer.InstancesCovered > 0 ? answer.InstancesCovered : null);

    public static Answer From(JsonNode json, int dimension, Requirement[] requirements) => new()
    {
        X = Point(json["x"], dimension),
        Value = OrNaN(json["value"]),
        StandardError = OrNaN(json["standard_error"]),
        Improvement = Point(json["improvement"], 2, OrNaN) is var both ? new(both[0], both[1]) : default,
        Rejected = (bool)Need(json["rejected"]),
        Evaluations = Count(json["evaluations"]),
        Failed = Count(json["failed"]),
        Tamed = Count(json["tamed"]),
        LastFailure = (string?)json["last_failure"],
        Stop = Enum.GetValues<StopReason>().Single(stop => stop != StopReason.None && Name(stop) == (string?)json["stop"]),
        Noise = OrNaN(json["noise"]),
        Effects = StoredEffects.From(json, dimension),
        FalseValue = json["false_value"] is { } value ? Finite(value) : null,
        Radius = Point(json["radius"], dimension, OrNaN),
        StepLength = OrNaN(json["step_length"]),
        Requirements = requirements.Length == 0 ? [] : Results(json, requirements),
        StartIsInfeasible = (bool?)json["start_infeasible"] ?? false,
        InstancesCovered = checked((int)Count(json["instances_covered"] ?? 0L)),
    };

    private static JsonArray? Column(Answer answer, Func<RequirementResult, double> read) =>
        answer.Requirements.Count == 0 ? null : Of([.. answer.Requirements.Select(read)]);

    private static RequirementResult[] Results(JsonNode json, Requirement[] requirements)
    {
        var values = Point(json["outputs"], requirements.Length, OrNaN);
        var errors = Point(json["output_errors"], requirements.Length, OrNaN);
        var broken = Point(json["outputs_broken"], requirements.Length);
        RequirementResult Result(Requirement one, int j) => new(one, values[j], errors[j]) { IsShownBroken = broken[j] > 0 };
        return [.. requirements.Select(Result)];
    }

    private static string Name(StopReason stop) => JsonNamingPolicy.KebabCaseLower.ConvertName(stop.ToString());
}
