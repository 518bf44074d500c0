using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>A <see cref="Vec"/> as a JSON array. It applies by itself, and is public for source-generated contexts.</summary>
/// <remarks>
/// JSON has no numbers for "NaN", "Infinity" and "-Infinity", so they are these strings. The options' number handling and any
/// converter that they have for doubles apply to each coordinate. <see cref="JsonNumberHandlingAttribute"/> does not.
/// </remarks>
public sealed class VecJsonConverter : JsonConverter<Vec>
{
    private const JsonNumberHandling Quoted = JsonNumberHandling.AllowReadingFromString | JsonNumberHandling.WriteAsString;

    /// <inheritdoc/>
    public override Vec Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options)
    {
        if (reader.TokenType != JsonTokenType.StartArray)
        {
            throw new JsonException($"Expected a vector, but found {reader.TokenType}. Give an array, such as [1, 2].");
        }

        var custom = CustomConverter(Require.NotNull(options));
        var coordinates = new List<double>();
        while (reader.Read() && reader.TokenType != JsonTokenType.EndArray)
        {
            var coordinate = custom is null ? ReadNumber(ref reader, options) : custom.Read(ref reader, typeof(double), options);
            coordinates.Add(coordinate ?? throw NotANumber(coordinates.Count));
        }

        return Vec.Of(CollectionsMarshal.AsSpan(coordinates));
    }

    /// <inheritdoc/>
    public override void Write(Utf8JsonWriter writer, Vec value, JsonSerializerOptions options)
    {
        var custom = CustomConverter(Require.NotNull(options));
        var quoted = options.NumberHandling.HasFlag(JsonNumberHandling.WriteAsString);
        Require.NotNull(writer).WriteStartArray();
        foreach (var coordinate in value)
        {
            if (custom is not null)
            {
                custom.Write(writer, coordinate, options);
            }
            else if (quoted || !double.IsFinite(coordinate))
            {
                WriteQuoted(writer, coordinate);
            }
            else
            {
                writer.WriteNumberValue(coordinate);
            }
        }

        writer.WriteEndArray();
    }

    // The default encoder would escape the plus sign of an exponent.
    private static void WriteQuoted(Utf8JsonWriter writer, double number)
    {
        var text = number.ToString(CultureInfo.InvariantCulture);
        writer.WriteStringValue(JsonEncodedText.Encode(text, JavaScriptEncoder.UnsafeRelaxedJsonEscaping));
    }

    private static JsonConverter<double>? CustomConverter(JsonSerializerOptions options) =>
        options.Converters.Any(converter => converter.CanConvert(typeof(double)))
            ? options.GetConverter(typeof(double)) as JsonConverter<double>
            : null;

    private static double? ReadNumber(ref Utf8JsonReader reader, JsonSerializerOptions options) => reader.TokenType switch
    {
        JsonTokenType.Number when reader.TryGetDouble(out var number) && double.IsFinite(number) => number,
        JsonTokenType.String => Parse(reader.GetString(), mayBeQuoted: (options.NumberHandling & Quoted) != 0),
        _ => null,
    };

    private static double? Parse(string? text, bool mayBeQuoted) => text switch
    {
        "NaN" => double.NaN,
        "Infinity" => double.PositiveInfinity,
        "-Infinity" => double.NegativeInfinity,
        _ => mayBeQuoted ? ParseFinite(text) : null,
    };

    private static double? ParseFinite(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number)
            ? number
            : null;

    private static JsonException NotANumber(int index) => new(
        $"Coordinate {index} of a vector is not a double. Give a number, or \"NaN\", \"Infinity\" or \"-Infinity\".");
}
