using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>
/// Reads the tables with no header of fishtest, name,start,min,max,c_end,r_end, and of OpenBench, which has int or float after
/// the name.
/// </summary>
internal static class EngineTable
{
    // OpenBench takes any c_end for an integer, and never probes by less than this.
    private const double LeastIntegerStep = 0.5;

    private static readonly string[] NumberColumns = ["start", "min", "max", "c_end", "r_end"];

    /// <summary>The parameters, or null if no early line is a row of either.</summary>
    public static Validation<Complaint, ParameterList>? Read(TextFile file, Action<string> warn)
    {
        string[] lines = [.. file.Text.Split('\n').Select(line => line.TrimStart() is ['#', ..] or ['/', '/', ..] ? "" : line)];
        var samples =
            from line in lines.Where(line => line.Length < 10_000 && line.Any(char.IsLetterOrDigit)).Take(CsvRows.TitleLines)
            from separator in CsvRows.Separators
            let cells = Cells(line, separator)
            where (cells.Length == 6 || (cells.Length == 7 && IsType(cells[1]))) && cells[^5..].All(CsvRows.LooksLikeNumber)
            select (separator, cells.Length == 7);
        if (samples.Take(1).ToList() is not [var (found, typed)])
        {
            return null;
        }

        var complaints = new Complaints();
        var rows = CsvRows.Of(file.Name, string.Join('\n', lines), 0, found, complaints)
            .Select(row => (row.Place, Cells: Filled(row.Cells)))
            .Where(row => row.Cells.Length > 0)
            .ToList();
        var titles = rows.TakeWhile(row => row.Cells.Count(CsvRows.LooksLikeNumber) < 2).ToList();
        titles.Take(3).ToList().ForEach(row => warn($"{row.Place}: The line is taken for a title, and skipped."));
        var tuner = typed ? "OpenBench" : "fishtest";
        warn($"{file.Name}: Read as a file of {tuner}. c_end is each parameter's scale, and r_end is not needed.");
        rows = rows[titles.Count..];
        var style = new NumberStyle(found, rows.SelectMany(row => row.Cells.Skip(1)));
        var read = rows
            .TakeWhile(_ => !complaints.Overflowing)
            .SelectMany(row => Row(row.Place, row.Cells, typed, style, complaints, warn))
            .ToList();
        string[][] plain = [.. rows.Select(row => Plain(row.Cells))];
        var format = typed ? EngineFormat.OpenBench(plain) : EngineFormat.Fishtest(plain);
        return ParameterList.Of(new(file.Name), read, complaints, warn).Map(list => list with { Format = format });
    }

    private static string[] Cells(string line, char separator) =>
        CsvRows.Of("", line, 0, separator, new()).FirstOrDefault().Cells is { } cells ? Filled(cells) : [];

    // As the tuners themselves write a row: after the name, in lower case and with decimal points.
    private static string[] Plain(string[] cells) =>
        [.. cells.Select((cell, k) => k == 0 ? cell : cell.Replace(',', '.').ToLowerInvariant())];

    private static bool IsType(string cell) => cell.ToLowerInvariant() is "int" or "float";

    // A spreadsheet pads rows with empty cells, on either side.
    private static string[] Filled(string[] cells) =>
        [.. cells.Take(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1).SkipWhile(cell => cell.Length == 0)];

    private static IEnumerable<(Place, Parameter, double)> Row(
        Place place, string[] cells, bool typed, NumberStyle style, Complaints complaints, Action<string> warn)
    {
        if (cells.Length != (typed ? 7 : 6) || (typed && !IsType(cells[1])) || cells[0].Contains('\n'))
        {
            var columns = (typed ? "name, int or float, " : "name, ") + string.Join(", ", NumberColumns);
            complaints.Add(place, $"The row is not {columns}, as the others are. Mend it, and write numbers without commas.");
            yield break;
        }

        double? Number(string column, string cell) => style.Parse(cell).Match(value => (double?)value, error =>
        {
            complaints.Add(place, $"{column} is {Spelling.Quote(cell)}, {error.Message}");
            return null;
        });

        // The last column, r_end, is not needed.
        var numbers = NumberColumns[..^1].Zip(cells[^NumberColumns.Length..], Number).ToArray();
        if (numbers is [{ } start, { } min, { } max, { } step])
        {
            var real = new Parameter(cells[0]) { Min = min, Max = max, Scale = step };
            var isReal = typed && cells[1].Equals("float", StringComparison.OrdinalIgnoreCase);
            if (typed && !isReal && step <= 0)
            {
                warn($"{place}: {Spelling.Quote(real.Name)} has no step above 0, so it gets 0.5, as in OpenBench.");
                real = real with { Scale = LeastIntegerStep };
            }

            var (parameter, rounded) = isReal
                ? (real, start)
                : EngineFormat.Rounded(real, start, typed, text => warn($"{place}: {text}"));
            yield return (place, parameter, rounded);
        }
    }
}
