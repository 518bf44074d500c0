using System.ComponentModel;

namespace Spsa.Rx.Runner;

/// <summary>An evaluation that gave no value. The message is for the user.</summary>
internal sealed class EvaluationException(string message) : Exception(message);

/// <summary>The user's program as an objective. It is started directly, never through a shell.</summary>
internal sealed record UserProgram(string Path, IReadOnlyList<string> Arguments, IReadOnlyList<Template> Templates, ValueReader Reader, EvaluationFolders Folders)
{
    /// <summary>The text by which a journal knows it.</summary>
    public required string Identity { get; init; }

    public TimeSpan? Timeout { get; init; }

    /// <summary>Whether the parameters' names, and not only their values, go into its arguments.</summary>
    public bool UsesNames => Arguments.SelectMany(Placeholders.WordsIn).Contains("each.name");

    /// <summary>Whether a parameter's value goes into its arguments or a template, and not only to its standard input.</summary>
    public bool Spells(string name) => Arguments.Concat(Templates.Select(file => file.Text))
        .SelectMany(text => Placeholders.WordsIn(text).Concat(Placeholders.ShellWordsIn(text)))
        .Intersect([name, $"plus.{name}", $"minus.{name}", "each.value", "each.plus", "each.minus"])
        .Any();

    /// <summary>Tells of a parameter that seems forgotten, and of words in braces that name none. Those stay, since awk and others use braces too.</summary>
    public void WarnOfSlips(ParameterList parameters, bool duels)
    {
        var (known, names) = (new Placeholders(parameters, parameters.Start, duels ? parameters.Start : [], default, null), parameters.Names);
        var (typed, all) = (Arguments.SelectMany(Placeholders.WordsIn).ToList(), Arguments.Concat(Templates.Select(file => file.Text)).SelectMany(Placeholders.WordsIn).ToList());
        string[] choices = duels ? [.. names.Take(1000).SelectMany(name => (string[])[$"plus.{name}", $"minus.{name}"]), "each.plus", "each.minus"] : [.. names, "each.value"];
        foreach (var stranger in typed.Where(word => word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || letter is '_' or '.') && !known.Knows(word)).Distinct())
        {
            Terminal.Say($"{{{stranger}}} names no parameter, so the program gets it as it is. "
                + (!duels && stranger.Split('.') is ["plus" or "minus", _] or ["each", "plus" or "minus"] ? "For a duel, give --duel." : Spelling.Suggest(stranger, choices)));
        }

        foreach (var word in Arguments.SelectMany(Placeholders.ShellWordsIn).Where(known.IsNumber).Distinct())
        {
            Terminal.Say($"${{{word}}} becomes a dollar sign and a number. For the number, write {{{word}}}, and for a shell's variable ${word}.");
        }

        Terminal.SayIf(Arguments.Any(argument => argument is "|" or "<" or ">"), "No shell is involved, so the program gets | < > as they are. For a pipe or a redirection, run it as sh -c '...'.");
        var used = all.Select(word => duels && word.Split('.', 2) is ["plus" or "minus", var name] ? name : word);
        if (names.Except(used).ToList() is [var first, ..] absent && (absent.Count < names.Count || Templates.Count > 0) && !typed.Exists(word => word.StartsWith("each.", StringComparison.Ordinal)))
        {
            Terminal.Say($"{{{first}}}{(absent.Count > 1 ? $", like {absent.Count - 1} more," : "")} is not in the arguments{(Templates.Count > 0 ? " or a template" : "")}, so the program gets it only on its standard input.");
        }

        Terminal.SayIf(
            Templates.Count > 0 && !all.Concat(Placeholders.WordsIn(Path)).Contains(Placeholders.Folder),
            $"No argument has {{dir}}, so the program may not find its copy of a template. Write {{dir}}/{(Templates is [var one, ..] ? one.Name : "")}.");
    }

    /// <summary>Runs the program on a point, or on two for a duel.</summary>
    /// <exception cref="EvaluationException">It gave no value.</exception>
    public async Task<double> Evaluate(ParameterList parameters, Vec x, Vec against, Seed seed, CancellationToken cancellation)
    {
        var folder = Folders.Next();
        var (values, ending) = (new Placeholders(parameters, x, against, seed, folder), default(ProcessResult));
        var needsFolder = Templates.Count > 0 || Arguments.SelectMany(Placeholders.WordsIn).Contains(Placeholders.Folder);
        try
        {
            ending = await Run(values, needsFolder ? folder : null, cancellation);
            return ending.Status is null ? throw new EvaluationException($"The program was stopped after {Timeout!.Value.TotalSeconds} s, its time-out.")
                : ending.Status != 0 ? throw new EvaluationException($"The program ended with status {ending.Status}.")
                : Reader.Read(ending, against.Length > 0 ? [] : parameters.Names.Index().ToDictionary(name => name.Item, name => x[name.Index]));
        }
        catch (EvaluationException fault) when (ending is not null)
        {
            var kept = Folders.Keep(folder, ("stdin.json", values.Json), ("stdout.txt", ending.Output.End), ("stderr.txt", ending.Errors.End));
            var shown = ending.Errors.Shown("Its error output") ?? (ending.Status != 0 ? ending.Output.Shown("Its output") : null);
            var given = values.Json.Length < 400 ? $"\nIt was given {values.Json.TrimEnd()}." : "";
            throw new EvaluationException($"{fault.Message}{(shown is null ? "" : $"{(fault.Message.Contains('\n') ? '\n' : ' ')}{shown}")}{given}{(kept is null ? "" : $"\nThe last few that failed are in {kept}.")}");
        }
        finally
        {
            if (needsFolder)
            {
                EvaluationFolders.Remove(folder);
            }
        }
    }

    private async Task<ProcessResult> Run(Placeholders values, string? folder, CancellationToken cancellation)
    {
        try
        {
            if (folder is not null)
            {
                Directory.CreateDirectory(folder);
                Templates.ToList().ForEach(file => file.Write(folder, values));
            }

            return await ProcessTree.Run(System.IO.Path.IsPathRooted(Path) ? Path : values.Fill(Path), Arguments.SelectMany(values.Expand), values.Json, Reader.Patterns, Timeout, cancellation);
        }
        catch (Exception error) when (error is Win32Exception or IOException or UnauthorizedAccessException)
        {
            throw new EvaluationException($"The program could not be started. {error.Message}");
        }
    }
}
