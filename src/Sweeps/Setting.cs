namespace Spsa.Rx.Sweeps;

/// <summary>Something that a <see cref="Sweep"/> varies: a method, a rate of loss, a number of agents.</summary>
public abstract class Setting
{
    private protected Setting(string name, IReadOnlyList<string> labels)
    {
        Name = name;
        Labels = labels;
    }

    /// <summary>The heading of its column.</summary>
    public string Name { get; }

    /// <summary>What the results call each of its values.</summary>
    public IReadOnlyList<string> Labels { get; }

    /// <summary>A setting whose values are their own labels, such as numbers. They read the same in every locale.</summary>
    public static Setting<T> Of<T>(string name, params T[] values)
    {
        (string, T) WithLabel(T value)
        {
            var label = PlainText.Invariantly(() => value?.ToString()) ?? "none";
            return label != value?.GetType().ToString()
                ? (label, value)
                : throw new ArgumentException(
                    $"The values of '{name}' have no text of their own. Label them with Setting.Labelled.", nameof(values));
        }

        return Labelled(name, Array.ConvertAll(Require.NotNull(values), WithLabel));
    }

    /// <summary>A setting whose values need labels, such as methods or topologies.</summary>
    public static Setting<T> Labelled<T>(string name, params (string Label, T Value)[] values)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        string[] labels = [.. Require.NotNull(values).Select(value => value.Label)];
        return Complaint(labels) is { } complaint
            ? throw new ArgumentException($"The setting '{name}' {complaint}", nameof(values))
            : new(name, labels.AsReadOnly(), [.. values.Select(value => value.Value)]);
    }

    private static string? Complaint(string[] labels)
    {
        if (labels.Length == 0)
        {
            return "has no values. Give it at least one.";
        }

        if (labels.Any(string.IsNullOrWhiteSpace))
        {
            return "has a value with a blank label. Give each one a label.";
        }

        var twice = labels.CountBy(label => label).FirstOrDefault(label => label.Value > 1).Key;
        return twice is null ? null : $"has '{twice}' twice. Remove one, or label them differently.";
    }
}

/// <summary>A setting, which gives its value in any run or cell of a sweep: <c>loss[run]</c>.</summary>
public sealed class Setting<T> : Setting
{
    private readonly T[] values;

    internal Setting(string name, IReadOnlyList<string> labels, T[] values)
        : base(name, labels) => this.values = values;

    /// <summary>Its value in a run that is being built.</summary>
    public T this[SweepRun run] => At(Require.NotNull(run).Places);

    /// <summary>Its value in a cell of the results.</summary>
    public T this[SweepCell cell] => At(Require.NotNull(cell).Places);

    private T At(IReadOnlyDictionary<Setting, int> places) => places.TryGetValue(this, out var place)
        ? values[place]
        : throw new ArgumentException($"'{Name}' is not swept. Add it to the sweep's settings.");
}
