using System.Runtime.InteropServices;
using nietras.SeparatedValues;

namespace Spsa.Rx.Runner;

/// <summary>The columns of a table that a loss uses, with the rows sorted to their agents.</summary>
/// <param name="Agents">The agents' names, in the order in which they first appear.</param>
/// <param name="Columns">The names by which the loss knows the columns.</param>
/// <param name="Rows">For each agent, its rows end to end.</param>
internal sealed record DataFile(IReadOnlyList<string> Agents, IReadOnlyList<string> Columns, IReadOnlyList<Vec> Rows)
{
    private const int HeaderSearchLength = 1 << 20;

    public int Count(int agent) => Rows[agent].Length / Columns.Count;

    public Vec Row(int agent, int row) => Rows[agent].Slice(row * Columns.Count, Columns.Count);

    /// <summary>The data, or null after a complaint.</summary>
    /// <param name="file">The file.</param>
    /// <param name="agent">The column that names each row's agent.</param>
    /// <param name="wanted">The names in the loss that are not variables. The time need not be a column.</param>
    /// <param name="complaints">Where to complain.</param>
    public static DataFile? Read(TextFile file, string agent, IReadOnlyList<string> wanted, Complaints complaints)
    {
        int Known(string[] cells) => wanted.Append(agent).Count(name => Find(cells, name) is [_, ..]);
        var top = file.Text[..Math.Min(file.Text.Length, HeaderSearchLength)].Split('\n').Take(CsvRows.TitleLines).ToArray();
        var (above, found, header) = LikeliestHeader(top, CsvRows.Separators, Known);
        var spaced = false;
        if (Known(header) == 0)
        {
            var other = LikeliestHeader(Array.ConvertAll(top, WithTabs), "\t", Known);
            spaced = Known(other.Cells) > 1;
            (above, found, header) = spaced ? other : (above, found, header);
        }

        var place = new Place(file.Name, above + 1);
        if (header.All(string.IsNullOrEmpty))
        {
            complaints.Add(
                place,
                "The file is empty, or has no header. "
                + $"It needs a header with the column {Spelling.Quote(agent)} and those that the loss uses, and rows below it.");
            return null;
        }

        string[] used = [.. wanted.Where(name => name != Objective.Tick || Find(header, name) is [_, ..])];
        foreach (var name in used.Prepend(agent).Where(name => Find(header, name) is not [_]))
        {
            var orVariable = name == agent ? "" : ", and no shared variable has that name";
            var fault = Find(header, name) is []
                ? $"No column is headed {Spelling.Quote(name)}{orVariable}. {Spelling.Suggest(name, header)}"
                : $"Two columns are headed {Spelling.Quote(name)}. Remove or rename one.";
            complaints.Add(place, fault);
        }

        complaints.Unless(used.Length > 0, place, "The loss uses no column. Name one in it.");
        if (complaints.Count > 0)
        {
            return null;
        }

        var table = spaced ? file with { Text = string.Join('\n', file.Text.Split('\n').Select(WithTabs)) } : file;
        if (RowNames.AreIn(header, RowsBelow(table.Text, found, place.Line), RowNames.MayBeSplit(found, top[above])))
        {
            complaints.NoticeAssumed(place, RowNames.Notice);
            header = ["", .. header];
        }

        int Column(string name) => Find(header, name)[0];
        var columns = Array.ConvertAll(used, Column);
        return new Reader(table, found, above, header, Column(agent), columns, complaints) { Spaced = spaced }.Read(used);
    }

    private static (int Above, char Separator, string[] Cells) LikeliestHeader(
        string[] lines, string separators, Func<string[], int> known)
    {
        var headers =
            from line in lines.Index()
            from separator in separators
            let cells = CsvRows.Of("", line.Item, 0, separator, new()).FirstOrDefault().Cells ?? []
            orderby known(cells) descending, cells.Length > 1 descending
            select (line.Index, separator, cells);
        return headers.First();
    }

    // NumPy's savetxt begins its header with "# ".
    private static string WithTabs(string line) =>
        CsvRows.WithTabs(line.StartsWith("# ", StringComparison.Ordinal) ? line[1..] : line);

    // They end where the text cannot be read, of which the reader complains.
    private static IEnumerable<string[]> RowsBelow(string text, char separator, int headerLine)
    {
        using var csv = CsvRows.Open(text, separator);
        string[]? Next()
        {
            try
            {
                if (!csv.MoveNext())
                {
                    return null;
                }

                var row = csv.Current;
                return CsvRows.LineOf(row) > headerLine ? row[..].ToStringsArray() : [];
            }
            catch (Exception error) when (error is InvalidDataException or NotSupportedException)
            {
                return null;
            }
        }

        while (Next() is { } cells)
        {
            if (cells.Any(cell => cell.Length > 0))
            {
                yield return cells;
            }
        }
    }

    // A formula cannot spell "Air temp", so it may write Air_temp, and in any letter case if that is not ambiguous.
    private static int[] Find(string[] header, string name)
    {
        int[] Matching(Func<string, bool> fits) => [.. Enumerable.Range(0, header.Length).Where(k => fits(header[k]))];
        static char Plain(char letter) => char.IsLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : '_';
        static string Loose(string text) => string.Concat(text.Select(Plain));
        var exact = Matching(heading => heading == name);
        return exact.Length > 0 ? exact : Matching(heading => Loose(heading) == Loose(name));
    }

