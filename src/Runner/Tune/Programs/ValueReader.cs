using System.Text.RegularExpressions;
using static Spsa.Rx.Runner.PrintedNumbers;
using static Spsa.Rx.Runner.ReadPatterns;

namespace Spsa.Rx.Runner;

/// <summary>The named numbers that one evaluation printed.</summary>
/// <param name="Named">The numbers, by name.</param>
/// <param name="Line">The last line, for messages.</param>
/// <param name="Elapsed">The evaluation's wall time.</param>
internal sealed record Reading(Dictionary<string, double> Named, string Line, TimeSpan Elapsed)
{
    public string Listed => string.Join(", ", Named.Take(20).Select(one => $"{one.Key} = {Numbers.Short(one.Value, 7)}"));
}

/// <summary>Makes one value of what a program printed: --read and --value.</summary>
internal sealed partial class ValueReader(IReadOnlyList<Regex> patterns, Formula? formula)
{
    /// <summary>The program's wall time, in a formula.</summary>
    public const string Seconds = "seconds";

    // The name of the one number that the first output with a value had.
    private string? chosen;

    public IReadOnlyList<Regex> Patterns => patterns;

    /// <summary>The parts of a persistent program's answer: one for each pattern, or else just one.</summary>
    public int Parts => Math.Max(1, patterns.Count);

    private IEnumerable<string> Groups => patterns.SelectMany(GroupsOf).Select(group => group.Name);

    public static ValueReader Of(IEnumerable<string> reads, string? value, Complaints complaints)
    {
        var compiled = reads.Select(text => Compile(text, complaints)).OfType<Regex>();
        var reader = new ValueReader([.. compiled], value is null ? null : new(value));
        var groups = reader.Groups.ToList();
        if (groups.GroupBy(name => name).FirstOrDefault(same => same.Count() > 1) is { } twice)
        {
            complaints.Add(
                new("--read"),
                $"Two patterns read {Spelling.Quote(twice.Key)}. Give each group its own name, as in (?<size>\\d+).");
        }
        else if (groups.Count > 1 && value is null)
        {
            var example = $"--value \"{groups[0]} + {groups[1]}\"";
            complaints.Add(new("--read"), $"It reads {string.Join(", ", groups)}. Say what to make of them, such as {example}.");
        }

        return reader;
    }

    /// <summary>Complains of mistakes in the formula, and of names that nothing will give.</summary>
    /// <param name="parameters">Those that the formula may use, or null if they are not known yet.</param>
    /// <param name="complaints">Where to complain.</param>
    public void Check(IReadOnlyList<string>? parameters, Complaints complaints)
    {
        if (formula is null)
        {
            return;
        }

        formula.Check(Known(formula, parameters), offset => new("--value", 1, offset + 1), complaints);
        foreach (var name in Groups.Intersect(parameters ?? []))
        {
            complaints.Add(new("--read"), Clash(name));
        }
    }

    /// <summary>Complains of names in requirements that nothing will give.</summary>
    public void Check(IEnumerable<RequirementText> requirements, IReadOnlyList<string> parameters, Complaints complaints) =>
        requirements.Iter(one => one.Check(Known(one.Output, parameters), complaints));

    /// <summary>The <see cref="Parts"/> that a line of a persistent program gives. Its other output gives none.</summary>
    /// <param name="line">The line, without its end.</param>
    /// <param name="request">The JSON that it was asked, which it may echo.</param>
    public int[] PartsIn(string line, string request) => patterns.Count > 0
        ? [.. Enumerable.Range(0, patterns.Count).Where(k => Matches(patterns[k], line + "\n"))]
        : IsAnswer(line.Trim(), request) ? [0] : [];

    /// <summary>The named numbers in a program's output.</summary>
    /// <exception cref="EvaluationException">A pattern finds no number.</exception>
    public Reading Read(ProcessResult ending)
    {
        if (ending.Answer is { } answer)
        {
            ending = ending with { Output = OutputScanner.Of(answer, patterns), Errors = OutputScanner.Of("", patterns) };
        }

        var line = ending.Output.End[(ending.Output.End.LastIndexOf('\n') + 1)..].Trim();
        if (patterns.Count == 0 && ending.Output.IsLastLineCut)
        {
            return new([], $"(over the limit of {OutputScanner.Kept:N0} characters)", ending.Elapsed);
        }

        return new(patterns.Count > 0 ? Matched(ending) : OnLastLine(line), line, ending.Elapsed);
    }

    /// <summary>Whether any number can be read from a program's output.</summary>
    public bool FindsNumbers(ProcessResult ending)
    {
        try
        {
            return Read(ending).Named.Count > 0;
        }
        catch (EvaluationException)
        {
            return false;
        }
    }

    /// <summary>The value that the numbers make.</summary>
    /// <exception cref="EvaluationException">They make none.</exception>
    public double Value(Reading reading, IReadOnlyDictionary<string, double> parameters)
    {
        var (numbers, line, _) = reading;
        if (formula is null)
        {
            // A program may echo its input beside its result.
            var mayEcho = patterns.Count == 0 && line.StartsWith('{');
            var results = numbers.Keys.Where(name => !mayEcho || !IsInput(name, parameters)).ToList();
            return results is [var only]
                ? SameAsBefore(only, numbers[only])
                : throw new EvaluationException(WhyNoValue(reading, results));
        }

        return Compute(formula, "--value", reading, parameters);
    }

