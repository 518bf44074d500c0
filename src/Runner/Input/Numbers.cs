namespace Spsa.Rx.Runner;

/// <summary>Numbers as people type and read them.</summary>
internal static class Numbers
{
    /// <summary>The whole number that a value such as 1e4 stands for, if a double holds it exactly.</summary>
    public static long? Whole(double value) => double.IsInteger(value) && Math.Abs(value) <= 1L << 53 ? (long)value : null;

    /// <summary>A few significant digits, for tables. A dash stands for no value.</summary>
    public static string Short(double value, int digits = 4) => double.IsNaN(value)
        ? "-"
        : value != 0 && Math.Abs(value) is < 1e-3 or >= 1e7
            ? value.ToString($"0.{new string('#', digits - 1)}e0", CultureInfo.InvariantCulture)
            : value.ToString($"G{Math.Max(digits, (int)Math.Log10(Math.Abs(value) + 1) + 1)}", CultureInfo.InvariantCulture);

    /// <summary>A short name for a text that does not give it away.</summary>
    public static string Hash(string text) => Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(System.Text.Encoding.UTF8.GetBytes(text)))[..8];

    /// <summary>Every digit, for machines.</summary>
    public static string Exact(double value) => value.ToString("R", CultureInfo.InvariantCulture);
}
