using System.CommandLine;
using System.CommandLine.Parsing;

namespace Spsa.Rx.Runner;

/// <summary>The options that say how to run a user's program and read its value. Several commands share them.</summary>
internal sealed class ProgramFlags
{
    private readonly Option<string[]> templates = new("--template")
    {
        Description = "Give each evaluation a copy of this file in {dir}, with {name} and {seed} filled in. Repeat for more.",
        HelpName = "FILE",
    };

    private readonly Option<string[]> reads = new("--read")
    {
        Description = "Read numbers from the output by this pattern's named groups, such as 'loss = (?<loss>\\S+)'. "
            + "Repeat for more.",
        HelpName = "REGEX",
    };

    private readonly Option<string> value = new("--value")
    {
        Description = "The value, from the numbers read, the parameters and seconds, the program's wall time.",
        HelpName = "FORMULA",
    };

    private readonly Option<bool> persistent = new("--persistent")
    {
        Description = "Keep the program running, one for each job. "
            + "It reads a line of JSON for each evaluation, and answers with a line.",
    };

    private readonly Option<string[]> okExits = new("--ok-exit")
    {
        Description = "Exit statuses that mean success, besides 0, such as 10,20.",
        HelpName = "CODES",
    };

    public Argument<string[]> Command { get; } = new("PROGRAM")
    {
        Description = "After --, the program and its arguments. "
            + "{name}, {seed} and {instance} are replaced, and also arrive as JSON on its input. "
            + "An argument with {each.name} or {each.value} is repeated for every parameter. Its last line is the value.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    public Option[] All => [templates, reads, value, persistent, okExits];

    /// <summary>The words after --. Any that came before it are a slip, such as a misspelt option.</summary>
    public string[] Words(ParseResult parsed, Complaints complaints)
    {
        var words = parsed.GetValue(Command) ?? [];
        var command = parsed.CommandResult.Command;
        var afterDashes = parsed.Tokens.SkipWhile(token => token.Type != TokenType.DoubleDash).Skip(1).Count();
        var stray = Math.Max(0, words.Length - afterDashes);
        if (stray > 0)
        {
            complaints.Add(new($"spsa {command.Name}"), Misplaced(words[0], command.Options.Select(option => option.Name)));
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
            const string Alone = "It goes only with a program, after --. With workers, give it to each of them.";
            var given = All.Where(option => parsed.GetResult(option) is { Implicit: false });
            complaints.AddAll(given.Select(option => new Complaint(new(option.Name), Alone)));
            return null;
        }

        var (patterns, formula) = (parsed.GetValue(reads) ?? [], parsed.GetValue(value));
        var files = ReadTemplates(parsed.GetValue(templates) ?? [], complaints);
        var reader = ValueReader.Of(patterns, formula, complaints);
        reader.Check(names, complaints);
        var path = Array.Exists(files, file => name == $"{{{Placeholders.Folder}}}/{file.Name}") ? name : Find(name, complaints);
        var statuses = ReadStatuses(parsed.GetValue(okExits) ?? [], complaints);
        var staysRunning = parsed.GetValue(persistent);
        if (staysRunning)
        {
            CheckPersistent(arguments, files, names ?? [], complaints);
        }

        return path is null ? null : new(path, arguments, files, reader, new(results))
        {
            Identity = Identity(path, arguments, files, patterns, formula),
            OkExits = statuses,
            Persistent = staysRunning ? new(path, arguments, reader, Terminal.Say) : null,
        };
    }

    private static List<int> ReadStatuses(string[] lists, Complaints complaints)
    {
        List<int> statuses = [];
        foreach (var item in lists.SelectMany(list => list.Split(',', StringSplitOptions.TrimEntries)))
        {
            var isWhole = int.TryParse(item, NumberStyles.AllowLeadingSign, CultureInfo.InvariantCulture, out var status);
            complaints.Unless(
                isWhole && (status is >= 0 and <= 255 || OperatingSystem.IsWindows()),
                new("--ok-exit"),
                $"{Spelling.Quote(item)} is no exit status. Give whole numbers from 0 to 255 with commas, such as 10,20.");
            statuses.Add(status);
        }

        return statuses;
    }

    // A worker learns the parameters' names only with an evaluation, which is checked again.
    private static void CheckPersistent(string[] arguments, Template[] files, IReadOnlyList<string> names, Complaints complaints)
    {
        bool Varies(string word) => word is Placeholders.Folder or Placeholders.Instance or ParameterList.SeedName
            || word.Split('.', 2) is ["each" or "plus" or "minus", _]
            || names.Contains(word);
        if (arguments.SelectMany(Placeholders.WordsIn).FirstOrDefault(Varies) is { } varying)
        {
            complaints.Add(new("--persistent"), UserProgram.CannotFill(varying));
        }

        complaints.Unless(
            files.Length == 0,
            new("--template"),
            "A persistent program gets only a line of JSON for each evaluation, and no files. Leave out one of the two flags.");
    }

    private static string Misplaced(string word, IEnumerable<string> options) => word.StartsWith('-')
        ? $"{Spelling.Quote(word.Split('=')[0])} is not an option. {Spelling.Suggest(word, options)}"
        : $"{Spelling.Quote(word)} is out of place. Put -- before a program, and quotes around a value that has spaces.";

    private static Template[] ReadTemplates(string[] paths, Complaints complaints)
    {
        Template[] files = [.. paths.Select(path => Template.Read(path, complaints)).OfType<Template>()];
        var repeated = files.CountBy(file => file.Name).Where(same => same.Value > 1);
        complaints.AddAll(repeated.Select(same => new Complaint(
            new("--template"), $"Two files are named {Spelling.Quote(same.Key)}, but the copies share one folder. Rename one.")));
        return files;
    }

    // The arguments may hold a password, so a journal gets only their hash.
    // --persistent and --ok-exit are left out, so that a run can be carried on with them.
    private static string Identity(string path, string[] arguments, Template[] files, string[] patterns, string? formula)
    {
        var program = $"{Path.GetFileName(path)} with arguments #{Numbers.Hash(string.Join('\0', arguments))}";
        string?[] reading = [.. files.Select(file => file.Text), .. patterns, formula];
        return reading is [null]
            ? program
            : $"{program}, and --template, --read and --value #{Numbers.Hash(string.Join('\0', reading))}";
    }

    private static string? Find(string name, Complaints complaints)
    {
        string[] folders = name.Contains('/') || name.Contains(Path.DirectorySeparatorChar) ? [""] : [.. ProcessTree.SearchPath];
        string[] endings = OperatingSystem.IsWindows() ? ["", ".exe"] : [""];
        var candidates = folders.SelectMany(folder => endings.Select(ending => Path.Combine(folder, name + ending)));
        var place = new Place("after --");
        if (candidates.FirstOrDefault(File.Exists) is not { } path)
        {
            var cure = File.Exists(name)
                ? $"Write ./{name} for the one in this folder."
                : "Check its name and the PATH, and give each argument separately.";
            complaints.Add(place, $"There is no program {Spelling.Quote(name)}. {cure}");
            return null;
        }

        const UnixFileMode Executable = UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute;
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(path) & Executable) == 0)
        {
            complaints.Add(place, $"{Spelling.Quote(name)} is not executable. Run chmod +x on it, or put its interpreter first.");
            return null;
        }

        return Path.GetFullPath(path);
    }
}
