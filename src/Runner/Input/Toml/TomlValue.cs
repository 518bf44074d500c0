using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>A TOML value that remembers where it was written.</summary>
internal abstract record TomlValue(Place Place)
{
    public JsonNode? ToJson() => this switch
    {
        TomlNumber number => number.Whole is { } whole ? whole : JsonOutput.Number(number.Value),
        TomlText text => text.Value,
        TomlFlag flag => flag.Value,
        TomlList list => new JsonArray([.. list.Items.Select(item => item.ToJson())]),
        TomlTable table => JsonOutput.Object(table.Entries.Select(entry => (entry.Key, entry.Value.Value.ToJson()))),
        _ => null,
    };

    /// <summary>The value on one line, for a table or a legend.</summary>
    public string Show() => this switch
    {
        TomlNumber number => number.Whole?.ToString(CultureInfo.InvariantCulture) ?? Numbers.Exact(number.Value),
        TomlText text => text.Value,
        TomlFlag flag => flag.Value ? "true" : "false",
        TomlList list => $"[{string.Join(", ", list.Items.Select(item => item.Show()))}]",
        TomlTable table => $"{{{string.Join(", ", table.Entries.Select(entry => $"{entry.Key} = {entry.Value.Value.Show()}"))}}}",
        _ => "a date",
    };
}

internal sealed record TomlNumber(Place Place, double Value, long? Whole) : TomlValue(Place);

internal sealed record TomlFlag(Place Place, bool Value) : TomlValue(Place);

internal sealed record TomlDate(Place Place) : TomlValue(Place);

internal sealed record TomlList(Place Place, List<TomlValue> Items) : TomlValue(Place);

internal sealed record TomlText(Place Place, string Value, string Written) : TomlValue(Place)
{
    /// <summary>The place of a character in the string, or of the string itself when escapes hide it.</summary>
    public Place PlaceOf(int offset) => Written.IndexOf(Value, StringComparison.Ordinal) is >= 0 and var start
        ? Place.After(Written.AsSpan(0, start + Math.Min(offset, Value.Length)))
        : Place;
}

internal sealed record TomlTable(Place Place, OrderedDictionary<string, TomlEntry> Entries) : TomlValue(Place)
{
    public TomlTable(Place place)
        : this(place, [])
    {
    }
}

/// <summary>A value, and the place of its key.</summary>
internal sealed record TomlEntry(Place KeyPlace, TomlValue Value);
