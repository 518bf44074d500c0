namespace Spsa.Rx.Runner;

/// <summary>The columns of a table of evaluations, besides its parameters'.</summary>
/// <remarks>One whose name a parameter has gets underscores after it, until it is the longest of its kind.</remarks>
internal static class EvaluationColumns
{
    public const string Value = "value";
    public const string Seed = "seed";
    public const string Seconds = "seconds";
    public const string Failure = "failure";
    public const string Given = "given";
    public const string Instance = "instance";

    private static readonly string[] Own = [Value, Seed, Seconds, Failure, Given, Instance];

    /// <summary>Each requirement's heading: psnr for psnr &gt;= 37, or the whole text if that would clash.</summary>
    public static string[] OfOutputs(IReadOnlyList<Requirement> requirements, IEnumerable<string> parameters)
    {
        var taken = parameters.Concat(Own).Select(Key).ToHashSet();
        var uses = requirements.CountBy(one => Key(OutputName(one))).ToDictionary();
        string Free(Requirement one)
        {
            var text = PlainText.Printable(one.Text).Trim();
            string[] plain = uses[Key(OutputName(one))] == 1 ? [OutputName(one), text] : [text];
            var numbered = Enumerable.Range(1, int.MaxValue).Select(number => $"{text} ({number})".Trim());
            return plain.Concat(numbered).First(heading => heading.Length > 0 && taken.Add(Key(heading)));
        }

        return [.. requirements.Select(Free)];
    }

    /// <summary>A column's heading beside those of the parameters.</summary>
    public static string Heading(string column, IEnumerable<string> parameters) =>
        column.PadRight(
            parameters.Where(name => IsLike(column, name)).Select(name => name.Length + 1).DefaultIfEmpty().Max(), '_');

    /// <summary>Whether a heading is the column's name, with any number of underscores.</summary>
    public static bool IsLike(string column, string heading) =>
        heading.TrimEnd('_').Equals(column, StringComparison.OrdinalIgnoreCase);

    private static string Key(string heading) => heading.Replace(' ', '_').TrimEnd('_').ToLowerInvariant();

    // Without the limit, so that the table also serves a run that has another.
    private static string OutputName(Requirement requirement)
    {
        var text = PlainText.Printable(requirement.Text);
        var sign = text.LastIndexOfAny(['<', '>']);
        var endsWithLimit = sign > 0 && Numbers.Parse(text[(sign + 1)..].TrimStart('=').Trim()) == requirement.Limit;
        return (endsWithLimit ? text[..sign] : text).Trim();
    }
}
