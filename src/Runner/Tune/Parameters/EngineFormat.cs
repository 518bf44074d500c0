using System.Text.Json;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>An engine tuner's kind of parameter file, in which the answer is written too.</summary>
/// <param name="FileName">The answer's file.</param>
/// <param name="Write">The file's text, given each parameter's new value.</param>
internal sealed record EngineFormat(string FileName, Func<IReadOnlyList<string>, string> Write)
{
    private const string FishtestName = "answer.fishtest.txt";
    private const string OpenBenchName = "answer.openbench.txt";
    private const string WeatherFactoryName = "answer.weather-factory.json";

    public static IReadOnlyList<string> FileNames { get; } = [FishtestName, OpenBenchName, WeatherFactoryName];

    public static EngineFormat Fishtest(IReadOnlyList<string[]> rows) =>
        new(FishtestName, values => Lines(rows, ",", valueColumn: 1, values) + "\n");

    // OpenBench takes a last newline for an empty row, and refuses it.
    public static EngineFormat OpenBench(IReadOnlyList<string[]> rows) =>
        new(OpenBenchName, values => Lines(rows, ", ", valueColumn: 2, values));

    public static EngineFormat WeatherFactory(JsonObject file) => new(WeatherFactoryName, values =>
    {
        var copy = file.DeepClone().AsObject();
        foreach (var (i, entry) in copy.Index())
        {
            entry.Value!["value"] = JsonNode.Parse(values[i]);
        }

        return copy.ToJsonString(new JsonSerializerOptions { WriteIndented = true }) + "\n";
    });

    /// <summary>A parameter of a tuner that keeps real numbers, and rounds them for the engine.</summary>
    /// <param name="given">The parameter as a real one.</param>
    /// <param name="start">Its start.</param>
    /// <param name="declared">
    /// Whether the file says that it is an integer. Otherwise it is one unless its numbers make that absurd.
    /// </param>
    /// <param name="notice">Told of what was changed or guessed.</param>
    public static (Parameter Parameter, double Start) Rounded(Parameter given, double start, bool declared, Action<string> notice)
    {
        var whole = given with { Type = ParameterType.Whole, Min = Math.Ceiling(given.Min), Max = Math.Floor(given.Max) };
        if (!declared && (whole.Min != given.Min || whole.Max != given.Max || !double.IsInteger(start)) && given.Scale < 0.5)
        {
            notice($"{Spelling.Quote(given.Name)} has fractions and a step below a half, so it is tuned as a real number.");
            return (given, start);
        }

        var canRound = start >= given.Min && start <= given.Max && whole.Min <= whole.Max;
        var rounded = canRound ? Math.Clamp(Math.Round(start), whole.Min, whole.Max) : start;
        if (rounded != start)
        {
            notice($"{Spelling.Quote(given.Name)} is an integer, so it starts at {Numbers.Exact(rounded)}.");
        }

        return (whole, rounded);
    }

    private static string Lines(IReadOnlyList<string[]> rows, string separator, int valueColumn, IReadOnlyList<string> values)
    {
        string Line(string[] cells, int i) =>
            string.Join(separator, cells.Select((cell, k) => k == valueColumn ? values[i] : cell));
        return string.Join('\n', rows.Select(Line));
    }
}
