using nietras.SeparatedValues;

namespace Spsa.Rx.Sweeps;

/// <summary>Tables for other programs to read.</summary>
internal static class Csv
{
    /// <summary>A user's text, marked so that a spreadsheet does not run it as a formula.</summary>
    public static string Text(string text) =>
        text.TrimStart() is ['=' or '+' or '-' or '@', ..] && Numbers.Parse(text) is null ? $"'{text}" : text;

    /// <summary>Every digit, or an empty cell for no value.</summary>
    public static string Number(double value) => double.IsNaN(value) ? "" : Numbers.Exact(value);

    /// <summary>A cell's text without the mark that <see cref="Text"/> gave it.</summary>
    public static string Unmarked(string cell) => cell is ['\'', .. var rest] && Text(rest) == cell ? rest : cell;

    public static SepWriter Writer(TextWriter file) =>
        Sep.New(',').Writer(options => options with { Escape = true, WriteHeader = false }).To(file, leaveOpen: true);

    public static void AddRow(SepWriter csv, IEnumerable<string> cells)
    {
        using var row = csv.NewRow();
        foreach (var (i, cell) in cells.Index())
        {
            row[i].Set(Text(cell));
        }
    }

    public static string Write(string path, IEnumerable<string> headings, IEnumerable<IEnumerable<string>> rows) =>
        WholeFile.Write(path, file =>
        {
            using var csv = Writer(file);
            foreach (var cells in rows.Prepend(headings))
            {
                AddRow(csv, cells);
            }
        });
}
