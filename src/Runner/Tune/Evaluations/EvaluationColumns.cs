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

    /// <summary>A column's heading beside those of the parameters.</summary>
    public static string Heading(string column, IEnumerable<string> parameters) =>
        column.PadRight(
            parameters.Where(name => IsLike(column, name)).Select(name => name.Length + 1).DefaultIfEmpty().Max(), '_');

    /// <summary>Whether a heading is the column's name, with any number of underscores.</summary>
    public static bool IsLike(string column, string heading) =>
        heading.TrimEnd('_').Equals(column, StringComparison.OrdinalIgnoreCase);
}
