using System.ComponentModel;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>An evaluation that gave no value. The message is for the user.</summary>
internal sealed class EvaluationException(string message) : Exception(message);

/// <summary>The user's program as an objective. It is started directly, never through a shell.</summary>
internal sealed partial record UserProgram(string Path, IReadOnlyList<string> Arguments, TimeSpan? Timeout)
{
    /// <summary>The program, or null if none is named or after a complaint.</summary>
    public static UserProgram? Find(string[] command, TimeSpan? timeout, Complaints complaints)
    {
        if (command is not [var name, ..])
        {
            return null;
        }

        string[] folders = name.Contains('/') || name.Contains(System.IO.Path.DirectorySeparatorChar) ? [""] : [.. ProcessTree.SearchPath];
        string[] endings = OperatingSystem.IsWindows() ? ["", ".exe"] : [""];
        var path = folders.SelectMany(folder => endings.Select(ending => System.IO.Path.Combine(folder, name + ending))).FirstOrDefault(File.Exists);
        var complaint = path is null ? $"There is no program {Spelling.Quote(name)}. " + (File.Exists(name) ? $"Write ./{name} for the one in this folder." : "Check its name and the PATH, and give each argument separately.")
            : !OperatingSystem.IsWindows() && (File.GetUnixFileMode(path) & (UnixFileMode.UserExecute | UnixFileMode.GroupExecute | UnixFileMode.OtherExecute)) == 0
                ? $"{Spelling.Quote(name)} is not executable. Run chmod +x on it, or put its interpreter first."
            : null;
        complaints.AddAll(complaint is null ? [] : [new(new("after --"), complaint)]);
        return complaint is null ? new(System.IO.Path.GetFullPath(path!), command[1..], timeout) : null;
    }

    /// <summary>What a program gets for one evaluation: each parameter as text, and a seed that fits any language's 32-bit integer.</summary>
    public static Dictionary<string, string> Values(ParameterList parameters, Vec x, Seed seed) => new(
        parameters.Names.Select((name, i) => KeyValuePair.Create(name, parameters.Text(x, i))).Append(KeyValuePair.Create(ParameterList.SeedName, $"{seed.Value >> 33}")));

    /// <summary>Tells of a parameter that seems forgotten, and of words in braces that name none. Those stay, since awk and others use braces too.</summary>
    public void WarnOfSlips(IReadOnlyList<string> names)
    {
        var words = Arguments
            .SelectMany(argument => Placeholder().Matches(argument).Where(match => match.Index == 0 || argument[match.Index - 1] != '$'))
            .Select(match => match.Groups[1].Value).ToList();
        foreach (var stranger in words.Where(word => word.Length > 0 && word.All(letter => char.IsLetterOrDigit(letter) || letter == '_')).Except(names.Append(ParameterList.SeedName)))
        {
            Terminal.Say($"{{{stranger}}} names no parameter, so the program gets it as it is. {Spelling.Suggest(stranger, names)}");
        }

        if (names.Except(words).ToList() is [var first, ..] absent && absent.Count < names.Count)
        {
            Terminal.Say($"{{{first}}}{(absent.Count > 1 ? $", like {absent.Count - 1} more," : "")} is not in the arguments, so the program gets it only on its standard input.");
        }
    }

    public async Task<double> Evaluate(Dictionary<string, string> values, CancellationToken cancellation)
    {
        var arguments = Arguments.Select(argument => Placeholder().Replace(argument, match => values.GetValueOrDefault(match.Groups[1].Value, match.Value)));
        var input = JsonOutput.Object(values.Select(pair => (pair.Key, JsonNode.Parse(pair.Value)))).ToJsonString() + "\n";
        ProcessTree.ProcessResult ending;
        try
        {
            ending = await ProcessTree.Run(Path, arguments, input, Timeout, cancellation);
        }
        catch (Win32Exception error)
        {
            throw new EvaluationException($"The program could not be started. {error.Message}");
        }

        var line = ending.Output[(ending.Output.LastIndexOfAny(['\n', '\r']) + 1)..].Trim();
        var isNumber = double.TryParse(line, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && double.IsFinite(value);
        var fault = ending.Status is null ? $"The program was stopped after {Timeout!.Value.TotalSeconds} s, its time-out."
            : ending.Status != 0 ? $"The program ended with status {ending.Status}."
            : line.Length == 0 ? "The program printed nothing. Its last line must be the value."
            : !isNumber ? $"The program's last line is {Spelling.Quote(line)}. It must be one finite number, with a decimal point."
            : null;
        return fault is null ? value : throw new EvaluationException(ending.Errors.Length == 0 ? fault : $"{fault} Its error output ends:\n{ending.Errors}");
    }

    [GeneratedRegex(@"\{([^{}]*)\}")]
    private static partial Regex Placeholder();
}
