namespace Spsa.Rx.Runner;

/// <summary>What a number may be, and how to say so.</summary>
internal sealed record NumberRange(Func<double, bool> Holds, string Wording)
{
    public static NumberRange Finite { get; } = new(double.IsFinite, "a finite number");

    public static NumberRange Positive { get; } = new(value => value > 0 && double.IsFinite(value), "a number above 0");

    public static NumberRange NotNegative { get; } = new(value => value >= 0 && double.IsFinite(value), "a number, 0 or more");

    public static NumberRange Probability { get; } = new(value => value is >= 0 and <= 1, "a probability, from 0 to 1");
}

/// <summary>Typed reading of one table. A missing or wrong value gives null, and a wrong one also a complaint.</summary>
internal sealed class Section(TomlTable table, ITomlHints hints, Complaints complaints)
{
    private readonly List<string> asked = [];
    private readonly List<(string Key, string Example)> missing = [];

    public Place Place => table.Place;

    public Complaints Complaints => complaints;

    public IEnumerable<string> Keys => table.Entries.Keys;

    public TomlValue? this[string key]
    {
        get
        {
            asked.Add(key);
            return table.Entries.GetValueOrDefault(key)?.Value;
        }
    }

    public bool Has(string key) => table.Entries.ContainsKey(key);

    public Place PlaceOf(string key) => table.Entries.GetValueOrDefault(key)?.KeyPlace ?? Place;

    /// <summary>Makes keys known to <see cref="Finish"/> without reading them.</summary>
    public void Allow(params string[] keys) => asked.AddRange(keys);

    /// <summary>Asks <see cref="Finish"/> to complain if the key is absent.</summary>
    public Section Needs(string key, string example)
    {
        if (!Has(key))
        {
            missing.Add((key, example));
        }

        return this;
    }

    /// <summary>Complains of those of the keys that are present.</summary>
    public void Refuse(string why, params string[] keys)
    {
        foreach (var key in keys.Where(Has))
        {
            asked.Add(key);
            complaints.Add(PlaceOf(key), $"'{key}' {why}.");
        }
    }

    /// <summary>Gives a notice for those of the keys that are present.</summary>
    public void Unused(string why, params string[] keys)
    {
        foreach (var key in keys.Where(Has))
        {
            complaints.NoticeUnused(PlaceOf(key), key, $"'{key}' {why}.");
        }
    }

    public double? Number(string key, NumberRange allowed) =>
        As<TomlNumber>(key, allowed.Wording, number => allowed.Holds(number.Value))?.Value;

    public long? Whole(string key, long least, long most)
    {
        bool InRange(TomlNumber number) => number.Whole >= least && number.Whole <= most;
        return As<TomlNumber>(key, $"a whole number from {least:N0} to {most:N0}", InRange)?.Whole;
    }

    public bool? Flag(string key) => As<TomlFlag>(key, "true or false")?.Value;

    public TomlText? Text(string key) => As<TomlText>(key, "text in quotes, and not empty", text => text.Value.Length > 0);

    public string? Choice(string key, params string[] choices)
    {
        var text = Text(key);
        if (text is null || choices.Contains(text.Value))
        {
            return text?.Value;
        }

        complaints.Add(text.Place, $"{Spelling.Quote(text.Value)} is not a known {key}. {Spelling.Suggest(text.Value, choices)}");
        return null;
    }

    public Section? Table(string key) =>
        As<TomlTable>(key, $"a table, such as {hints.Table(key)}") is { } inner ? new(inner, hints, complaints) : null;

    public List<Section> Tables(string key) =>
        As<TomlList>(key, $"tables, each headed [[{key}]]", list => list.Items.All(item => item is TomlTable)) is { } list
            ? [.. list.Items.Select(item => new Section((TomlTable)item, hints, complaints))]
            : [];

    public T? As<T>(string key, string wanted, Func<T, bool>? holds = null)
        where T : TomlValue
    {
        var value = this[key];
        if (value is null || (value is T typed && (holds?.Invoke(typed) ?? true)))
        {
            return (T?)value;
        }

        var found = value is TomlText ? $"the text {Spelling.Quote(value.Show())}" : Spelling.Quote(value.Show()).Trim('\'');
        complaints.Add(value.Place, $"{Spelling.Quote(key)} is {found}, but must be {wanted}.");
        return null;
    }

    /// <summary>Complains of every key that nobody asked for, and of every needed key that is absent.</summary>
    public void Finish()
    {
        foreach (var key in Keys.Except(asked).TakeWhile(_ => !complaints.Overflowing))
        {
            var suggestion = hints.Misplaced(key, asked) ?? Spelling.Suggest(key, asked.Distinct());
            complaints.Add(PlaceOf(key), $"{Spelling.Quote(key)} is not a known key here. {suggestion}");

            // A misspelt key is one mistake, not two.
            missing.RemoveAll(absent => suggestion.Contains(Spelling.Quote(absent.Key), StringComparison.Ordinal));
        }

        foreach (var (key, example) in missing)
        {
            complaints.Add(Place, $"'{key}' is missing. Add it, such as {key} = {example}.");
        }
    }
}
