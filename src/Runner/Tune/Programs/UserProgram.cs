using System.ComponentModel;

namespace Spsa.Rx.Runner;

/// <summary>An evaluation that gave no value. The message is for the user.</summary>
internal sealed class EvaluationException(string message) : Exception(message);

/// <summary>The user's program as an objective. It is started directly, never through a shell.</summary>
internal sealed record UserProgram(
    string Path,
    IReadOnlyList<string> Arguments,
    IReadOnlyList<Template> Templates,
    ValueReader Reader,
    EvaluationFolders Folders) : IAsyncDisposable
{
    /// <summary>The text by which a journal knows it.</summary>
    public required string Identity { get; init; }

    public TimeSpan? Timeout { get; init; }

    /// <summary>The exit statuses besides 0 that mean success.</summary>
    public IReadOnlyList<int> OkExits { get; init; } = [];

    /// <summary>Its running copies, if it stays running between evaluations.</summary>
    public PersistentPool? Persistent { get; init; }

    public FirstEvaluation First { get; init; } = new(Terminal.Say);

    /// <summary>Whether the parameters' names, and not only their values, go into its arguments.</summary>
    public bool UsesNames => ArgumentWords.Contains("each.name");

    /// <summary>Whether an argument or a template has <c>{instance}</c>.</summary>
    public bool SpellsInstance => Texts.SelectMany(Placeholders.WordsIn).Contains(Placeholders.Instance);

    private IEnumerable<string> ArgumentWords => Arguments.SelectMany(Placeholders.WordsIn);

    private IEnumerable<string> Texts => Arguments.Concat(Templates.Select(file => file.Text));

    /// <summary>Whether a parameter's value goes into its arguments or a template, and not only to its standard input.</summary>
    public bool Spells(string name) => Texts
        .SelectMany(text => Placeholders.WordsIn(text).Concat(Placeholders.ShellWordsIn(text)))
        .Intersect([name, $"plus.{name}", $"minus.{name}", "each.value", "each.plus", "each.minus"])
        .Any();

    /// <summary>
    /// Tells of a parameter that seems forgotten, and of words in braces that name none. Those stay, since awk and others use
    /// braces too.
    /// </summary>
    public void WarnOfSlips(ParameterList parameters, bool duels, IReadOnlyList<string>? instances = null)
    {
        var request = new Request(parameters, parameters.Start, duels ? parameters.Start : [], default);
        var known = new Placeholders(request with { Instance = instances is [var any, ..] ? any : null }, null);
        WarnOfUnknownWords(known, parameters.Names, duels);
        var shellWords = Persistent is null ? Arguments.SelectMany(Placeholders.ShellWordsIn) : [];
        foreach (var word in shellWords.Where(known.IsNumber).Distinct())
        {
            Terminal.Say($"${{{word}}} becomes a dollar sign and a number. "
                + $"For the number, write {{{word}}}, and for a shell's variable ${word}.");
        }

        Terminal.SayIf(
            Arguments.Any(argument => argument is "|" or "<" or ">"),
            "No shell is involved, so the program gets | < > as they are. For a pipe or a redirection, run it as sh -c '...'.");
        WarnOfUnusedParameters(parameters.Names, duels);
        WarnOfInstances(instances ?? [], known);
        if (Templates is [var first, ..] && !Texts.Append(Path).SelectMany(Placeholders.WordsIn).Contains(Placeholders.Folder))
        {
            Terminal.Say($"No argument has {{dir}}, so the program may not find its copy of a template. "
                + $"Write {{dir}}/{first.Name}.");
        }
    }

    /// <summary>Runs the program on a point, or on two for a duel.</summary>
    /// <exception cref="EvaluationException">It gave no value, or no output for a requirement.</exception>
    public async Task<Observation> Evaluate(Request request, CancellationToken cancellation)
    {
        var (parameters, x, against, _) = request;
        var folder = Folders.Next();
        var values = new Placeholders(request, folder);
        if (Persistent is not null && ArgumentWords.FirstOrDefault(values.Knows) is { } word)
        {
            throw new EvaluationException(CannotFill(word));
        }

        var needsFolder = Templates.Count > 0 || ArgumentWords.Contains(Placeholders.Folder);
        ProcessResult? ending = null;
        try
        {
            ending = await Run(values, needsFolder ? folder : null, cancellation);
            var point = against.Length > 0 ? [] : parameters.Names.Index().ToDictionary(name => name.Item, name => x[name.Index]);
            var reading = Failure(ending) is { } failure ? throw new EvaluationException(failure) : Reader.Read(ending);
            var value = Reader.Value(reading, point);
            Vec outputs = [.. request.Requirements.Select(one => Reader.Compute(one.Output, one.Source, reading, point))];
            First.Show(ending, reading, value);
            return new(value, outputs);
        }
        catch (EvaluationException fault) when (ending is not null)
        {
            var kept = Folders.Keep(
                folder, ("stdin.json", values.Json), ("stdout.txt", ending.Output.End), ("stderr.txt", ending.Errors.End));
            throw new EvaluationException(Explain(fault.Message, ending, values.Json, kept));
        }
        finally
        {
            if (needsFolder)
            {
                EvaluationFolders.Remove(folder);
            }
        }
    }

    /// <summary>Ends whatever is still running.</summary>
    public ValueTask DisposeAsync() => Persistent?.DisposeAsync() ?? default;

    /// <summary>Why a persistent program cannot have a placeholder.</summary>
    public static string CannotFill(string word) =>
        $"A persistent program is started once, so {{{word}}} cannot be filled in for each evaluation. "
        + "Remove it, and read it from each line of JSON. Or leave out --persistent.";

    private static bool LooksLikeName(string word) =>
        word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.');

    private string Explain(string failure, ProcessResult ending, string input, string? kept)
    {
        // A fault in reading the value quotes the output itself.
        var wasRead = Failure(ending) is null;
        var shown = ending.Errors.Shown("Its error output") ?? (wasRead ? null : ending.Output.Shown("Its output"));
        var separator = failure.Contains('\n') ? '\n' : ' ';
        var printed = shown is null ? "" : $"{separator}{shown}";
        var given = input.Length < 400 ? $"\nIt was given {input.TrimEnd()}." : "";
        var where = kept is null ? "" : $"\nThe last few that failed are in {kept}.";
        return $"{failure}{printed}{given}{where}";
    }

    // Above 128, a status stands for a signal.
    private string? Failure(ProcessResult ending) => ending.Status switch
    {
        null => ProcessResult.TimedOut(Timeout!.Value),
        int status when status == 0 || OkExits.Contains(status) => ending.Fault,
        int status and > 0 and < 128 when Reader.FindsNumbers(ending) =>
            $"The program ended with status {status}. "
            + $"If that means success, give --ok-exit {string.Join(',', OkExits.Append(status))}.",
        int status => $"The program ended with status {status}.",
    };

    private void WarnOfUnknownWords(Placeholders known, IReadOnlyList<string> names, bool duels)
    {
        var sides = names.Take(1000).SelectMany(name => (string[])[$"plus.{name}", $"minus.{name}"]);
        string[] choices = duels ? [.. sides, "each.plus", "each.minus"] : [.. names, "each.value"];
        choices = [.. choices, .. ((string[])[Placeholders.Instance]).Where(known.Knows)];
        foreach (var word in ArgumentWords.Where(word => LooksLikeName(word) && !known.Knows(word)).Distinct())
        {
            var isOfDuel = word.Split('.') is ["plus" or "minus", _] or ["each", "plus" or "minus"];
            var cure = !duels && isOfDuel ? "For a duel, give --duel." : Spelling.Suggest(word, choices);
            Terminal.Say($"{{{word}}} names no parameter, so the program gets it as it is. {cure}");
        }
    }

    private void WarnOfUnusedParameters(IReadOnlyList<string> names, bool duels)
    {
        string NameIn(string word) => duels && word.Split('.', 2) is ["plus" or "minus", var name] ? name : word;
        var absent = names.Except(Texts.SelectMany(Placeholders.WordsIn).Select(NameIn)).ToList();
        var readsOnlyInput = absent.Count == names.Count && Templates.Count == 0;
        var getsEach = ArgumentWords.Any(word => word.StartsWith("each.", StringComparison.Ordinal));
        if (absent is [var first, ..] && !readsOnlyInput && !getsEach)
        {
            var others = absent.Count > 1 ? $", like {absent.Count - 1} more," : "";
            var places = Templates.Count > 0 ? "the arguments or a template" : "the arguments";
            Terminal.Say($"{{{first}}}{others} is not in {places}, so the program gets it only on its standard input.");
        }
    }

    // A program that has no placeholders at all must read its standard input, and finds the instance there.
    private void WarnOfInstances(IReadOnlyList<string> instances, Placeholders known)
    {
        Terminal.SayIf(
            SpellsInstance && !known.Knows(Placeholders.Instance), "For {instance} to be replaced, give --instances FILE.");
        Terminal.SayIf(
            instances.Count > 0 && !SpellsInstance && Texts.SelectMany(Placeholders.WordsIn).Any(known.Knows),
            "{instance} is not in the arguments or a template, so the program gets it only on its standard input. "
            + "Unless it reads that, every instance is the same to it.");
        var standsAlone = Arguments.Contains($"{{{Placeholders.Instance}}}");
        if (standsAlone && instances.FirstOrDefault(name => name.StartsWith('-')) is { } dashed)
        {
            Terminal.Say($"The program may take the instance {Spelling.Quote(dashed)} for an option. For a file, put ./ first.");
        }
    }

    private async Task<ProcessResult> Run(Placeholders values, string? folder, CancellationToken cancellation)
    {
        try
        {
            if (Persistent is not null)
            {
                return await Persistent.Run(values.Json, Timeout, cancellation);
            }

            if (folder is not null)
            {
                Directory.CreateDirectory(folder);
                Templates.ToList().ForEach(file => file.Write(folder, values));
            }

            var path = System.IO.Path.IsPathRooted(Path) ? Path : values.Fill(Path);
            var arguments = Arguments.SelectMany(values.Expand);
            return await ProcessTree.Run(path, arguments, values.Json, Reader.Patterns, Timeout, cancellation);
        }
        catch (Exception error) when (error is Win32Exception || WriteFailure.Is(error))
        {
            var cause = error is ArgumentException ? $"A template was not written. {WriteFailure.Explain(error)}" : error.Message;
            throw new EvaluationException($"The program could not be started. {cause}");
        }
    }
}
