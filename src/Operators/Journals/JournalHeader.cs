using System.Globalization;
using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>A journal's first line: the format, and the problem that it belongs to.</summary>
internal static class JournalHeader
{
    public const string Format = "spsa-journal";

    public const int Version = 3;

    public static JsonObject Of(Goal goal, Vec start, OptimizeOptions options) => new()
    {
        ["format"] = Format,
        ["version"] = Version,
        ["goal"] = goal == Goal.Maximize ? "maximize" : "minimize",
        ["objective"] = options.ObjectiveName,
        ["seed"] = ((long)options.Seed.Value).ToString(CultureInfo.InvariantCulture),
        ["batch"] = options.Batch,
        ["overlap"] = (long)options.Overlap,
        ["budget"] = options.Budget,
        ["duels"] = options.Duels,
        ["taming"] = options.TameOutliers,
        ["constraints"] = new JsonArray([.. options.Constraints.Select(one => new JsonObject
        {
            ["coefficients"] = JournalNumbers.Of(one.Coefficients),
            ["min"] = JournalNumbers.Of(one.Min),
            ["max"] = JournalNumbers.Of(one.Max),
        })]),
        ["parameters"] = new JsonArray([.. options.Describe(start).Select((one, i) => StoredParameter.ToJson(one, start[i]))]),
    };

    /// <summary>The problem that a header states. Its budget is left to be filled in.</summary>
    public static (Goal Goal, Vec Start, OptimizeOptions Options) Problem(JsonObject header)
    {
        var parameters = Need(header["parameters"]).AsArray().Select(Need).ToList();
        Vec start = [.. parameters.Select(one => Finite(one["start"]))];
        var options = new OptimizeOptions
        {
            Budget = 1,
            Seed = long.Parse((string)Need(header["seed"])!, CultureInfo.InvariantCulture),
            Batch = (int)Need(header["batch"]),
            ObjectiveName = (string?)header["objective"],
            Duels = (bool?)header["duels"] ?? false,
            TameOutliers = (bool?)header["taming"] ?? true,
            Parameters = [.. parameters.Select(StoredParameter.From)],
            Constraints = [.. (header["constraints"]?.AsArray() ?? []).Select(Need).Select(one => new LinearConstraint(Point(one["coefficients"], start.Length))
            {
                Min = Bound(one["min"], double.NegativeInfinity),
                Max = Bound(one["max"], double.PositiveInfinity),
            })],
        };
        return options.Validate(start).IsSuccess && options.Parameters.DistinctBy(one => one.Name).Count() == start.Length
            ? ((string?)header["goal"] == "maximize" ? Goal.Maximize : Goal.Minimize, start, options)
            : throw new FormatException();
    }

    public static string? OtherFormat(JsonObject line) => JsonNode.DeepEquals(line["format"], Format)
        ? null
        : "This is not a journal, which is JSON Lines in UTF-8. Name a new file, or the journal of this run as it was written.";

    /// <summary>Why this release cannot read on from a line that names a version, or null if it can.</summary>
    public static string? TooNew(JsonObject line) => line["version"]?.ToJsonString() is { } version and not ("1" or "2" or "3")
        ? $"The journal has format version {version}, but this release reads up to {Version}. Use a newer release."
        : null;

    /// <summary>Why a run cannot use the journal that begins with <paramref name="found"/>, or null if it can.</summary>
    public static string? Difference(JsonObject found, JsonObject wanted)
    {
        bool Differs(string key) => !JsonNode.DeepEquals(found[key], wanted[key]);
        string[] keys = ["goal", "seed", "batch", .. found["objective"] is null || wanted["objective"] is null ? [] : (string[])["objective"]];
        var differences = keys.Where(Differs).Select(key => $"its {key} is {found[key]}, not {wanted[key]}").ToList();
        if (((bool?)found["duels"] ?? false) is var duels && duels != (bool)wanted["duels"]!)
        {
            differences.Add($"its evaluations are {(duels ? "" : "not ")}duels");
        }

        if (found["taming"] is not null && Differs("taming"))
        {
            differences.Add((bool)found["taming"]! ? "it tames wild values" : "it does not tame wild values");
        }

        if (!JsonNode.DeepEquals(found["constraints"] ?? new JsonArray(), wanted["constraints"]))
        {
            differences.Add("it has other constraints");
        }

        if (Differs("parameters"))
        {
            var (theirs, ours) = (found["parameters"] as JsonArray ?? [], wanted["parameters"]!.AsArray());
            var first = Enumerable.Range(0, Math.Min(theirs.Count, ours.Count)).FirstOrDefault(i => !JsonNode.DeepEquals(theirs[i], ours[i]), -1);
            differences.Add(first < 0 ? $"it has {theirs.Count} parameters, not {ours.Count}" : $"it has {theirs[first]?.ToJsonString()}, not {ours[first]!.ToJsonString()}");
        }

        return differences.Count == 0 ? null
            : $"The journal is of another problem: {string.Join("; ", differences)}. Use the same settings, or a new journal. To begin that from this one's answer, give this one to --after.";
    }
}
