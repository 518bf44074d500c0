using System.Text.Json;
using System.Text.Json.Nodes;
using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>Reads weather-factory's config.json: an object with value, min_value, max_value and step under each name.</summary>
internal static class WeatherFactoryFile
{
    private const string Example = "\"Name\": { \"value\": 30, \"min_value\": 5, \"max_value\": 120, \"step\": 6 }";

    private static readonly string[] Keys = ["value", "min_value", "max_value", "step"];

    private static readonly JsonDocumentOptions Tolerant = new()
    {
        AllowTrailingCommas = true,
        CommentHandling = JsonCommentHandling.Skip,
        AllowDuplicateProperties = false,
        MaxDepth = Limits.TomlNesting,
    };

    public static bool Fits(string text)
    {
        var lines = text.Split('\n').Select(line => line.Trim());
        var first = lines.FirstOrDefault(line => line.Length > 0 && !line.StartsWith("//", StringComparison.Ordinal));
        return first is ['{', ..] or ['/', '*', ..];
    }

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
            var cause = error.Message.Split(" LineNumber")[0];
            var message = $"The JSON cannot be read. {cause} Write each parameter once, as {Example}.";
            return new Complaint(new(file.Name, line), message).Fail<ParameterList>();
        }

        var complaints = new Complaints();
        var rows = new List<(Place, Parameter, double)>();
        var offset = 0;
        var place = new Place(file.Name, 1);
        foreach (var (name, entry) in root.TakeWhile(_ => !complaints.Overflowing))
        {
            var found = Find(file.Text, name, offset);
            place = place with { Line = place.Line + file.Text.AsSpan(offset..found).Count('\n') };
            offset = found;
            var numbers = Array.ConvertAll(Keys, key => Number((entry as JsonObject)?[key]));
            if (name.Length > 0 && numbers is [{ } start, { } min, { } max, { } step])
            {
                var real = new Parameter(name) { Min = min, Max = max, Scale = step };
                var (parameter, rounded) = EngineFormat.Rounded(real, start, declared: false, text => warn($"{place}: {text}"));
                rows.Add((place, parameter, rounded));
            }
            else
            {
                var missing = string.Join(", ", Keys.Where((_, k) => numbers[k] is null));
                complaints.Add(place, $"{Spelling.Quote(name)} needs a number for {missing}. Write it as {Example}.");
            }
        }

        var format = EngineFormat.WeatherFactory(root);
        return ParameterList.Of(new(file.Name), rows, complaints).Map(list => list with { Format = format });
    }

    // A name that is written with escapes is not found, and so gets the line of the one before.
    private static int Find(string text, string name, int from)
    {
        var reach = Math.Min(text.Length - from, 10_000);
        var at = text.IndexOf($"\"{name}\"", from, reach, StringComparison.Ordinal);
        return at >= 0 ? at : from;
    }

    private static double? Number(JsonNode? node) =>
        node is JsonValue && double.TryParse(node.ToString(), NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
            ? value
            : null;
}
