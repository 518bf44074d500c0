using System.Text.RegularExpressions;
using LanguageExt;
using LanguageExt.Common;

namespace Spsa.Rx.Runner;

/// <summary>Reads a table's numbers with a decimal point or comma, and refuses to guess at one that could be thousands.</summary>
internal sealed partial class NumberStyle
{
    private readonly char separator;
    private bool usesPoint;
    private bool usesComma;

    public NumberStyle(char separator, IEnumerable<string> cells)
    {
        this.separator = separator;
        cells.Iter(cell => Observe(cell));
    }

    /// <summary>Learns from one more of the table's numbers which mark it uses.</summary>
    public void Observe(ReadOnlySpan<char> cell)
    {
        var newPoint = !usesPoint && cell.Contains('.');
        var newComma = !usesComma && cell.Contains(',');
        if ((newPoint || newComma) && !Thousands().IsMatch(cell))
        {
            usesPoint |= newPoint;
            usesComma |= newComma;
        }
    }

    /// <summary>The number, or the end of a sentence that says what is wrong with it.</summary>
    /// <remarks>It is for a table whose rows may have empty cells at their end.</remarks>
    public Fin<double> Parse(string cell)
    {
        if (separator == ',' && SplitThousands().IsMatch(cell))
        {
            return Error.New(
                "which looks like the end of a number such as 1,000 that its comma split in two. Write it without the comma.");
        }

        return TryParse(cell, out var value) is { } fault ? Error.New(fault) : value;
    }

    /// <summary>Gives null and the number, or else the end of a sentence that says what is wrong with it.</summary>
    public string? TryParse(ReadOnlySpan<char> cell, out double value)
    {
        var plain = cell.ContainsAny(',', '\u2212') ? cell.ToString().Replace('\u2212', '-').Replace(',', '.') : cell;
        var commaIsDecimal = usesComma && !usesPoint;
        var pointIsDecimal = !usesComma && (usesPoint || separator != ';');
        var markIsDecimal = cell.Contains(',') ? commaIsDecimal : pointIsDecimal;
        if (!markIsDecimal && Thousands().IsMatch(cell))
        {
            value = double.NaN;
            return $"which could be thousands or a decimal. Write {plain.ToString().Replace(".", "")} or {plain}0.";
        }

        value = Numbers.Parse(plain) ?? plain.ToString().ToLowerInvariant() switch
        {
            "inf" or "+inf" or "∞" => double.PositiveInfinity,
            "-inf" or "-∞" => double.NegativeInfinity,
            _ => double.NaN,
        };
        return double.IsNaN(value)
            ? "which is not a number. Write one such as 0.5 or 1e-6, with no unit or thousands mark."
            : null;
    }

    [GeneratedRegex("^[+\u2212-]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^0[0-9]{2}(\.[0-9]*)?$")]
    private static partial Regex SplitThousands();
}
