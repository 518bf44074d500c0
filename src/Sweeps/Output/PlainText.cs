using System.Text;

namespace Spsa.Rx.Sweeps;

/// <summary>Text for people to read.</summary>
internal static class PlainText
{
    /// <summary>A user's text with nothing in it that a terminal or an XML writer would act on.</summary>
    public static string Printable(string text) => string.Concat(text.EnumerateRunes().Select(rune =>
        Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString()));

    /// <summary>A table in columns, with a rule under its headings.</summary>
    public static string Aligned(TextTable table)
    {
        var rows = table.Rows.Prepend(table.Headings).Select(row => row.Select(Printable).ToArray()).ToList();
        int[] widths = [.. table.Headings.Select((_, column) => rows.Max(row => row[column].Length))];
        string Line(string[] cells) => string.Join("  ", cells.Select((cell, column) => cell.PadRight(widths[column]))).TrimEnd();
        rows.Insert(1, Array.ConvertAll(widths, width => new string('-', width)));
        return string.Join(Environment.NewLine, rows.Select(Line));
    }

    /// <summary>Makes text with no regard to the caller's locale, even where it is another library that formats it.</summary>
    public static T Invariantly<T>(Func<T> format)
    {
        var callers = CultureInfo.CurrentCulture;
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        try
        {
            return format();
        }
        finally
        {
            CultureInfo.CurrentCulture = callers;
        }
    }
}
