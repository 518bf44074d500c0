using System.Text.Json.Nodes;
using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>The parameters to tune, and where each starts.</summary>
internal sealed record ParameterList(IReadOnlyList<Parameter> Parameters, Vec Start)
{
    /// <summary>The name under which a program gets the evaluation's seed.</summary>
    public const string SeedName = "seed";

    public IReadOnlyList<string> Names { get; } = [.. Parameters.Select(parameter => parameter.Name)];

    /// <summary>The engine tuner's format that they came in, if any.</summary>
    public EngineFormat? Format { get; init; }

    /// <summary>The file that they came from, if any.</summary>
    public TextFile? Source { get; init; }

    /// <summary>Reads --start: x=1,y=2.</summary>
    public static Validation<Complaint, ParameterList> Parse(string text)
    {
        var complaints = new Complaints();
        var rows = new List<(Place, Parameter, double)>();
        foreach (var item in text.Split(',', StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries))
        {
            if (item.Split('=', StringSplitOptions.TrimEntries) is [{ Length: > 0 } name, var value]
                && double.TryParse(value, NumberStyles.Float, CultureInfo.InvariantCulture, out var start))
            {
                rows.Add((new("--start"), new(name), start));
            }
            else
            {
                complaints.Add(
                    new("--start"), $"{Spelling.Quote(item)} is not name=number. Write x=0.5,y=1000, with a decimal point.");
            }
        }

        return Of(new("--start"), rows, complaints);
    }

    public static Validation<Complaint, ParameterList> Of(
        Place source,
        List<(Place Place, Parameter Parameter, double Start)> rows,
        Complaints complaints,
        Action<string>? warn = null)
    {
        if (rows is [_, .., var last] && CsvRows.IsTotal(last.Parameter.Name))
        {
            warn?.Invoke($"{last.Place}: The last row, {Spelling.Quote(last.Parameter.Name)}, is tuned as a parameter. "
                + "If it only sums up the rows above, remove it.");
        }

        var names = new System.Collections.Generic.HashSet<string>();
        foreach (var (place, parameter, start) in rows.TakeWhile(_ => !complaints.Overflowing))
        {
            parameter.Validate(start).FailToSeq().Iter(text => complaints.Add(place, text));
            if (parameter.Name is SeedName or FormulaCompiler.Pi || !names.Add(parameter.Name))
            {
                complaints.Add(place, $"The name {Spelling.Quote(parameter.Name)} is taken. Give this parameter another.");
            }
        }

        if (rows.Count > Limits.Parameters || (rows.Count == 0 && complaints.Count == 0))
        {
            complaints.Add(source, $"There are {rows.Count:N0} parameters. Give from 1 to {Limits.Parameters:N0}.");
        }

        return complaints.Or(() => new ParameterList([.. rows.Select(row => row.Parameter)], [.. rows.Select(row => row.Start)]));
    }

    /// <summary>A parameter's label, or its value with every digit.</summary>
    public string Text(Vec x, int index) => Parameters[index].Text(x[index]);

    /// <summary>The same for people: seven digits, or more if a small part of <paramref name="radius"/> needs them.</summary>
    public string Short(Vec x, int index, double radius)
    {
        var digits = radius > 0 ? (int)Math.Clamp(Math.Ceiling(Math.Log10(Math.Abs(x[index]) / radius)) + 4, 7, 15) : 7;
        var exact = Parameters[index] is { IsWhole: true } or { MultipleOf: not null };
        return exact ? Text(x, index) : Numbers.Short(x[index], digits);
    }

    /// <summary>A parameter's value in JSON: a string for a label, and otherwise a number.</summary>
    public JsonNode? ToJson(Vec x, int index) => Parameters[index] switch
    {
        { Type: ParameterType.Choice } => Text(x, index),
        _ => double.IsFinite(x[index]) ? JsonNode.Parse(Text(x, index)) : null,
    };

    public JsonObject ToJson(Vec x) => JsonOutput.Object(Names.Select((name, i) => (name, ToJson(x, i))));
}
