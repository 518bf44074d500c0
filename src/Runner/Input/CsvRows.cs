using nietras.SeparatedValues;

namespace Spsa.Rx.Runner;

/// <summary>Splits a table as a spreadsheet or a person saved it.</summary>
internal static class CsvRows
{
    /// <summary>The most lines that may stand above a table.</summary>
    public const int TitleLines = 50;

    public const string Separators = ",;\t|";

    private static readonly string[] Totals = ["total", "totals", "grand total", "subtotal", "sum", "average", "summe", "gesamt", "gesamtergebnis", "totale", "totaal", "total général", "suma", "σ", "合計", "合计", "итого"];

    /// <summary>Whether a row's label says that it only sums up the others.</summary>
    public static bool IsTotal(string label) => Totals.Contains(label.TrimEnd(':', ' ').ToLowerInvariant());

    /// <summary>Each row with its place, and its cells trimmed.</summary>
    public static List<(Place Place, string[] Cells)> Of(string source, string text, int linesAbove, char separator, Complaints complaints)
    {
        var rows = new List<(Place Place, string[] Cells)>();
        try
        {
            using var csv = Sep.New(separator).Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.All }).FromText(text + "\n");
            foreach (var row in csv)
            {
                var place = new Place(source, linesAbove + (rows.Count == 0 ? 1 : row.LineNumberFrom));
                var cells = new string[row.ColCount];
                for (var i = 0; i < cells.Length; i++)
                {
                    cells[i] = row[i].ToString().Replace("\u200B", "").Trim();
                }

                rows.Add((place, cells));
            }
        }
        catch (Exception error) when (error is InvalidDataException or NotSupportedException)
        {
            complaints.Add(new(source, linesAbove + rows.Count + 1), $"The table cannot be read from here on. {error.Message}");
        }

        // An open quote swallows every row after it.
        if (text.AsSpan().Count('"') % 2 == 1)
        {
            complaints.Add(rows.LastOrDefault().Place with { Source = source }, "A quote (\") is not closed. Close it, or write it twice inside a quoted cell.");
            return [];
        }

        return rows;
    }
}
