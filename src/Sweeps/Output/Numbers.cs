using System.Security.Cryptography;
using System.Text;

namespace Spsa.Rx.Sweeps;

/// <summary>Numbers as people type and read them.</summary>
internal static class Numbers
{
    /// <summary>The whole number that a value such as 1e4 stands for, if a double holds it exactly.</summary>
    public static long? Whole(double value) => double.IsInteger(value) && Math.Abs(value) <= 1L << 53 ? (long)value : null;

    /// <summary>The number that a text such as 0.5 or 1e-6 stands for, if any.</summary>
    public static double? Parse(ReadOnlySpan<char> text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null;

    /// <summary>A few significant digits, for tables. A dash stands for no value.</summary>
    public static string Short(double value, int digits = 4)
    {
        if (double.IsNaN(value))
        {
            return "-";
        }

        if (value != 0 && Math.Abs(value) is < 1e-3 or >= 1e7)
        {
            return value.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture);
        }

        var wholeDigits = (int)Math.Log10(Math.Abs(value) + 1) + 1;
        return value.ToString($"G{Math.Max(digits, wholeDigits)}", CultureInfo.InvariantCulture);
    }

    /// <summary>A short name for a text that does not give it away.</summary>
    public static string Hash(string text) => Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)))[..8];

    /// <summary>Every digit, for machines.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);
}
