namespace Spsa.Rx.Runner;

/// <summary>Reads and words what spsa tell is given: a value, and an output for each requirement.</summary>
internal static class ToldValues
{
    /// <summary>What follows the id on the command line, such as VALUE OUTPUT.</summary>
    public static string Usage(IReadOnlyList<Requirement> requirements) =>
        string.Join(' ', requirements.Select(_ => "OUTPUT").Prepend("VALUE"));

    /// <summary>What the outputs are, if there are any.</summary>
    public static string? Legend(IReadOnlyList<Requirement> requirements) => requirements.Count == 0
        ? null
        : $"After the value, give what was measured for {string.Join(", then ", requirements.Select(Wanted))}.";

    /// <summary>The outcome. It is unsound after a complaint.</summary>
    public static Observation Read(string[] words, IReadOnlyList<Requirement> requirements, Place place, Complaints complaints)
    {
        var value = Number(words[0]);
        var failed = words[0].Equals("failed", StringComparison.OrdinalIgnoreCase);
        complaints.Unless(
            value is not null || failed,
            place,
            $"{Spelling.Quote(words[0])} is no value. Give a number with a decimal point, or the word failed.");
        var outputs = words[1..];
        var wanted = failed ? 0 : requirements.Count;
        var cure = wanted == 0 ? $"Give nothing after {Spelling.Quote(words[0])}." : Legend(requirements);
        var cause = outputs.Length < wanted ? "An output is missing." : $"{Spelling.Quote(words[^1])} is one word too many.";
        complaints.Unless(outputs.Length == wanted, place, $"{cause} {cure}");
        foreach (var wrong in outputs.Take(wanted).Where(word => !double.IsFinite(Number(word) ?? double.NaN)))
        {
            complaints.Add(place, $"{Spelling.Quote(wrong)} is no output. Give a number with a decimal point.");
        }

        return new(value ?? double.NaN, [.. outputs.Select(word => Number(word) ?? double.NaN)]);
    }

    public static string Text(double value) => double.IsFinite(value) ? Numbers.Exact(value) : "failed";

    public static string Text(Observation outcome, IReadOnlyList<Requirement> requirements) => Text(outcome.Value)
        + string.Concat(requirements.Zip(outcome.Outputs, (one, output) => $", with {Text(output)} for {Quoted(one)}"));

    private static string Quoted(Requirement requirement) => Spelling.Quote(requirement.Text);

    private static string Wanted(Requirement requirement) =>
        RequirementText.Read(requirement.Text, new()) is { IsDifference: true }
            ? $"{Quoted(requirement)} (its left side less its right)"
            : Quoted(requirement);

    private static double? Number(string word) => ParameterText.NumberIn(word.Replace('\u2212', '-'));
}