    /// <summary>A formula in the numbers read, the parameters and the time. Messages call it <paramref name="source"/>.</summary>
    /// <exception cref="EvaluationException">It has no finite value.</exception>
    public double Compute(Formula wanted, string source, Reading reading, IReadOnlyDictionary<string, double> parameters)
    {
        var names = wanted.Variables.Select(name => name.Text).ToList();
        var result = wanted.Compile(names.IndexOf)([.. names.Select(NumberOf)]);
        return double.IsFinite(result)
            ? result
            : throw new EvaluationException($"{source} is {Numbers.Exact(result)} for {reading.Listed}. It must be finite.");

        double NumberOf(string name)
        {
            if (parameters.ContainsKey(name) && Groups.Contains(name))
            {
                throw new EvaluationException(Clash(name));
            }

            if (parameters.TryGetValue(name, out var value) || reading.Named.TryGetValue(name, out value))
            {
                return value;
            }

            return name == Seconds
                ? reading.Elapsed.TotalSeconds
                : throw new EvaluationException(Missing(source, name, reading));
        }
    }

    private static string Missing(string source, string name, Reading reading)
    {
        var given = reading.Named.Count > 0 ? $"only {reading.Listed}" : "no number";
        var line = Spelling.Quote(reading.Line);
        return $"{source} needs {Spelling.Quote(name)}, but the output gave {given}. Its last line is {line}.";
    }

    // What languages print for a number that is not finite, or for none.
    [GeneratedRegex(@"^([-+]?(nan|inf|infinity)|null|none|na)$", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex NoNumber();

    [GeneratedRegex(@"(?<=:\s?)(NaN|-?Infinity|null)\b")]
    private static partial Regex NoNumberInJson();

    private static bool IsInput(string name, IReadOnlyDictionary<string, double> parameters) =>
        parameters.ContainsKey(name) || name == ParameterList.SeedName;

    private static string Clash(string name) => $"{Spelling.Quote(name)} is both a group and a parameter. Rename the group.";

    // With no pattern, the names are those of the JSON that the program will print.
    private HashSet<string> Known(Formula wanted, IReadOnlyList<string>? parameters) => patterns.Count == 0 || parameters is null
        ? [.. wanted.Variables.Select(name => name.Text)]
        : [.. Groups, .. parameters, Seconds];

    // An answer that says "no result" is still an answer, so here it counts as a number.
    private bool IsAnswer(string line, string request)
    {
        if (NoNumber().IsMatch(line))
        {
            return true;
        }

        var names = OnLastLine(NoNumberInJson().Replace(line, "0")).Keys;
        var inputs = names.Count > 0 ? OnLastLine(request.TrimEnd()) : [];
        var results = names.Where(name => !line.StartsWith('{') || !inputs.ContainsKey(name)).ToList();
        var wanted = formula?.Variables.Select(name => name.Text).ToList() ?? [];
        var wantsNone = wanted.TrueForAll(name => name == Seconds || inputs.ContainsKey(name));
        return results.Exists(name => wantsNone || wanted.Contains(name));
    }

    private string WhyNoValue(Reading reading, List<string> results) => reading.Line switch
    {
        _ when results is [var first, _, ..] =>
            $"The program's last line has the numbers {reading.Listed}. Choose with --value, such as --value {first}.",
        _ when patterns.Count > 0 => "The group of --read took no part in the match. Make it a part that must be there.",
        ['{', ..] => $"The program's last line is {Spelling.Quote(reading.Line)}. "
            + "It must be JSON with a finite number besides the parameters and the seed.",
        "" => "The program printed nothing. Its last line must be the value, or else give --read or --value.",
        _ => $"The program's last line is {Spelling.Quote(reading.Line)}. "
            + "It must be one finite number, with a decimal point. To find the number in other output, give --read.",
    };

    // A line that reports a failure may have one number too, such as an error code.
    private double SameAsBefore(string name, double value)
    {
        var before = Interlocked.CompareExchange(ref chosen, name, null) ?? name;
        return before == name
            ? value
            : throw new EvaluationException(
                $"The program's last line gives {Spelling.Quote(name)}, where earlier ones gave {Spelling.Quote(before)}. "
                + "If that was not the value, name it with --value.");
    }

    private Dictionary<string, double> Matched(ProcessResult ending)
    {
        var numbers = new Dictionary<string, double>();
        foreach (var (k, pattern) in patterns.Index())
        {
            var match = LastMatch(ending, k, pattern);
            foreach (var (name, number) in GroupsOf(pattern).Where(group => match.Groups[group.Number].Success))
            {
                var text = match.Groups[number].Value;
                numbers[name] = Number(text) ?? throw new EvaluationException(
                    $"--read found {Spelling.Quote(text)} for {name}. "
                    + "It must be one finite number, with a decimal point and no unit.");
            }
        }

        return numbers;
    }
}
