namespace Spsa.Rx.Runner;

/// <summary>Knows the tables of R's <c>write.table</c>, whose rows begin with a name that has no heading.</summary>
internal static class RowNames
{
    public const string Notice =
        "Each row has one cell more than the header, so its first is taken for a row name, as R writes it.";

    /// <summary>Whether every row has one cell more than the header, and begins with a name that no other has.</summary>
    /// <param name="header">The headings.</param>
    /// <param name="rows">The rows below, which are read only as far as they fit.</param>
    /// <param name="mayBeSplit">
    /// Whether a decimal comma may have split a number in each row. Then only numbers are taken for row names.
    /// </param>
    public static bool AreIn(string[] header, IEnumerable<string[]> rows, bool mayBeSplit)
    {
        var names = new HashSet<string>();
        foreach (var cells in rows)
        {
            var fits = cells.Length == header.Length + 1 && (names.Count > 0 || cells[^1].Length > 0);
            var isName = cells[0].Length > 0 && (!mayBeSplit || cells[0].All(char.IsAsciiDigit));
            if (!fits || !isName || !names.Add(cells[0]))
            {
                return false;
            }
        }

        return names.Count > 0 && header[^1].Length > 0;
    }

    /// <summary>Whether commas separate the cells, and whatever wrote the header does not quote its text.</summary>
    public static bool MayBeSplit(char separator, string headerLine) => separator == ',' && !headerLine.StartsWith('"');
}
