namespace Spsa.Rx.Runner;

/// <summary>Why a worker will not give a job to its program.</summary>
/// <remarks>
/// The numbers are written out by the worker, so the only text from the network that can reach the program is a name, a label or
/// an instance.
/// </remarks>
internal static class JobCheck
{
    private const string LabelMarks = "_.-+:,";

    /// <summary>The objection, or null if there is none.</summary>
    public static string? Objection(UserProgram program, Request job, bool onlyDuels)
    {
        var duel = job.Against.Length > 0;
        if (onlyDuels && !duel)
        {
            return "The worker takes only duels. Give --duel to the run too.";
        }

        if (program.UsesNames && job.Parameters.Names.FirstOrDefault(name => !IsPlainName(name)) is { } odd)
        {
            return $"A worker does not put the name {Spelling.Quote(odd)} in {{each.name}}. "
                + "Use letters, digits, spaces and _ . - [ ], beginning with a letter or _.";
        }

        var labels = job.Parameters.Parameters
            .Where(one => !one.Choices.All(IsPlainLabel) && program.Spells(one.Name))
            .SelectMany(one => one.Choices);
        if (labels.FirstOrDefault(label => !IsPlainLabel(label)) is { } label)
        {
            return $"A worker does not put the label {Spelling.Quote(label)} in an argument or a template. "
                + "Use letters, digits and _ . - + : , or read it from standard input.";
        }

        if (job.Instance is { } instance && program.SpellsInstance && !IsPlainPath(instance))
        {
            return $"A worker does not put the instance {Spelling.Quote(instance)} in an argument or a template. "
                + "Use letters, digits, spaces and _ . - + : , /, with no .. and no word that begins with - or /. "
                + "Put the folder in the worker's command, as in /data/{instance}, or read the name from standard input.";
        }

        return Placeholders.InstanceFault(job.Parameters, duel, job.Instance is not null);
    }

    private static bool IsPlainName(string name) =>
        name is [var first, ..] && (char.IsLetter(first) || first == '_') && HasOnly(name, " _.-[]");

    private static bool IsPlainLabel(string label) => HasOnly(label, LabelMarks);

    // Even where a shell or a list splits it, no part is an option, an address or a way out of the worker's folder.
    private static bool IsPlainPath(string path) =>
        path is [not ('-' or ' '), ..]
        && HasOnly(path, LabelMarks + " /")
        && path.Split(' ', ':', ',').All(word => word is not (['-', _, ..] or ['/', ..]) && !word.Split('/').Contains(".."));

    private static bool HasOnly(string text, string marks) =>
        text.All(letter => char.IsLetterOrDigit(letter) || marks.Contains(letter));
}
