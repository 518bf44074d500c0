using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>Options that several commands share, and the reading of numbers on the command line.</summary>
internal static class Flags
{
    public static Option<bool> Json() => new("--json") { Description = "Print the result as one JSON object." };

    public static Option<string> Out(string fallback) =>
        new("--out") { Description = $"The folder for the CSV and the HTML report. Default: spsa-results/{fallback}.", HelpName = "DIR" };

    public static Option<long?> Seed() => Whole("--seed", "The seed of all randomness. Default: 1.", long.MinValue, long.MaxValue);

    public static Option<long?> Jobs(string description) => Whole("--jobs", description, 1, Limits.Jobs);

    public static Option<double?> Timeout() => Real(
        "--timeout", "SECONDS", "End an evaluation's whole process tree after this long, and count it as failed.", new(value => value is > 0 and <= 4e6, "seconds, above 0 and up to 4e6"));

    public static Argument<string[]> Program() => new("PROGRAM")
    {
        Description = "After --, the program and its arguments. {name} and {seed} are replaced, and also arrive as JSON on its input. Its last line is the value.",
        Arity = ArgumentArity.ZeroOrMore,
    };

    /// <summary>The words after --. Any that came before it are a slip, such as a misspelt option.</summary>
    public static string[] ProgramIn(ParseResult parsed, Argument<string[]> program, Complaints complaints)
    {
        var (words, command) = (parsed.GetValue(program) ?? [], parsed.CommandResult.Command);
        var stray = Math.Max(0, words.Length - parsed.Tokens.SkipWhile(token => token.Type != System.CommandLine.Parsing.TokenType.DoubleDash).Skip(1).Count());
        if (stray > 0)
        {
            complaints.Add(new($"spsa {command.Name}"), words[0].StartsWith('-')
                ? $"{Spelling.Quote(words[0].Split('=')[0])} is not an option. {Spelling.Suggest(words[0], command.Options.Select(option => option.Name))}"
                : $"{Spelling.Quote(words[0])} is out of place. Put -- before a program, and quotes around a value that has spaces.");
        }

        return words[stray..];
    }

    public static Option<double?> Real(string name, string unit, string description, NumberRange allowed) => new(name)
    {
        Description = description,
        HelpName = unit,
        CustomParser = result =>
        {
            if (double.TryParse(result.Tokens[0].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && allowed.Holds(value))
            {
                return value;
            }

            result.AddError($"{name} is '{result.Tokens[0].Value}', but must be {allowed.Wording}, with a decimal point.");
            return null;
        },
    };

    /// <summary>A whole number, which may be typed as 1e4.</summary>
    public static Option<long?> Whole(string name, string description, long least, long most) => new(name)
    {
        Description = description,
        HelpName = "N",
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            var value = long.TryParse(text, CultureInfo.InvariantCulture, out var exact) ? exact
                : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var real) ? Numbers.Whole(real)
                : null;
            if (value >= least && value <= most)
            {
                return value;
            }

            result.AddError($"{name} is '{text}', but must be a whole number from {least} to {most}.");
            return null;
        },
    };

    /// <summary>A command whose help ends its description with an example.</summary>
    public static Command Command(string name, string description, string example, Option[] options, params Argument[] arguments)
    {
        var command = new Command(name, $"{description}\nExample: {example}");
        Array.ForEach(options, command.Add);
        Array.ForEach(arguments, command.Add);
        return command;
    }
}
