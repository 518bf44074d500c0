using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>Compiles the patterns of --read, and finds their matches within a limit of time.</summary>
internal static class ReadPatterns
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(3);

    // A line on which a pattern is too slow is taken, so that reading it tells the user why.
    public static bool Matches(Regex pattern, string line) =>
        OutputScanner.Of(line, [pattern]) is var scanned && (scanned.TooSlow is not null || scanned.LastMatch(0) is not null);

    public static List<(string Name, int Number)> GroupsOf(Regex pattern)
    {
        var names = pattern.GetGroupNames().Where(name => !char.IsAsciiDigit(name[0])).ToList();
        return names.Count == 0 && pattern.GetGroupNumbers() is [0, var only]
            ? [(PrintedNumbers.Unnamed, only)]
            : names.ConvertAll(name => (name, pattern.GroupNumberFromName(name)));
    }

    // The engine that does not backtrack takes linear time, but lacks look-arounds and back-references.
    public static Regex? Compile(string text, Complaints complaints)
    {
        const RegexOptions Options = RegexOptions.Multiline | RegexOptions.CultureInvariant;
        Regex pattern;
        try
        {
            pattern = new(text.Replace("(?P<", "(?<"), Options, Patience);
            pattern = new(pattern.ToString(), Options | RegexOptions.NonBacktracking, Patience);
        }
        catch (NotSupportedException)
        {
            pattern = new(text.Replace("(?P<", "(?<"), Options, Patience);
        }
        catch (ArgumentException error)
        {
            complaints.Add(new("--read"), $"{error.Message} Write a regular expression such as 'loss = (?<loss>\\S+)'.");
            return null;
        }

        if (GroupsOf(pattern).Count == 0)
        {
            complaints.Add(
                new("--read"), $"{Spelling.Quote(text)} has no named group. Mark the number, as in 'loss = (?<loss>\\S+)'.");
        }

        return pattern;
    }

    public static Match LastMatch(ProcessResult ending, int index, Regex pattern)
    {
        if ((ending.Output.TooSlow ?? ending.Errors.TooSlow) is { } slow)
        {
            throw new EvaluationException($"--read {Spelling.Quote($"{slow}")} took over {Patience.TotalSeconds} s. "
                + "Simplify it, and begin it with fixed text.");
        }

        if ((ending.Output.LastMatch(index) ?? ending.Errors.LastMatch(index)) is { } match)
        {
            return match;
        }

        var printed = ending.Output.Shown("Its output") ?? "It printed nothing on standard output.";
        throw new EvaluationException($"--read {Spelling.Quote($"{pattern}")} matches nothing. {printed}");
    }
}
