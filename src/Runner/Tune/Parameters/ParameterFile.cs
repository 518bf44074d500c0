using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>Reads a parameter file as a spreadsheet or a person saved it.</summary>
internal sealed class ParameterFile(string source, string[] header, NumberStyle numbers, Complaints complaints)
{
    private static readonly string[] Columns = ["name", "start", "min", "max", "type", "scale"];
    private static readonly string[] NumberColumns = ["start", "min", "max", "scale"];

    public static Validation<Complaint, ParameterList> Read(TextFile file, Action<string> warn)
    {
        var lines = file.Text.Split('\n');
        var headers =
            from line in lines.Take(CsvRows.TitleLines).Index()
            from separator in CsvRows.Separators
            let cells = line.Item.Split(separator).Select(cell => Heading(cell.Trim().Trim('"'))).ToList()
            where cells.Contains("name") && cells.Contains("start")
            select (line.Index, separator);
        if (headers.Take(1).ToList() is not [var (first, found)])
        {
            return WeatherFactoryFile.Fits(file.Text) ? WeatherFactoryFile.Read(file, warn) : EngineTable.Read(file, warn) ?? new Complaint(
                new(file.Name, 1), "No line has the headings name and start, or is a row of fishtest or OpenBench. Begin with name,start and if you wish min,max,type,scale.").Fail<ParameterList>();
        }

        var complaints = new Complaints();
        var rows = CsvRows.Of(file.Name, string.Join('\n', lines.Skip(first)), first, found, complaints);
        if (rows.Count == 0)
        {
            return ParameterList.Of(new(file.Name), [], complaints);
        }

        var header = Array.ConvertAll(rows[0].Cells, Heading);
        foreach (var (i, heading) in header.Index().Where(column => column.Item.Length > 0).Take(Limits.ComplaintsShown))
        {
            if (!Columns.Contains(heading))
            {
                warn($"{rows[0].Place}: The column {Spelling.Quote(heading)} is ignored. Those that count are {string.Join(", ", Columns)}.");
            }
            else if (Array.IndexOf(header, heading) != i)
            {
                complaints.Add(rows[0].Place, $"Two columns are headed {Spelling.Quote(heading)}. Remove or rename one.");
            }
        }

        // A header may come again where two files were joined.
        var body = rows.Skip(1).Where(row => row.Cells.Any(cell => cell.Length > 0) && !row.Cells.Select(Heading).SequenceEqual(header)).ToList();
        var style = new NumberStyle(found, body.SelectMany(row => NumberColumns.Select(column => Cell(header, row.Cells, column))));
        var reader = new ParameterFile(file.Name, header, style, complaints);
        return ParameterList.Of(new(file.Name), [.. body.TakeWhile(_ => !complaints.Overflowing).SelectMany(row => reader.Read(row.Place.Line, row.Cells))], complaints, warn);
    }

    private static string Heading(string cell) => cell.Trim().ToLowerInvariant() switch
    {
        "minimum" or "lower" or "low" or "lb" or "lower bound" or "lower_bound" => "min",
        "maximum" or "upper" or "high" or "ub" or "upper bound" or "upper_bound" => "max",
        var other => other,
    };

    private static string Cell(string[] header, string[] cells, string column) => cells.ElementAtOrDefault(Array.IndexOf(header, column)) ?? "";

    private IEnumerable<(Place, Parameter, double)> Read(int line, string[] cells)
    {
        var (place, before, name) = (new Place(source, line), complaints.Count, Cell(header, cells, "name"));
        double? Number(string column) => Cell(header, cells, column) is { Length: > 0 } text
            ? numbers.Parse(text).Match(value => value, error => Complain($"{column} is {Spelling.Quote(text)}, {error.Message}"))
            : null;
        double? Complain(string text)
        {
            complaints.Add(place, text);
            return null;
        }

        if (cells.Skip(Array.FindLastIndex(header, heading => heading.Length > 0) + 1).Any(cell => cell.Length > 0))
        {
            Complain("The row has more cells than the header. Write numbers without commas, such as 0.5 and 1000, and quote text that has one.");
            yield break;
        }

        if (name.Length == 0 || name.Contains('\n') || Cell(header, cells, "start").Length == 0)
        {
            Complain("The row needs a name, on one line, and a start. Fill them in, or remove the row.");
        }

        var type = Cell(header, cells, "type").ToLowerInvariant();
        if (type is not ("" or "real" or "float" or "double" or "int" or "integer" or "log"))
        {
            Complain($"{Spelling.Quote(type)} is not a type. {Spelling.Suggest(type, ["real", "int", "log"])}");
        }

        // answer.csv marks names that a spreadsheet would run, and can be read back.
        var parameter = new Parameter(name is ['\'', .. var rest] && OutputFolder.CsvText(rest) == name ? rest : name)
        {
            Min = Number("min") ?? double.NegativeInfinity,
            Max = Number("max") ?? double.PositiveInfinity,
            Scale = Number("scale"),
            Type = type switch { "int" or "integer" => ParameterType.Whole, "log" => ParameterType.Log, _ => ParameterType.Real },
        };
        if (Number("start") is { } start && complaints.Count == before)
        {
            yield return (place, parameter, start);
        }
    }
}
