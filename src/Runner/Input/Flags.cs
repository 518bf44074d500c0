using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>Options that several commands share, and the reading of numbers on the command line.</summary>
internal static class Flags
{
    public static Option<bool> Json() => new("--json") { Description = "Print the result as one JSON object." };

    public static Option<string> Out(string fallback) => new("--out")
    {
        Description = $"The folder for the CSV and the HTML report. Default: spsa-results/{fallback}.",
        HelpName = "DIR",
    };

    public static Option<long?> Seed() =>
        Whole("--seed", "The seed of all randomness. Default: 1.", long.MinValue, long.MaxValue);

    public static Option<long?> Jobs(string description) => Whole("--jobs", description, 1, Limits.Jobs);

    public static Option<double?> Timeout() => Real(
        "--timeout",
        "SECONDS",
        "End an evaluation's whole process tree after this long, and count it as failed.",
        new(value => value is > 0 and <= 4e6, "seconds, above 0 and up to 4e6"));

    public static Option<double?> Real(string name, string unit, string description, NumberRange allowed) => new(name)
    {
        Description = description,
        HelpName = unit,
        CustomParser = result =>
        {
            var text = result.Tokens[0].Value;
            if (Numbers.Parse(text) is { } value && allowed.Holds(value))
            {
                return value;
            }

            result.AddError($"{name} is '{text}', but must be {allowed.Wording}, with a decimal point.");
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
            var value = long.TryParse(text, CultureInfo.InvariantCulture, out var exact)
                ? exact
                : Numbers.Whole(Numbers.Parse(text) ?? double.NaN);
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
