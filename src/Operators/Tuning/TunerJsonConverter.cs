using System.Text.Json;
using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>Writes where a tuner stands, as for a log. That is not all that it knows, so it refuses to read one back.</summary>
internal sealed class TunerJsonConverter : JsonConverter<Tuner>
{
    public override Tuner Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        throw new JsonException(
            "A Tuner cannot be read from JSON, which has only its At and Stop, and not what it has learnt. "
            + "Read At as an Iterate and begin a new Tuner there, or use AskTell with a journal, which carries on exactly.");

    public override void Write(Utf8JsonWriter writer, Tuner value, JsonSerializerOptions options) =>
        JsonSerializer.Serialize(writer, new { value.At, value.Stop }, options);
}
