using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spsa.Rx.Nats;

/// <summary>What every message is: JSON that names its format's version and its run.</summary>
internal sealed record Envelope<T>(int Version, string Run, T Body);

/// <summary>Writes and reads messages.</summary>
internal static class Envelope
{
    public const int MostBytes = 1_000_000;

    private const int Version = 1;

    // A sweep's outcome may hold NaN. Values that must be finite are checked where they are read.
    public static JsonSerializerOptions Json { get; } = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        RespectNullableAnnotations = true,
        RespectRequiredConstructorParameters = true,
    };

    public static byte[] Seal<T>(string run, T body) =>
        JsonSerializer.SerializeToUtf8Bytes(new Envelope<T>(Version, run, body), Json);

    /// <summary>The body, or null if the message is oversized, malformed, or of another version or run.</summary>
    public static T? Open<T>(string run, byte[]? bytes)
        where T : class
    {
        var opened = bytes is { Length: <= MostBytes } ? Parse(() => JsonSerializer.Deserialize<Envelope<T>>(bytes, Json)) : null;
        return opened is { Version: Version } && opened.Run == run ? opened.Body : null;
    }

    /// <summary>
    /// What is read, or null. A user's constructor or check may throw anything at a bad message, and must not end the service.
    /// </summary>
    public static T? Parse<T>(Func<T?> read)
        where T : class
    {
        try
        {
            return read();
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }
}
