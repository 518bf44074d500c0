using System.Text.Json.Nodes;
using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>What a program gets for one evaluation, in its arguments, its templates and its standard input.</summary>
/// <param name="request">What is asked.</param>
/// <param name="folder">Its own folder, if it has one.</param>
internal sealed partial class Placeholders(Request request, string? folder)
{
    public const string Folder = "dir";
    public const string Instance = "instance";

    private readonly ParameterList parameters = request.Parameters;
    private readonly Vec x = request.X;
    private readonly Vec against = request.Against;

    private readonly Dictionary<string, string> values = ValuesOf(request.Parameters, request.X, request.Against)
        .Append((Key: ParameterList.SeedName, Value: $"{SeedOf(request.Seed)}"))
        .DistinctBy(one => one.Key)
        .ToDictionary();

    /// <summary>The line for the program's standard input.</summary>
    public string Json
    {
        get
        {
            var line = against.Length == 0
                ? parameters.ToJson(x)
                : JsonOutput.Object(Sides(x, against).Select(side => (side.Name, (JsonNode?)parameters.ToJson(side.X))));
            line.Add(ParameterList.SeedName, SeedOf(request.Seed));
            if (request.Instance is { } instance)
            {
                line.TryAdd(Instance, instance);
            }

            return line.ToJsonString() + "\n";
        }
    }

    /// <summary>Why a program could not get its instance as it expects to, or null if it can.</summary>
    /// <param name="parameters">The parameters.</param>
    /// <param name="duels">Whether they come as a duel's two points, which leaves their plain names free.</param>
    /// <param name="hasInstances">Whether the run has instances.</param>
    public static string? InstanceFault(ParameterList parameters, bool duels, bool hasInstances) =>
        hasInstances && !duels && parameters.Names.Contains(Instance)
            ? "A parameter is named 'instance', so the program could not learn its instance. Rename the parameter."
            : null;

    /// <summary>A seed that fits any language's 32-bit integer.</summary>
    public static int SeedOf(Seed seed) => (int)(seed.Value >> 33);

    /// <summary>A seed that a program gets as this number.</summary>
    public static Seed SeedFrom(int number) => new((ulong)number << 33);

    /// <summary>The words in braces, except those of a shell's variables.</summary>
    public static IEnumerable<string> WordsIn(string text) =>
        Braces().Matches(text).Where(match => !IsOfShell(text, match)).Select(match => match.Groups[1].Value);

    /// <summary>The words that are written as a shell's variables.</summary>
    public static IEnumerable<string> ShellWordsIn(string text) =>
        Braces().Matches(text).Where(match => IsOfShell(text, match)).Select(match => match.Groups[1].Value);

    /// <summary>A template filled in. It is often a script, so <c>${name}</c> stays.</summary>
    public string FillTemplate(string text) =>
        Braces().Replace(text, match => IsOfShell(text, match) ? match.Value : Fill(match.Value));

    /// <summary>The text with every placeholder replaced. Other braces stay.</summary>
    public string Fill(string text) => Fill(text, null);

    /// <summary>An argument filled in: once, or for each parameter if it has <c>{each.…}</c>.</summary>
    public IEnumerable<string> Expand(string argument) =>
        WordsIn(argument).Any(word => !values.ContainsKey(word) && Each(word, 0) is not null)
            ? Enumerable.Range(0, parameters.Names.Count).Select(i => Fill(argument, i))
            : [Fill(argument)];

    /// <summary>Whether a word stands for something. The folder does even before it is made.</summary>
    public bool Knows(string word) => word == Folder
        || (word == Instance && request.Instance is not null)
        || values.ContainsKey(word)
        || Each(word, 0) is not null;

    /// <summary>Whether a word stands for a number, which replaces it in an argument even after a dollar sign.</summary>
    public bool IsNumber(string word) => values.ContainsKey(word);

    private static IEnumerable<(string Key, string Value)> ValuesOf(ParameterList parameters, Vec x, Vec against) =>
        from parameter in parameters.Names.Index()
        from side in Sides(x, against)
        let key = against.Length == 0 ? parameter.Item : $"{side.Name}.{parameter.Item}"
        select (key, parameters.Text(side.X, parameter.Index));

    private static (string Name, Vec X)[] Sides(Vec x, Vec against) =>
        against.Length == 0 ? [("value", x)] : [("plus", x), ("minus", against)];

    private static bool IsOfShell(string text, Match match) => match.Index > 0 && text[match.Index - 1] == '$';

    [GeneratedRegex(@"\{([^{}\n]*)\}")]
    private static partial Regex Braces();

    private string Fill(string text, int? each) => Braces().Replace(text, match => Meaning(text, match, each) ?? match.Value);

    private string? Meaning(string text, Match match, int? each) => match.Groups[1].Value switch
    {
        var word when values.TryGetValue(word, out var value) => value,
        _ when IsOfShell(text, match) => null,
        Folder => folder,
        Instance => request.Instance,
        var word => each is { } i ? Each(word, i) : null,
    };

    private string? Each(string word, int index) => word == "each.name"
        ? parameters.Names[index]
        : Sides(x, against)
            .Where(side => word == $"each.{side.Name}")
            .Select(side => parameters.Text(side.X, index))
            .FirstOrDefault();
}
