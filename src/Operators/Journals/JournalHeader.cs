using System.Globalization;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>A journal's first line: the format, and the problem that it belongs to.</summary>
internal static class JournalHeader
{
    public const string Format = "spsa-journal";

    public const int Version = 3;

    private static readonly string[] Lists = ["requirements", "instances", "parameters"];

    // For people to read, so that a requirement's sign is not escaped. Control characters still are.
    private static readonly JsonSerializerOptions Readable = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static JsonObject Of(Goal goal, Vec start, OptimizeOptions options) => new JsonObject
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
    }
        .With("requirements", ListOrNull(options.Requirements.Select(StoredRequirement.ToJson)))
        .With("instances", ListOrNull(options.Instances.Select(name => (JsonNode)name)));

    /// <summary>The problem that a header states. Its budget is left to be filled in.</summary>
    public static (Goal Goal, Vec Start, OptimizeOptions Options) Problem(JsonObject header)
    {
        var parameters = Need(header["parameters"]).AsArray().Select(Need).ToList();
        Vec start = [.. parameters.Select(one => Finite(one["start"]))];
        var constraints = header["constraints"]?.AsArray() ?? [];
        var options = new OptimizeOptions
        {
            Budget = 1,
            Seed = long.Parse((string)Need(header["seed"])!, CultureInfo.InvariantCulture),
            Batch = (int)Need(header["batch"]),
            ObjectiveName = (string?)header["objective"],
            Duels = (bool?)header["duels"] ?? false,
            TameOutliers = (bool?)header["taming"] ?? true,
            Parameters = [.. parameters.Select(StoredParameter.From)],
            Constraints = [.. constraints.Select(one => Constraint(Need(one), start.Length))],
            Requirements = StoredRequirement.AllOf(header),
            Instances = [.. (header["instances"]?.AsArray() ?? []).Select(name => (string)Need(name)!)],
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
        var bothNamed = found["objective"] is not null && wanted["objective"] is not null;
        string[] keys = bothNamed ? ["goal", "seed", "batch", "objective"] : ["goal", "seed", "batch"];
        var differences = keys.Where(Differs).Select(key => $"its {key} is {found[key]}, not {wanted[key]}").ToList();
        var duels = (bool?)found["duels"] ?? false;
        if (duels != (bool)wanted["duels"]!)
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

        differences.AddRange(Lists.Where(Differs).Select(key => FirstDifference(found, wanted, key)));
        return differences.Count == 0
            ? null
            : $"The journal is of another problem: {string.Join("; ", differences)}. Use the same settings, or a new journal. "
                + "To begin that from this one's answer, give this one to --after.";
    }

    private static JsonArray? ListOrNull(IEnumerable<JsonNode> items) => items.ToArray() is [_, ..] some ? new(some) : null;

    private static LinearConstraint Constraint(JsonNode json, int dimension) => new(Point(json["coefficients"], dimension))
    {
        Min = Bound(json["min"], double.NegativeInfinity),
        Max = Bound(json["max"], double.PositiveInfinity),
    };

    private static string FirstDifference(JsonObject found, JsonObject wanted, string key)
    {
        var theirs = found[key] as JsonArray ?? [];
        var ours = wanted[key] as JsonArray ?? [];
        var shared = Enumerable.Range(0, Math.Min(theirs.Count, ours.Count));
        var first = shared.FirstOrDefault(i => !JsonNode.DeepEquals(theirs[i], ours[i]), -1);
        return first < 0
            ? $"it has {theirs.Count} {key}, not {ours.Count}"
            : $"among its {key} it has {theirs[first]?.ToJsonString(Readable)}, not {ours[first]!.ToJsonString(Readable)}";
    }
}
