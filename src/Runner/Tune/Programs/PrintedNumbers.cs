using System.Text.Json;

namespace Spsa.Rx.Runner;

/// <summary>The numbers in a line that a program printed: one by itself, or those of a JSON object.</summary>
internal static class PrintedNumbers
{
    // What a formula calls a bare last line, or a pattern's only group if that has no name.
    public const string Unnamed = "value";

    // Fortran writes 1.5D+03.
    public static double? Number(string text)
    {
        var plain = text.Replace('D', 'E').Replace('d', 'e').Replace('\u2212', '-');
        var isNumber = double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out var value);
        return isNumber && double.IsFinite(value) ? value : null;
    }

    public static Dictionary<string, double> OnLastLine(string line)
    {
        if (Number(line) is { } bare)
        {
            return new() { [Unnamed] = bare };
        }

        try
        {
            var numbers = line.StartsWith('{') ? Inside(JsonElement.Parse(line), "") : [];
            return numbers.GroupBy(one => one.Name).ToDictionary(same => same.Key, same => same.Last().Value);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            return [];
        }
    }

    private static IEnumerable<(string Name, double Value)> Inside(JsonElement node, string name) => node.ValueKind switch
    {
        JsonValueKind.Number when node.TryGetDouble(out var value) && double.IsFinite(value) => [(name, value)],
        JsonValueKind.Object =>
            node.EnumerateObject().SelectMany(one => Inside(one.Value, name.Length == 0 ? one.Name : $"{name}_{one.Name}")),
        _ => [],
    };
}
