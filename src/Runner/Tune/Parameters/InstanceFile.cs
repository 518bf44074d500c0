using System.Text.RegularExpressions;
using LanguageExt;

namespace Spsa.Rx.Runner;

/// <summary>Reads --instances: one name on each line.</summary>
internal static partial class InstanceFile
{
    private static readonly string[] Headings = ["instance", "instances", "name", "file", "filename", "path"];

    public static Validation<Complaint, string[]> Read(TextFile file, Action<string> warn)
    {
        var complaints = new Complaints();
        var lineOf = new Dictionary<string, int>();
        var comments = 0;
        using var reader = new StringReader(file.Text);
        for (var number = 1; reader.ReadLine() is { } whole && !complaints.Overflowing; number++)
        {
            // Files that were joined keep their byte-order marks.
            var line = whole.TrimStart('\uFEFF').Trim();
            comments += line.StartsWith('#') ? 1 : 0;
            if (line.StartsWith('#') || Unquoted(line) is not { Length: > 0 } name)
            {
                continue;
            }

            if (lineOf.Count == Limits.Instances)
            {
                complaints.Add(new(file.Name), $"There are more than {Limits.Instances:N0} instances. Give a sample of them.");
                break;
            }

            if (Fault(name, lineOf) is { } fault)
            {
                complaints.Add(new(file.Name, number), fault);
            }

            lineOf.TryAdd(name, number);
        }

        string[] names = [.. lineOf.OrderBy(one => one.Value).Select(one => one.Key)];
        complaints.Unless(names.Length > 0, new(file.Name), "The file has no instances. Write one name on each line.");
        if (comments > 0)
        {
            warn($"{file.Name}: Lines that begin with # are skipped: {comments}. If one is a name, put it in double quotes.");
        }

        if (names is [var first, ..] && Headings.Contains(first, StringComparer.OrdinalIgnoreCase))
        {
            var place = new Place(file.Name, lineOf[first]);
            warn($"{place}: {Spelling.Quote(first)} is taken for an instance. If it is a heading, remove it.");
        }

        return complaints.Or(() => names);
    }

    private static string? Fault(string name, Dictionary<string, int> lineOf) => name switch
    {
        { Length: > Limits.InstanceLength } =>
            $"The line is longer than {Limits.InstanceLength:N0} characters. Write one name on each line.",
        _ when name.Any(char.IsControl) => "The name has a tab or another control character. Write just one name on each line.",
        _ when lineOf.TryGetValue(name, out var first) => $"{Spelling.Quote(name)} is on line {first} too. List each once.",
        _ => null,
    };

    // As a spreadsheet, R or a file manager writes a name.
    private static string Unquoted(string line) => Quoted().IsMatch(line) ? line[1..^1].Replace("\"\"", "\"") : line;

    [GeneratedRegex("^\"(?>[^\"]+|\"\")*\"$")]
    private static partial Regex Quoted();
}
