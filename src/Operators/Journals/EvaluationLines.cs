using System.Globalization;
using System.Text.Json.Nodes;
using static Spsa.Rx.JournalNumbers;

namespace Spsa.Rx;

/// <summary>The lines that hold a point: an evaluation, a given measurement, and a question that was handed out.</summary>
internal static class EvaluationLines
{
    private const double LongestSeconds = 1e11;

    public static JsonObject Evaluated(Question question, Evaluation evaluation)
    {
        var line = Measured(new() { ["step"] = question.Step, ["index"] = question.Index }, "x", evaluation);
        return line.With("confirms", question.Confirms > 0 ? question.Confirms : null).With("id", question.Alias);
    }

    /// <param name="evaluation">The measurement.</param>
    /// <param name="rounds">How many rounds had ended when it came, or null if the run had not begun.</param>
    /// <param name="id">The question that it answers, if one that is no longer open.</param>
    public static JsonObject Given(Evaluation evaluation, long? rounds, string? id) =>
        Measured([], "given", evaluation).With("rounds", rounds).With("id", id);

    public static JsonObject Correction(string id, Evaluation evaluation) =>
        Measured(new() { ["correct"] = id }, "x", evaluation);

    public static JsonObject Asked(Question question) =>
        new JsonObject { ["asked"] = question.Id, ["x"] = Of(question.X) }.WithCircumstances(question.Unanswered);

    /// <summary>What a line says of an evaluation whose point is under <paramref name="key"/>.</summary>
    public static Evaluation Read(JsonObject line, string key, int dimension, int outputs) =>
        new(Point(line[key], dimension), OrNaN(line["value"]),
            line["value"] is null ? (string?)line["failure"] ?? "It failed." : null)
        {
            Against = line["against"] is { } against ? Point(against, dimension) : default,
            Seed = (string?)line["seed"] is { } seed ? new Seed(long.Parse(seed, CultureInfo.InvariantCulture)) : null,
            Instance = (string?)line["instance"],
            Outputs = outputs > 0 && line["value"] is not null ? Point(line["outputs"], outputs) : default,
            Duration = line["seconds"] is { } seconds ? Duration(Finite(seconds)) : null,
        };

    /// <summary>The line with one more key, unless that has no value.</summary>
    public static JsonObject With(this JsonObject line, string key, JsonNode? value)
    {
        if (value is not null)
        {
            line[key] = value;
        }

        return line;
    }

    private static JsonObject Measured(JsonObject line, string key, Evaluation evaluation)
    {
        line[key] = Of(evaluation.X);
        line["value"] = Of(evaluation.Value);
        line["failure"] = evaluation.Failure;
        return line.With("outputs", evaluation.Outputs.Length > 0 ? Of(evaluation.Outputs) : null).WithCircumstances(evaluation);
    }

    private static JsonObject WithCircumstances(this JsonObject line, Evaluation evaluation) => line
        .With("against", evaluation.Against.Length > 0 ? Of(evaluation.Against) : null)
        .With("seed", evaluation.Seed is { } seed ? ((long)seed.Value).ToString(CultureInfo.InvariantCulture) : null)
        .With("instance", evaluation.Instance)
        .With("seconds", evaluation.Duration?.TotalSeconds);

    private static TimeSpan Duration(double seconds) => seconds is >= 0 and <= LongestSeconds
        ? TimeSpan.FromTicks((long)Math.Round(seconds * TimeSpan.TicksPerSecond))
        : throw new FormatException();
}
