namespace Spsa.Rx.Runner;

/// <summary>One swept setting and its values.</summary>
internal sealed record SweepAxis(string Key, Place Place, IReadOnlyList<TomlValue> Values);

/// <summary>Every combination of the values under [sweep]. A cell is the file with one combination written into it.</summary>
internal sealed class Sweep
{
    private const int MostKeys = 100;

    // In "agent.NAME.KEY" the name may have dots of its own, so it ends where one of these begins.
    private static readonly string[] AgentKeys =
    [
        "name", "variables", "optimum", "bounds", "objective", "gain", "radius", "exploration", "noise", "rate", "every", "join",
        "crash",
    ];

    public Sweep(TomlTable file, Complaints complaints)
    {
        var table = new Section(file, ScenarioHints.All, complaints).As<TomlTable>("sweep", "a table headed [sweep]");
        Axes = table is null ? [] : [.. Flatten(table, "", complaints)];
        foreach (var twice in Axes.GroupBy(axis => axis.Key).SelectMany(same => same.Skip(1)))
        {
            complaints.Add(twice.Place, $"{Spelling.Quote(twice.Key)} is swept twice. Remove one of the two.");
        }

        foreach (var (index, axis) in Axes.Index())
        {
            if (Axes.Skip(index + 1).FirstOrDefault(later => Contains(later.Key, axis.Key)) is { } wider)
            {
                complaints.Notice(
                    axis.Place,
                    $"{Spelling.Quote(axis.Key)} has no effect, since {Spelling.Quote(wider.Key)} is swept after it. "
                    + "Put it below that key.");
            }
        }

        var cells = Axes.Aggregate(1.0, (product, axis) => product * axis.Values.Count);
        if (cells > Limits.Cells)
        {
            complaints.Add(
                table!.Place,
                $"The sweep has {Numbers.Short(cells)} cells, over the limit of {Limits.Cells:N0}. Sweep fewer values.");
        }

        Grid = new([.. Axes.Select(axis => new Categories(axis.Key, [.. axis.Values.Select(value => value.Show())]))]);
        Count = cells > Limits.Cells ? 1 : (int)cells;
    }

    public IReadOnlyList<SweepAxis> Axes { get; }

    public SweepGrid Grid { get; }

    public int Count { get; }

    /// <summary>The value on each axis. The last axis changes fastest.</summary>
    public TomlValue[] Settings(int cell) => [.. Axes.Zip(Grid.Places(cell), (axis, place) => axis.Values[place])];

    public string Describe(int cell) => Grid.Describe(cell);

    public TomlTable Apply(TomlTable file, int cell, Complaints complaints) =>
        Settings(cell).Index().Aggregate(file, (table, value) => With(table, Axes[value.Index], value.Item, complaints));

    /// <summary>For each value that a later key may write over, even in part: the first cell with it written in last.</summary>
    public IEnumerable<(TomlValue Value, TomlTable File)> Overridden(TomlTable file) =>
        from axis in Axes.Index()
        where Axes.Skip(axis.Index + 1).Any(later => Contains(later.Key, axis.Item.Key) || Contains(axis.Item.Key, later.Key))
        from value in axis.Item.Values
        select (value, With(Apply(file, 0, new()), axis.Item, value, new()));

    private static bool Contains(string outer, string inner) => inner.StartsWith($"{outer}.", StringComparison.Ordinal);

    private static IEnumerable<SweepAxis> Flatten(TomlTable table, string prefix, Complaints complaints)
    {
        foreach (var (key, entry) in table.Entries.Take(MostKeys))
        {
            switch (entry.Value)
            {
                case TomlTable inner:
                    foreach (var axis in Flatten(inner, $"{prefix}{key}.", complaints))
                    {
                        yield return axis;
                    }

                    break;
                case TomlList { Items.Count: > 0 } list when !$"{prefix}{key}.".StartsWith("sweep.", StringComparison.Ordinal):
                    yield return new(prefix + key, entry.KeyPlace, list.Items);
                    break;
                default:
                    complaints.Add(
                        entry.Value.Place,
                        "Everything below [sweep] is a setting with a list of values, such as radius = [0.1, 1.0]. "
                        + $"Mend {Spelling.Quote(prefix + key)}, or move it above the first table.");
                    break;
            }
        }

        if (table.Entries.Count > MostKeys)
        {
            complaints.Add(table.Place, $"More than {MostKeys} settings are swept. Sweep fewer.");
        }
    }

    private static string[] PathOf(string key)
    {
        var path = key.Split('.', Limits.TomlNesting);
        var nameEnd = path is ["agent", _, _, ..] ? Array.FindIndex(path, 2, AgentKeys.Contains) : -1;
        return nameEnd < 0 ? path : ["agent", string.Join('.', path[1..nameEnd]), .. path[nameEnd..]];
    }

    // An agent that comes from the data needs no table in the file. Whether the data have it is checked when the cell is read.
    private static TomlTable WithAgentTable(TomlTable file, string name, Place place)
    {
        var old = file.Entries.GetValueOrDefault("agent") ?? new(place, new TomlList(place, []));
        if (old.Value is not TomlList list || IndexOf(list, name) >= 0)
        {
            return file;
        }

        var table = new TomlTable(place, new() { ["name"] = new(place, new TomlText(place, name, name)) });
        var agents = old with { Value = list with { Items = [.. list.Items, table] } };
        return file with { Entries = new(file.Entries) { ["agent"] = agents } };
    }

    private static TomlTable With(TomlTable table, string[] path, TomlEntry setting, Complaints complaints)
    {
        var entries = new OrderedDictionary<string, TomlEntry>(table.Entries);
        var old = entries.GetValueOrDefault(path[0]) ?? new(setting.KeyPlace, new TomlTable(setting.KeyPlace));
        switch (old.Value)
        {
            case var _ when path.Length == 1:
                entries[path[0]] = setting;
                break;
            case TomlTable inner:
                entries[path[0]] = old with { Value = With(inner, path[1..], setting, complaints) };
                break;
            case TomlList list when path.Length > 2 && IndexOf(list, path[1]) is >= 0 and var index:
                var items = list.Items.ToList();
                items[index] = With((TomlTable)items[index], path[2..], setting, complaints);
                entries[path[0]] = old with { Value = list with { Items = items } };
                break;
            default:
                complaints.Add(
                    setting.KeyPlace,
                    $"{Spelling.Quote(path[0])} holds no {Spelling.Quote(path[1])}. "
                    + "Sweep a key such as \"links.delivery\" or \"agent.NAME.rate\".");
                break;
        }

        return table with { Entries = entries };
    }

    private static int IndexOf(TomlList tables, string name) => tables.Items.FindIndex(item => IsNamed(item, name));

    private static bool IsNamed(TomlValue item, string name) =>
        item is TomlTable table && table.Entries.GetValueOrDefault("name")?.Value is TomlText text && text.Value == name;

    private TomlTable With(TomlTable file, SweepAxis axis, TomlValue value, Complaints complaints)
    {
        var path = PathOf(axis.Key);
        var hasData = file.Entries.ContainsKey("data") || Axes.Any(other => other.Key == "data" || Contains("data", other.Key));
        var target = hasData && path is ["agent", var name, _, ..] ? WithAgentTable(file, name, axis.Place) : file;
        return With(target, path, new TomlEntry(axis.Place, value), complaints);
    }
}
