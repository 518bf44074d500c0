using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>A choice's labels in one cell. Spaces separate them, so one with a space is quoted, as in JSON.</summary>
internal static partial class ChoiceLabels
{
    private static readonly JsonSerializerOptions Plain = new() { Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string Join(IEnumerable<string> labels) =>
        string.Join(' ', labels.Select(label => NeedsQuotes(label) ? Quoted(label) : label));

    public static string[] Split(string cell) => [.. Words().Matches(cell).Select(Label)];

    /// <summary>A label in a cell of its own, which would lose the spaces at its ends, and its kind of line end.</summary>
    public static string Alone(string label) => label != label.Trim() || label.Any(char.IsControl) ? Quoted(label) : label;

    private static bool NeedsQuotes(string label) => label.Any(char.IsWhiteSpace) || label is ['"', ..];

    private static string Quoted(string label) => JsonSerializer.Serialize(label, Plain);

    // Quotes that are not needed are part of the label, which a template may want as a string.
    private static string Label(Match word) => Unquoted(word) is var label && NeedsQuotes(label) ? label : word.Value;

    // It is empty for a word without quotes. Regex knows every escape that JSON has.
    private static string Unquoted(Match word) => Regex.Unescape(word.Groups["quoted"].Value);

    [GeneratedRegex(
        """ "(?<quoted>(?> [^"\\] | \\["\\/bfnrt] | \\u[0-9a-fA-F]{4} )*)"(?!\S) | \S+ """, RegexOptions.IgnorePatternWhitespace)]
    private static partial Regex Words();
}
