using nietras.SeparatedValues;

namespace Spsa.Rx.Runner;

/// <summary>The columns of a table that a loss uses, with the rows sorted to their agents.</summary>
/// <param name="Agents">The agents' names, in the order in which they first appear.</param>
/// <param name="Columns">The names by which the loss knows the columns.</param>
/// <param name="Rows">For each agent, its rows end to end.</param>
internal sealed record DataFile(IReadOnlyList<string> Agents, IReadOnlyList<string> Columns, IReadOnlyList<Vec> Rows)
{
    public int Count(int agent) => Rows[agent].Length / Columns.Count;

    public Vec Row(int agent, int row) => Rows[agent].Slice(row * Columns.Count, Columns.Count);

    /// <summary>The data, or null after a complaint.</summary>
    /// <param name="file">The file.</param>
    /// <param name="agent">The column that names each row's agent.</param>
    /// <param name="wanted">The names in the loss that are not variables. The time need not be a column.</param>
    /// <param name="complaints">Where to complain.</param>
    public static DataFile? Read(TextFile file, string agent, IReadOnlyList<string> wanted, Complaints complaints)
    {
        var headers =
            from line in file.Text[..Math.Min(file.Text.Length, 1 << 20)].Split('\n').Take(CsvRows.TitleLines).Index()
            from separator in CsvRows.Separators
            let cells = CsvRows.Of("", line.Item, 0, separator, new()).FirstOrDefault().Cells ?? []
            orderby wanted.Append(agent).Count(name => Find(cells, name) is [_, ..]) descending, cells.Length > 1 descending
            select (line.Index, separator, cells);
        var (above, found, header) = headers.First();
        var place = new Place(file.Name, above + 1);
        if (header.All(string.IsNullOrEmpty))
        {
            complaints.Add(place, $"The file is empty, or has no header. It needs a header with the column {Spelling.Quote(agent)} and those that the loss uses, and rows below it.");
            return null;
        }

        string[] used = [.. wanted.Where(name => name != Objective.Tick || Find(header, name) is [_, ..])];
        foreach (var name in used.Prepend(agent).Where(name => Find(header, name) is not [_]))
        {
            complaints.Add(place, Find(header, name) is [] ? $"No column is headed {Spelling.Quote(name)}{(name == agent ? "" : ", and no shared variable has that name")}. {Spelling.Suggest(name, header)}"
                : $"Two columns are headed {Spelling.Quote(name)}. Remove or rename one.");
        }

        complaints.Unless(used.Length > 0, place, "The loss uses no column. Name one in it.");
        return complaints.Count > 0 ? null : new Reader(file, found, above, header, Find(header, agent)[0], [.. used.Select(name => Find(header, name)[0])], complaints).Read(used);
    }

    // A formula cannot spell "Air temp", so it may write Air_temp, and in any letter case if that is not ambiguous.
    private static int[] Find(string[] header, string name)
    {
        int[] Matching(Func<string, bool> fits) => [.. Enumerable.Range(0, header.Length).Where(k => fits(header[k]))];
        static string Loose(string text) => string.Concat(text.Select(letter => char.IsLetterOrDigit(letter) ? char.ToLowerInvariant(letter) : '_'));
        return Matching(heading => heading == name) is [_, ..] exact ? exact : Matching(heading => Loose(heading) == Loose(name));
    }

    private sealed class Reader(TextFile file, char separator, int above, string[] header, int agent, int[] columns, Complaints complaints)
    {
        private readonly NumberStyle style = new(separator, []);
        private readonly Dictionary<string, List<double>> rows = [];
        private readonly int width = Array.FindLastIndex(header, heading => heading.Length > 0) + 1;
        private long values;

        private delegate void RowAction(SepReader.Row row, int line);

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
            complaints.Unless(rows.Count > 0 || complaints.Count > 0, new(file.Name, above + 1), "There are no rows below the header. Add some.");
            if (rows.Count > 1 && rows.Last() is var last && last.Value.Count == columns.Length && CsvRows.IsTotal(last.Key))
            {
                complaints.Notice(new(file.Name), $"The row {Spelling.Quote(last.Key)} is taken for an agent's. If it only sums up the rows above, remove it.");
            }

            return complaints.Count > 0 ? null : new([.. rows.Keys], names, [.. rows.Values.Select(own => Vec.Of(System.Runtime.InteropServices.CollectionsMarshal.AsSpan(own)))]);
        }

        private static ReadOnlySpan<char> Cell(SepReader.Row row, int column) => column < row.ColCount ? row[column].Span.Trim().Trim('\u200B') : [];

        private static bool IsBlankFrom(SepReader.Row row, int first)
        {
            for (; first < row.ColCount && Cell(row, first).IsEmpty; first++)
            {
            }

            return first >= row.ColCount;
        }

        // A header may come again where two files were joined.
        private void ForEachRow(RowAction act)
        {
            var line = 0;
            try
            {
                using var csv = Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All }).FromText(file.Text);
                while (!complaints.Overflowing && values <= Limits.DataValues && csv.MoveNext())
                {
                    var row = csv.Current;
                    if ((line = row.LineNumberFrom) > above + 1 && !IsBlankFrom(row, 0) && !(Cell(row, agent).SequenceEqual(header[agent]) && Cell(row, columns[0]).SequenceEqual(header[columns[0]])))
                    {
                        act(row, line);
                    }
                }
            }
            catch (Exception error) when (error is InvalidDataException or NotSupportedException)
            {
                complaints.Add(new(file.Name, line + 1), $"The table cannot be read from here on. {error.Message}");
            }

            complaints.Unless(values <= Limits.DataValues, new(file.Name, line), $"The loss uses more than {Limits.DataValues:N0} numbers. Use fewer rows.");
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
            var name = Cell(row, agent);
            if (!IsBlankFrom(row, width) || name.IsEmpty || name.Contains('\n'))
            {
                complaints.Add(new(file.Name, line), !IsBlankFrom(row, width)
                    ? CsvRows.TooManyCells
                    : $"Column {Spelling.Quote(header[agent])} must name the row's agent, on one line. Fill it in, or remove the row.");
                return;
            }

            if (!rows.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(name, out var own))
            {
                rows[name.ToString()] = own = [];
            }

            foreach (var column in columns)
            {
                var cell = Cell(row, column);
                var fault = cell.IsEmpty ? "is empty. Fill it in, or remove the row." : style.TryParse(cell, out var value) is { } wrong ? $"is {Spelling.Quote(cell.ToString())}, {wrong}"
                    : !double.IsFinite(value) ? "is infinite. Give a finite number, or remove the row."
                    : Keep(own, value);
                if (fault is not null)
                {
                    complaints.Add(new(file.Name, line), $"Column {Spelling.Quote(header[column])} {fault}");
                }
            }
        }

        private string? Keep(List<double> own, double value)
        {
            own.Add(value);
            values++;
            return null;
        }
    }
}
