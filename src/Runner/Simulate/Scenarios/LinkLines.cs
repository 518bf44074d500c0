namespace Spsa.Rx.Runner;

/// <summary>Splits the lines of a link file into cells, whether a mark or only spaces separate them.</summary>
internal sealed class LinkLines
{
    private readonly (string Cells, string Attributes)[] lines;

    public LinkLines(TextFile file, Complaints complaints)
    {
        lines = Array.ConvertAll(file.Text.Split('\n'), Split);
        var sample = lines.Select(line => line.Cells.Trim()).Where(line => line.Length > 0).Take(CsvRows.TitleLines).ToList();
        var mark = MarkOf(sample);
        Separator = mark ?? '\t';
        var text = string.Join('\n', lines.Select(line => mark is null ? CsvRows.WithTabs(line.Cells) : line.Cells));
        Rows = CsvRows.Of(file.Name, text, 0, Separator, complaints).FindAll(row => row.Cells.Any(cell => cell.Length > 0));
    }

    public char Separator { get; }

    /// <summary>The rows that are not blank.</summary>
    public List<(Place Place, string[] Cells)> Rows { get; }

    /// <summary>A heading in its usual spelling.</summary>
    public static string Heading(string cell) => Plain(cell) switch
    {
        "source" or "sender" => "from",
        "target" or "listener" or "receiver" => "to",
        var other => other,
    };

    /// <summary>A heading as it is written, but for its quotes and letter case.</summary>
    public static string Plain(string cell) => cell.Trim().Trim('"').ToLowerInvariant();

    /// <summary>The line as it is written, without its attributes.</summary>
    public string TextAt(Place place) => lines[place.Line - 1].Cells;

    /// <summary>The Python dictionary with which NetworkX ends an edge's line, or nothing.</summary>
    public string AttributesAt(Place place) => lines[place.Line - 1].Attributes;

    private static (string Cells, string Attributes) Split(string line)
    {
        if (line.TrimStart().StartsWith('#'))
        {
            return ("", "");
        }

        var brace = line.IndexOf('{');
        return brace > 0 && line.TrimEnd().EndsWith('}') ? (line[..brace], line[brace..]) : (line, "");
    }

    // The commonest mark separates the cells if most lines have it, or a header does.
    private static char? MarkOf(List<string> sample)
    {
        int LinesWith(char mark) => sample.Count(line => line.Contains(mark));
        var commonest = CsvRows.Separators.Reverse().MaxBy(LinesWith);
        bool IsHeader(string line) => line.Contains(commonest) && line.Split(commonest).Select(Heading).Contains("from");
        return 2 * LinesWith(commonest) > sample.Count || sample.Exists(IsHeader) ? commonest : null;
    }
}
