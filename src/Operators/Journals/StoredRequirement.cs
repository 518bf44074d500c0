using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>A requirement in a journal's header.</summary>
internal static class StoredRequirement
{
    public static JsonNode ToJson(Requirement one) =>
        new JsonObject { ["text"] = one.Text, [one.IsUpper ? "max" : "min"] = one.Limit };

    public static Requirement[] AllOf(JsonObject header) =>
        [.. (header["requirements"]?.AsArray() ?? []).Select(Need).Select(From)];

    private static Requirement From(JsonNode json)
    {
        var limited = json["max"] is { } max ? Requirement.AtMost("", Finite(max)) : Requirement.AtLeast("", Finite(json["min"]));
        return limited with { Text = (string)Need(json["text"])! };
    }
}
