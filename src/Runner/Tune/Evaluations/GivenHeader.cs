namespace Spsa.Rx.Runner;

/// <summary>Where a table of measurements has its header, and which column is which.</summary>
internal sealed class GivenHeader
{
    private readonly ILookup<string, int> exact;
    private readonly ILookup<string, int> loose;
    private readonly IReadOnlyList<string> names;
    private readonly HashSet<int> taken;

    private GivenHeader(int linesAbove, char separator, string[] cells, IReadOnlyList<string> names)
    {
        LinesAbove = linesAbove;
        Separator = separator;
        Cells = cells;
        this.names = names;
        var known = names.ToHashSet();
        var headings = cells.Select(Csv.Unmarked).Index().ToList();
        exact = headings.ToLookup(one => one.Item, one => one.Index);
        loose = headings.Where(one => !known.Contains(one.Item)).ToLookup(one => Loose(one.Item), one => one.Index);
        taken = [.. names.SelectMany(OfParameter)];
    }

    public int LinesAbove { get; }

    public char Separator { get; }

    public string[] Cells { get; }

    /// <summary>The early line that, split in some way, has most of the headings.</summary>
    public static GivenHeader Find(string[] lines, IReadOnlyList<string> names)
    {
        var headers =
            from line in lines.Take(CsvRows.TitleLines).Index()
            from separator in CsvRows.Separators
            let cells = CsvRows.Of("", line.Item, 0, separator, new()).FirstOrDefault().Cells ?? []
            select new GivenHeader(line.Index, separator, cells, names);
        return headers.MaxBy(one => (one.taken.Count + one.Own(EvaluationColumns.Value).Length, one.Cells.Length > 1))!;
    }

    /// <summary>The columns with a parameter's name, or else one that differs only in case, spaces and underscores.</summary>
    public int[] OfParameter(string name) => exact.Contains(name) ? [.. exact[name]] : [.. loose[Loose(name)]];

    /// <summary>The columns that could be one of <see cref="EvaluationColumns"/>.</summary>
    public int[] Own(string column)
    {
        var like = Cells.Index().Where(one => !taken.Contains(one.Index) && EvaluationColumns.IsLike(column, one.Item)).ToList();
        var longest = like.Select(one => one.Item.Length).DefaultIfEmpty().Max();
        return [.. like.Where(one => one.Item.Length == longest).Select(one => one.Index)];
    }

    /// <summary>Each column that is needed, and is missing or there twice.</summary>
    public IEnumerable<string> Faults()
    {
        if (taken.Count == 0 && Own(EvaluationColumns.Value).Length == 0)
        {
            var wanted = string.Join(",", names.Take(5).Append(EvaluationColumns.Heading(EvaluationColumns.Value, names)));
            return [$"No line has the headings. Begin with one that names each parameter and the value, such as {wanted}."];
        }

        var spare = Cells.Where((cell, k) => cell.Length > 0 && !taken.Contains(k)).Take(10).Select(Spelling.Quote).ToList();
        var cure = spare.Count == 0 ? "Add it." : $"Add it, or rename one of {string.Join(", ", spare)}.";
        var needed = names.Select(name => (Name: name, Columns: OfParameter(name)))
            .Append((Name: EvaluationColumns.Heading(EvaluationColumns.Value, names), Columns: Own(EvaluationColumns.Value)));
        var users = needed.SelectMany(one => one.Columns).CountBy(column => column).ToDictionary();
        return needed.Where(one => one.Columns is not [var only] || users[only] > 1).Select(one => one.Columns.Length > 1
            ? $"Two columns are headed {Spelling.Quote(one.Name)}. Remove or rename one."
            : $"No column is headed {Spelling.Quote(one.Name)}. {cure}");
    }

    private static string Loose(string text) => text.Replace(' ', '_').ToLowerInvariant();
}
