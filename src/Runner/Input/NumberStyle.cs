using System.Text.RegularExpressions;
using LanguageExt;
using LanguageExt.Common;

namespace Spsa.Rx.Runner;

/// <summary>Reads a table's numbers with a decimal point or a decimal comma, and refuses to guess at one that could be thousands.</summary>
internal sealed partial class NumberStyle
{
    private readonly char separator;
    private readonly bool usesPoint;
    private readonly bool usesComma;

    public NumberStyle(char separator, IEnumerable<string> cells)
    {
        var clear = cells.Select(Plain).Where(cell => !Thousands().IsMatch(cell)).ToList();
        (this.separator, usesPoint, usesComma) = (separator, clear.Exists(cell => cell.Contains('.')), clear.Exists(cell => cell.Contains(',')));
    }

    /// <summary>The number, or the end of a sentence that says what is wrong with it.</summary>
    public Fin<double> Parse(string cell)
    {
        var text = Plain(cell);
        var doubtful = Thousands().IsMatch(text) && (text.Contains(',') ? !usesComma || usesPoint : usesComma || (separator == ';' && !usesPoint));
        if (doubtful)
        {
            return Error.New($"which could be thousands or a decimal. Write {text.Replace(",", "").Replace(".", "")} or {text.Replace(',', '.')}0.");
        }

        if (separator == ',' && SplitThousands().IsMatch(text))
        {
            return Error.New("which looks like the end of a number such as 1,000 that its comma split in two. Write it without the comma.");
        }

        var spelt = text.Replace(',', '.').ToLowerInvariant() switch { "inf" or "+inf" or "∞" => "Infinity", "-inf" or "-∞" => "-Infinity", var other => other };
        return double.TryParse(spelt, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && !double.IsNaN(value)
            ? value
            : Error.New("which is not a number. Write one such as 0.5 or 1e-6, with no unit or thousands mark, or leave the cell empty.");
    }

    private static string Plain(string cell) => cell.Replace('\u2212', '-');

    [GeneratedRegex("^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^0[0-9]{2}(\.[0-9]*)?$")]
    private static partial Regex SplitThousands();
}