    private sealed class Reader(
        TextFile file, char separator, int above, string[] header, int agent, int[] columns, Complaints complaints)
    {
        private readonly NumberStyle style = new(separator, []);
        private readonly Dictionary<string, List<double>> rows = [];
        private readonly List<(string Name, Place Place)> firstRows = [];
        private readonly int width = Array.FindLastIndex(header, heading => heading.Length > 0) + 1;
        private long values;

        private delegate void RowAction(SepReader.Row row, int line);

        /// <summary>Whether only spaces separated the cells, so that an empty one shifts those after it.</summary>
        public bool Spaced { get; init; }

        public DataFile? Read(string[] names)
        {
            if (!CsvRows.QuotesAreSound(file.Name, file.Text, 0, separator, complaints))
            {
                return null;
            }

            // Only a file that may have decimal commas needs a first look at its numbers.
            if (separator != ',' || file.Text.Contains('"'))
            {
                ForEachRow(Observe);
            }

            ForEachRow(Add);
            complaints.Unless(
                rows.Count > 0 || complaints.Count > 0,
                new(file.Name, above + 1),
                "There are no rows below the header. Add some.");
            DataAgentNames.Check(firstRows, complaints);

            var blocks = rows.Values.Select(own => Vec.Of(CollectionsMarshal.AsSpan(own)));
            return complaints.Count > 0 ? null : new([.. rows.Keys], names, [.. blocks]);
        }

        private static ReadOnlySpan<char> Cell(SepReader.Row row, int column) =>
            column < row.ColCount ? row[column].Span.Trim().Trim('\u200B') : [];

        private static bool IsBlankFrom(SepReader.Row row, int first)
        {
            for (var column = first; column < row.ColCount; column++)
            {
                if (!Cell(row, column).IsEmpty)
                {
                    return false;
                }
            }

            return true;
        }

        // A spreadsheet saves these in its own language.
        private static double? Truth(ReadOnlySpan<char> cell) => cell.ToString().ToLowerInvariant() switch
        {
            "true" or "wahr" or "vrai" or "verdadero" or "verdadeiro" or "vero" or "waar" => 1,
            "false" or "falsch" or "faux" or "falso" or "onwaar" => 0,
            _ => null,
        };

        // A header may come again where two files were joined.
        private bool IsHeader(SepReader.Row row) =>
            Cell(row, agent).SequenceEqual(header[agent]) && Cell(row, columns[0]).SequenceEqual(header[columns[0]]);

        private void ForEachRow(RowAction act)
        {
            var line = 0;
            try
            {
                using var csv = CsvRows.Open(file.Text, separator);
                while (!complaints.Overflowing && values <= Limits.DataValues && csv.MoveNext())
                {
                    var row = csv.Current;
                    line = CsvRows.LineOf(row);
                    if (line > above + 1 && !IsBlankFrom(row, 0) && !IsHeader(row))
                    {
                        act(row, line);
                    }
                }
            }
            catch (Exception error) when (error is InvalidDataException or NotSupportedException)
            {
                complaints.Add(new(file.Name, line + 1), $"The table cannot be read from here on. {error.Message}");
            }

            complaints.Unless(
                values <= Limits.DataValues,
                new(file.Name, line),
                $"The loss uses more than {Limits.DataValues:N0} numbers. Use fewer rows.");
        }

        private void Observe(SepReader.Row row, int line)
        {
            foreach (var column in columns)
            {
                style.Observe(Cell(row, column));
            }
        }

        private void Add(SepReader.Row row, int line)
        {
            if (Spaced && row.ColCount != width)
            {
                complaints.Add(
                    new(file.Name, line),
                    $"The row has {row.ColCount} cells between spaces, and the header {width}. "
                    + "Fill in each cell, and quote text that has a space.");
                return;
            }

            if (!IsBlankFrom(row, width))
            {
                complaints.Add(new(file.Name, line), CsvRows.TooManyCells);
                return;
            }

            var name = Cell(row, agent);
            if (name.IsEmpty || name.Contains('\n'))
            {
                complaints.Add(
                    new(file.Name, line),
                    $"Column {Spelling.Quote(header[agent])} must name the row's agent, on one line. "
                    + "Fill it in, or remove the row.");
                return;
            }

            if (!rows.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var own))
            {
                firstRows.Add((name.ToString(), new(file.Name, line)));
                rows[firstRows[^1].Name] = own = [];
            }

            foreach (var column in columns)
            {
                if (TryParse(Cell(row, column), out var value) is { } fault)
                {
                    complaints.Add(new(file.Name, line), $"Column {Spelling.Quote(header[column])} {fault}");
                }
                else
                {
                    own.Add(value);
                    values++;
                }
            }
        }

        // Gives null and the number, or else the end of a sentence that says what is wrong with the cell.
        private string? TryParse(ReadOnlySpan<char> cell, out double value)
        {
            if (style.TryParse(cell, out value) is { } wrong)
            {
                if (Truth(cell) is { } truth)
                {
                    value = truth;
                    return null;
                }

                return cell.IsEmpty
                    ? "is empty. Fill it in, or remove the row."
                    : $"is {Spelling.Quote(cell.ToString())}, {wrong}";
            }

            return double.IsFinite(value) ? null : "is infinite. Give a finite number, or remove the row.";
        }
    }
}
