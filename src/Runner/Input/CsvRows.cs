using System.Text.RegularExpressions;
using nietras.SeparatedValues;

namespace Spsa.Rx.Runner;

/// <summary>Splits a table as a spreadsheet or a person saved it.</summary>
internal static partial class CsvRows
{
    /// <summary>The most lines that may stand above a table.</summary>
    public const int TitleLines = 50;

    public const string Separators = ",;\t|";

    public const string TooManyCells =
        "The row has more cells than the header. "
        + "Write numbers without commas, such as 0.5 and 1000, and quote text that has one.";

    private static readonly string[] Totals =
    [
        "total", "totals", "grand total", "subtotal", "sum", "average",
        "summe", "gesamt", "gesamtergebnis", "totale", "totaal", "total général", "suma", "σ", "合計", "合计", "итого",
    ];

    /// <summary>Whether a row's label says that it only sums up the others.</summary>
    public static bool IsTotal(string label) => Totals.Contains(label.TrimEnd(':', ' ').ToLowerInvariant());

    public static bool LooksLikeNumber(string cell) => cell.TrimStart('+', '-', '\u2212', '.') is [>= '0' and <= '9', ..];

    /// <summary>Whether a row has something past the last heading.</summary>
    public static bool Overflows(string[] header, string[] cells) =>
        cells.Skip(Array.FindLastIndex(header, heading => heading.Length > 0) + 1).Any(cell => cell.Length > 0);

    /// <summary>A reader that takes no row for a header, allows rows of any length, and unquotes and trims each cell.</summary>
    public static SepReader Open(string text, char separator) => Sep.New(separator)
        .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All })
        .FromText(text);

    /// <summary>The line on which a row begins. Sep miscounts it for the first.</summary>
    public static int LineOf(SepReader.Row row) => row.RowIndex == 0 ? 1 : row.LineNumberFrom;

    /// <summary>A line whose cells only spaces separate, with a tab between them. Quoted text stays as it is.</summary>
    public static string WithTabs(string line) =>
        QuotedOrSpaces().Replace(line.Trim(), match => match.ValueSpan[0] == '"' ? match.Value : "\t");

    /// <summary>Each row with its place, and its cells trimmed.</summary>
    public static List<(Place Place, string[] Cells)> Of(
        string source, string text, int linesAbove, char separator, Complaints complaints) =>
        [.. Each(source, text, linesAbove, separator, complaints)];

    /// <summary>The same rows, each split only when it is asked for. Enumerate them once.</summary>
    public static IEnumerable<(Place Place, string[] Cells)> Each(
        string source, string text, int linesAbove, char separator, Complaints complaints)
    {
        if (!QuotesAreSound(source, text, linesAbove, separator, complaints))
        {
            yield break;
        }

        bool Succeeds(Func<bool> step, int row)
        {
            try
            {
                return step();
            }
            catch (Exception error) when (error is InvalidDataException or NotSupportedException)
            {
                complaints.Add(new(source, linesAbove + row), $"The table cannot be read from here on. {error.Message}");
                return false;
            }
        }

        SepReader? csv = null;
        try
        {
            for (var row = 1; Succeeds(() => (csv ??= Open(text + "\n", separator)).MoveNext(), row); row++)
            {
                yield return (new(source, linesAbove + LineOf(csv!.Current)), CellsOf(csv.Current));
            }
        }
        finally
        {
            csv?.Dispose();
        }
    }

    /// <summary>Complains of a quote that would swallow rows.</summary>
    /// <remarks>That is one that is never closed, or that opens within a cell and closes on a later line.</remarks>
    public static bool QuotesAreSound(string source, string text, int linesAbove, char separator, Complaints complaints)
    {
        for (int open = text.IndexOf('"'), close; open >= 0; open = text.IndexOf('"', close + 1))
        {
            close = text.IndexOf('"', open + 1);
            var before = text.AsSpan(0, open).TrimEnd(" \u200B");
            var beginsCell = before.IsEmpty || before[^1] is '\n' or '"' || before[^1] == separator;
            if (close < 0 || (!beginsCell && text.AsSpan(open, close - open).Contains('\n')))
            {
                var where = beginsCell ? ", here or above" : "";
                complaints.Add(
                    new(source, linesAbove + 1 + before.Count('\n')),
                    $"A quote (\") is not closed{where}. Close it, or write it twice inside a quoted cell.");
                return false;
            }
        }

        return true;
    }

    private static string[] CellsOf(SepReader.Row row)
    {
        var cells = new string[row.ColCount];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = row[i].ToString().Replace("\u200B", "").Trim();
        }

        return cells;
    }

    [GeneratedRegex("\"[^\"]*\"|\\s+")]
    private static partial Regex QuotedOrSpaces();
}
