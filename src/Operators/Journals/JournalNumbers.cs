using System.Text.Json.Nodes;

namespace Spsa.Rx;

/// <summary>Numbers as a journal holds them. What is not as expected is a <see cref="FormatException"/>.</summary>
internal static class JournalNumbers
{
    public static JsonArray Of(Vec x) => new([.. x.Select(Of)]);

    public static JsonNode? Of(double value) => double.IsFinite(value) ? value : null;

    public static JsonNode Need(JsonNode? node) => node ?? throw new FormatException();

    public static double Finite(JsonNode? node) =>
        (double)Need(node) is var value && double.IsFinite(value) ? value : throw new FormatException();

    public static double OrNaN(JsonNode? node) => node is null ? double.NaN : Finite(node);

    public static double Bound(JsonNode? node, double none) => node is null ? none : Finite(node);

    public static long Count(JsonNode? node) => (long)Need(node) is >= 0 and var count ? count : throw new FormatException();

    public static Vec Point(JsonNode? node, int length, Func<JsonNode?, double>? read = null) =>
        Need(node).AsArray() is var x && x.Count == length ? [.. x.Select(read ?? Finite)] : throw new FormatException();
}
