using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>A parameter in a journal's header. One that an earlier version could hold is written as that wrote it.</summary>
internal static class StoredParameter
{
    private static readonly Dictionary<ParameterType, string> Types = new()
    {
        [ParameterType.Real] = "real",
        [ParameterType.Whole] = "int",
        [ParameterType.Log] = "log",
        [ParameterType.LogWhole] = "logint",
        [ParameterType.Choice] = "choice",
    };

    public static JsonObject ToJson(Parameter parameter, double start)
    {
        var json = new JsonObject
        {
            ["name"] = parameter.Name,
            ["start"] = start,
            ["min"] = Of(parameter.Min),
            ["max"] = Of(parameter.Max),
            ["type"] = Types.GetValueOrDefault(parameter.Type, "real"),
            ["scale"] = parameter.Scale,
        };
        var choices = parameter.Choices.Count == 0
            ? null
            : new JsonArray([.. parameter.Choices.Select(label => (JsonNode)label)]);
        return json.With("multiple_of", parameter.MultipleOf).With("choices", choices);
    }

    public static Parameter From(JsonNode json)
    {
        var name = (string)Need(json["name"])!;
        var labels = json["choices"]?.AsArray().Select(label => (string)Need(label)!).ToList();
        return (labels is null ? new(name) : Parameter.Choice(name, labels)) with
        {
            Min = Bound(json["min"], double.NegativeInfinity),
            Max = Bound(json["max"], double.PositiveInfinity),
            Type = Types.FirstOrDefault(type => type.Value == (string?)json["type"]).Key,
            Scale = (double?)json["scale"],
            MultipleOf = (double?)json["multiple_of"],
        };
    }
}
