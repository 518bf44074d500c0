using System.Text.Json;
using System.Text.Json.Nodes;
using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>Reads weather-factory's config.json: an object with value, min_value, max_value and step under each name.</summary>
internal static class WeatherFactoryFile
{
    private const string Example = "\"Name\": { \"value\": 30, \"min_value\": 5, \"max_value\": 120, \"step\": 6 }";

    private static readonly string[] Keys = ["value", "min_value", "max_value", "step"];

    private static readonly JsonDocumentOptions Tolerant =
        new() { AllowTrailingCommas = true, CommentHandling = JsonCommentHandling.Skip, AllowDuplicateProperties = false, MaxDepth = Limits.TomlNesting };

    public static bool Fits(string text) =>
        text.Split('\n').Select(line => line.Trim()).FirstOrDefault(line => line.Length > 0 && !line.StartsWith("//", StringComparison.Ordinal)) is ['{', ..] or ['/', '*', ..];

    public static Validation<Complaint, ParameterList> Read(TextFile file, Action<string> warn)
    {
        JsonObject root;
        try
        {
            root = JsonNode.Parse(file.Text, documentOptions: Tolerant)?.AsObject() ?? [];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or ArgumentException)
        {
            var line = (int)((error as JsonException)?.LineNumber ?? -1) + 1;
            return new Complaint(new(file.Name, line), $"The JSON cannot be read. {error.Message.Split(" LineNumber")[0]} Write each parameter once, as {Example}.").Fail<ParameterList>();
        }

        var (complaints, rows, offset, place) = (new Complaints(), new List<(Place, Parameter, double)>(), 0, new Place(file.Name, 1));
        foreach (var (name, entry) in root.TakeWhile(_ => !complaints.Overflowing))
        {
            // A name that is written with escapes gets the line of the one before.
            var found = file.Text.IndexOf($"\"{name}\"", offset, Math.Min(file.Text.Length - offset, 10_000), StringComparison.Ordinal) is >= 0 and var at ? at : offset;
            (place, offset) = (place with { Line = place.Line + file.Text.AsSpan(offset..found).Count('\n') }, found);
            if (name.Length > 0 && Array.ConvertAll(Keys, key => Number((entry as JsonObject)?[key])) is [{ } start, { } min, { } max, { } step])
            {
                var (parameter, rounded) = EngineFormat.Rounded(new(name) { Min = min, Max = max, Scale = step }, start, declared: false, text => warn($"{place}: {text}"));
                rows.Add((place, parameter, rounded));
            }
            else
            {
                complaints.Add(place, $"{Spelling.Quote(name)} needs a number for {string.Join(", ", Keys.Where(key => Number((entry as JsonObject)?[key]) is null))}. Write it as {Example}.");
            }
        }

        return ParameterList.Of(new(file.Name), rows, complaints).Map(list => list with { Format = EngineFormat.WeatherFactory(root) });
    }

    private static double? Number(JsonNode? node) => node is JsonValue && double.TryParse(node.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;
}
