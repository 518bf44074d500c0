using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>Reads a parameter file as a spreadsheet or a person saved it.</summary>
internal static class ParameterFile
{
    private const string NoHeader = "No line has the headings name and start, or is a row of fishtest or OpenBench. "
        + "Begin with name,start and if you wish min,max,type,scale.";

    private static readonly string[] Columns =
        ["name", "start", "min", "max", "type", "scale", ParameterRow.Choices, ParameterRow.MultipleOf];

    public static Validation<Complaint, ParameterList> Read(TextFile file, Action<string> warn) =>
        Parse(file, warn).Map(list => list with { Source = file });

    private static Validation<Complaint, ParameterList> Parse(TextFile file, Action<string> warn)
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
            return WeatherFactoryFile.Fits(file.Text)
                ? WeatherFactoryFile.Read(file, warn)
                : EngineTable.Read(file, warn) ?? new Complaint(new(file.Name, 1), NoHeader).Fail<ParameterList>();
        }

        var complaints = new Complaints();
        var table = CsvRows.Of(file.Name, string.Join('\n', lines.Skip(first)), first, found, complaints);
        var rows = table.Count == 0 ? [] : Rows(table, complaints, warn);
        var style = new NumberStyle(found, rows.SelectMany(row => row.NumberCells));
        var read = rows.TakeWhile(_ => !complaints.Overflowing).SelectMany(row => row.Read(style, complaints));
        return ParameterList.Of(new(file.Name), [.. read], complaints, warn);
    }

    private static string Heading(string cell) => cell.Trim().ToLowerInvariant() switch
    {
        "minimum" or "lower" or "low" or "lb" or "lower bound" or "lower_bound" => "min",
        "maximum" or "upper" or "high" or "ub" or "upper bound" or "upper_bound" => "max",
        "multiple of" => ParameterRow.MultipleOf,
        var other => other,
    };

    private static List<ParameterRow> Rows(List<(Place Place, string[] Cells)> table, Complaints complaints, Action<string> warn)
    {
        var header = Array.ConvertAll(table[0].Cells, Heading);

        // A header may come again where two files were joined.
        var body = table.Skip(1)
            .Where(row => row.Cells.Any(cell => cell.Length > 0) && !row.Cells.Select(Heading).SequenceEqual(header));
        var overfull = body.ToLookup(row => CsvRows.Overflows(header, row.Cells));
        var tooLong = overfull[true].Take(Limits.ComplaintsShown + 1);
        complaints.AddAll(tooLong.Select(row => new Complaint(row.Place, CsvRows.TooManyCells)));
        List<ParameterRow> Under(string[] headings) =>
            [.. overfull[false].Select(row => new ParameterRow(row.Place, headings, row.Cells))];
        return Under(Counting(header, table[0].Place, Under(header), complaints, warn));
    }

    /// <summary>The header with a blank for each column that is ignored.</summary>
    private static string[] Counting(
        string[] header, Place place, List<ParameterRow> rows, Complaints complaints, Action<string> warn)
    {
        var reasons = Columns.ToDictionary(column => column, column => WhyIgnored(column, rows));
        var unknown = $"Those that count are {string.Join(", ", Columns)}.";
        foreach (var (i, heading) in header.Index().Where(column => column.Item.Length > 0).Take(Limits.ComplaintsShown))
        {
            if (reasons.GetValueOrDefault(heading, unknown) is { } reason)
            {
                warn($"{place}: The column {Spelling.Quote(heading)} is ignored. {reason}");
            }
            else if (Array.IndexOf(header, heading) != i
                && (heading != ParameterRow.Choices || rows.Exists(row => row.Type == "choice")))
            {
                complaints.Add(place, $"Two columns are headed {Spelling.Quote(heading)}. Remove or rename one.");
            }
        }

        return Array.ConvertAll(header, heading => reasons.GetValueOrDefault(heading, unknown) is null ? heading : "");
    }

    // A file may keep notes of its own under these two headings.
    private static string? WhyIgnored(string column, List<ParameterRow> rows)
    {
        var filled = rows.Where(row => row.Cell(column).Length > 0);
        return column switch
        {
            ParameterRow.Choices when filled.Any() && !rows.Exists(row => row.Type is "choice" or "bool") =>
                "No row has the type choice.",
            ParameterRow.MultipleOf when filled.Any() && !filled.Any(row => CsvRows.LooksLikeNumber(row.Cell(column))) =>
                "It has no numbers.",
            _ => null,
        };
    }
}
