using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>The options that say how to run a user's program and read its value. Several commands share them.</summary>
internal sealed class ProgramFlags
{
    private readonly Option<string[]> templates = new("--template") { Description = "Give each evaluation a copy of this file in {dir}, with {name} and {seed} filled in. Repeat for more.", HelpName = "FILE" };
    private readonly Option<string[]> reads = new("--read") { Description = "Read numbers from the output by this pattern's named groups, such as 'loss = (?<loss>\\S+)'. Repeat for more.", HelpName = "REGEX" };
    private readonly Option<string> value = new("--value") { Description = "The value, from the numbers read, the parameters and seconds, the program's wall time.", HelpName = "FORMULA" };

    public Argument<string[]> Command { get; } = new("PROGRAM")
    {
        Description = "After --, the program and its arguments. {name} and {seed} are replaced, and also arrive as JSON on its input. "
            + "An argument with {each.name} or {each.value} is repeated for every parameter. Its last line is the value.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public Option[] All => [templates, reads, value];

    /// <summary>The words after --. Any that came before it are a slip, such as a misspelt option.</summary>
    public string[] Words(ParseResult parsed, Complaints complaints)
    {
        var (words, command) = (parsed.GetValue(Command) ?? [], parsed.CommandResult.Command);
        var stray = Math.Max(0, words.Length - parsed.Tokens.SkipWhile(token => token.Type != System.CommandLine.Parsing.TokenType.DoubleDash).Skip(1).Count());
        if (stray > 0)
        {
            complaints.Add(new($"spsa {command.Name}"), words[0].StartsWith('-')
                ? $"{Spelling.Quote(words[0].Split('=')[0])} is not an option. {Spelling.Suggest(words[0], command.Options.Select(option => option.Name))}"
                : $"{Spelling.Quote(words[0])} is out of place. Put -- before a program, and quotes around a value that has spaces.");
        }

        return words[stray..];
    }

    /// <summary>The program, or null if none is named or after a complaint.</summary>
    /// <param name="parsed">The command line.</param>
    /// <param name="results">The folder under which evaluations get theirs.</param>
    /// <param name="names">The parameters that the value may use, or null if they are not known yet.</param>
    /// <param name="complaints">Where to complain.</param>
    public UserProgram? Read(ParseResult parsed, string results, IReadOnlyList<string>? names, Complaints complaints)
    {
        if (Words(parsed, complaints) is not [var name, .. var arguments])
        {
            complaints.AddAll(All.Where(option => parsed.GetResult(option) is { Implicit: false }).Select(option =>
                new Complaint(new(option.Name), "It goes only with a program, after --. With workers, give it to each of them.")));
            return null;
        }

        var (patterns, formula) = (parsed.GetValue(reads) ?? [], parsed.GetValue(value));
        Template[] files = [.. (parsed.GetValue(templates) ?? []).Select(path => Template.Read(path, complaints)).OfType<Template>()];
        complaints.AddAll(files.CountBy(file => file.Name).Where(same => same.Value > 1).Select(same =>
            new Complaint(new("--template"), $"Two files are named {Spelling.Quote(same.Key)}, but the copies share one folder. Rename one.")));
        var reader = ValueReader.Of(patterns, formula, complaints);
        reader.Check(names, complaints);
        var path = Array.Exists(files, file => name == $"{{{Placeholders.Folder}}}/{file.Name}") ? name : Find(name, complaints);
        return path is null ? null : new(path, arguments, files, reader, new(results))
        {
            // The arguments may hold a password, so a journal gets only their hash.
            Identity = $"{Path.GetFileName(path)} with arguments #{Numbers.Hash(string.Join('\0', arguments))}" + (files.Length + patterns.Length == 0 && formula is null ? ""
                : $", and --template, --read and --value #{Numbers.Hash(string.Join('\0', [.. files.Select(file => file.Text), .. patterns, formula]))}"),
        };
    }

    private static string? Find(string name, Complaints complaints)
    {
        string[] folders = name.Contains('/') || name.Contains(Path.DirectorySeparatorChar) ? [""] : [.. ProcessTree.SearchPath];
        string[] endings = OperatingSystem.IsWindows() ? ["", ".exe"] : [""];
        var path = folders.SelectMany(folder => endings.Select(ending => Path.Combine(folder, name + ending))).FirstOrDefault(File.Exists);
        var complaint = path is null ? $"There is no program {Spelling.Quote(name)}. " + (File.Exists(name) ? $"Write ./{name} for the one in this folder." : "Check its name and the PATH, and give each argument separately.")
            : !OperatingSystem.IsWindows() && (File.GetUnixFileMode(path) & (UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute)) == 0
                ? $"{Spelling.Quote(name)} is not executable. Run chmod +x on it, or put its interpreter first."
            : null;
        complaints.AddAll(complaint is null ? [] : [new(new("after --"), complaint)]);
        return complaint is null ? Path.GetFullPath(path!) : null;
    }
}
