namespace Spsa.Rx.Runner;

/// <summary>One row of a parameter file.</summary>
/// <param name="place">Its line.</param>
/// <param name="header">The file's headings. One that does not count is blank.</param>
/// <param name="cells">Its cells.</param>
internal sealed class ParameterRow(Place place, string[] header, string[] cells)
{
    public const string Choices = "choices";
    public const string MultipleOf = "multiple_of";

    private static readonly string[] Limits = ["min", "max", "scale", MultipleOf];

    public Place Place => place;

    /// <summary>The cells that should be numbers.</summary>
    public IEnumerable<string> NumberCells => HasLabels ? [] : Limits.Append("start").Select(Cell);

    public string Type => Cell("type").ToLowerInvariant();

    private bool HasLabels => Type is "choice" or "bool" or "boolean";

    /// <summary>The name under which a file has a parameter's type.</summary>
    public static string TypeOf(Parameter parameter) => parameter.Type switch
    {
        ParameterType.Whole => "int",
        ParameterType.Log => "log",
        ParameterType.LogWhole => "logint",
        ParameterType.Choice => parameter.IsBool() ? "bool" : "choice",
        _ => "real",
    };

    public string Cell(string column) => cells.ElementAtOrDefault(Array.IndexOf(header, column)) ?? "";

    /// <summary>The parameter and its start, or nothing after a complaint.</summary>
    public IEnumerable<(Place, Parameter, double)> Read(NumberStyle numbers, Complaints complaints)
    {
        var before = complaints.Count;
        var name = Csv.Unmarked(Cell("name"));
        var complete = name.Length > 0 && !name.Contains('\n') && Cell("start").Length > 0;
        complaints.Unless(complete, place, "The row needs a name, on one line, and a start. Fill them in, or remove the row.");
        var (parameter, start) = HasLabels ? Labelled(name, complaints) : Numeric(name, numbers, complaints);
        return start is { } given && complaints.Count == before ? [(place, parameter, given)] : [];
    }

    private (Parameter, double?) Labelled(string name, Complaints complaints)
    {
        var labels = ChoiceLabels.Split(Csv.Unmarked(Cell(Choices)));
        var parameter = Type == "choice" ? Parameter.Choice(name, labels) : Parameter.Bool(name);
        foreach (var column in Limits.Where(column => Cell(column).Length > 0))
        {
            complaints.Add(place, $"A {Type} has no {column}. Empty that cell.");
        }

        var text = Cell("start");
        var start = parameter.PlaceOf(Cell("start"));
        if (parameter.Choices.Count == 0)
        {
            complaints.Add(place, $"A choice needs its labels. Put them in a column headed {Choices}, separated by spaces.");
        }
        else if (labels.Length > 0 && !labels.SequenceEqual(parameter.Choices, StringComparer.OrdinalIgnoreCase))
        {
            complaints.Add(place, "A bool's labels are false and true. For others, give the type choice.");
        }
        else if (labels.Length > 1 && labels.SkipLast(1).All(label => label[^1] is ',' or ';'))
        {
            complaints.Add(place, $"Each label ends in {Spelling.Quote(labels[0][^1..])}. Separate the labels by spaces alone.");
        }
        else if (start is null && text.Length > 0 && !labels.Contains(text))
        {
            complaints.Add(place, $"start is {Spelling.Quote(text)}, {parameter.NoLabel(text)}");
        }

        return (parameter, start ?? 0);
    }

    private (Parameter, double?) Numeric(string name, NumberStyle numbers, Complaints complaints)
    {
        double? Number(string column) => Cell(column) is { Length: > 0 } text
            ? numbers.Parse(text).Match(value => value, error => Complain($"{column} is {Spelling.Quote(text)}, {error.Message}"))
            : null;
        double? Complain(string text)
        {
            var isWord = text.StartsWith("start", StringComparison.Ordinal) && Cell("start").All(char.IsLetter);
            complaints.Add(place, isWord ? $"{text} For a label, give the type choice or bool." : text);
            return null;
        }

        ParameterType? type = Type switch
        {
            "" or "real" or "float" or "double" => ParameterType.Real,
            "int" or "integer" => ParameterType.Whole,
            "log" => ParameterType.Log,
            "logint" => ParameterType.LogWhole,
            _ => null,
        };
        if (type is null)
        {
            var cure = Spelling.Suggest(Type, ["real", "int", "log", "logint", "choice", "bool"]);
            return (new(name), Complain($"{Spelling.Quote(Type)} is not a type. {cure}"));
        }

        complaints.Unless(Cell(Choices).Length == 0, place, "Only a choice has choices. Give it that type, or empty that cell.");
        var parameter = new Parameter(name)
        {
            Min = Number("min") ?? double.NegativeInfinity,
            Max = Number("max") ?? double.PositiveInfinity,
            Scale = Number("scale"),
            MultipleOf = Number(MultipleOf),
            Type = type.Value,
        };
        return (parameter, Number("start"));
    }
}
