using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>What --json prints.</summary>
internal static class JsonOutput
{
    /// <summary>JSON has no infinity or NaN, so those are null.</summary>
    public static JsonNode? Number(double value) => double.IsFinite(value) ? value : null;

    public static JsonObject Object(IEnumerable<(string Key, JsonNode? Value)> pairs) =>
        new(pairs.Select(pair => KeyValuePair.Create(pair.Key, pair.Value)));

    public static JsonObject Named(IEnumerable<string> names, Vec values) =>
        Object(names.Select((name, i) => (name, Number(values[i]))));

    public static void Print(JsonObject result) => Console.WriteLine(result.ToJsonString(new() { WriteIndented = true }));
}
