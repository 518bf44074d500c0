using System.Globalization;
using System.Text.Json.Nodes;

namespace Spsa.Rx;

/// <summary>A journal's first line: the format, and the problem that it belongs to.</summary>
internal static class JournalHeader
{
    public const string Format = "spsa-journal";

    public const int Version = 2;

    public static JsonObject Of(Goal goal, Vec start, OptimizeOptions options) => new()
    {
        ["format"] = Format,
        ["version"] = Version,
        ["goal"] = goal == Goal.Maximize ? "maximize" : "minimize",
        ["objective"] = options.ObjectiveName,
        ["seed"] = ((long)options.Seed.Value).ToString(CultureInfo.InvariantCulture),
        ["batch"] = options.Batch,
        ["overlap"] = (long)options.Overlap,
        ["parameters"] = new JsonArray([.. options.Describe(start).Select((parameter, i) => new JsonObject
        {
            ["name"] = parameter.Name,
            ["start"] = start[i],
            ["min"] = double.IsFinite(parameter.Min) ? parameter.Min : null,
            ["max"] = double.IsFinite(parameter.Max) ? parameter.Max : null,
            ["type"] = parameter.Type switch { ParameterType.Whole => "int", ParameterType.Log => "log", _ => "real" },
            ["scale"] = parameter.Scale,
        })]),
    };

    /// <summary>Why this release cannot read on from a line that names a version, or null if it can.</summary>
    public static string? TooNew(JsonObject line) => line["version"]?.ToJsonString() is { } version and not ("1" or "2")
        ? $"The journal has format version {version}, but this release reads up to {Version}. Use a newer release."
        : null;

    /// <summary>Why a run cannot use the journal that begins with <paramref name="found"/>, or null if it can.</summary>
    public static string? Objection(JsonObject found, JsonObject wanted)
    {
        bool Differs(string key) => !JsonNode.DeepEquals(found[key], wanted[key]);
        if (Differs("format"))
        {
            return "This is not a journal, which is JSON Lines in UTF-8. Name a new file, or the journal of this run as it was written.";
        }

        if (TooNew(found) is { } objection)
        {
            return objection;
        }

        string[] keys = ["goal", "seed", "batch", .. found["objective"] is null || wanted["objective"] is null ? [] : (string[])["objective"]];
        var differences = keys.Where(Differs).Select(key => $"its {key} is {found[key]}, not {wanted[key]}").ToList();
        if (Differs("parameters"))
        {
            var (theirs, ours) = (found["parameters"] as JsonArray ?? [], wanted["parameters"]!.AsArray());
            var first = Enumerable.Range(0, Math.Min(theirs.Count, ours.Count)).FirstOrDefault(i => !JsonNode.DeepEquals(theirs[i], ours[i]), -1);
            differences.Add(first < 0 ? $"it has {theirs.Count} parameters, not {ours.Count}" : $"it has {theirs[first]?.ToJsonString()}, not {ours[first]!.ToJsonString()}");
        }

        return differences.Count == 0 ? null : $"The journal is of another problem: {string.Join("; ", differences)}. Use the same settings, or a new journal.";
    }
}
