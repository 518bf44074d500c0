using System.CommandLine;
using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>spsa tell.</summary>
internal sealed partial class TellCommand
{
    private const int IdsShown = 30;

    private static readonly Place Here = new("spsa tell");

    private readonly Argument<string> journal = new("JOURNAL") { Description = "The run's journal." };
    private readonly Argument<string> id = Optional("ID", "The experiment, as spsa ask names it. Leave it out with --at.");
    private readonly Argument<string> value = Optional("VALUE", "What was measured, or the word failed.");
    private readonly Option<string> at = new("--at")
    {
        Description = "The point of a measurement that was not asked for, such as x=1,y=2. It costs no budget.",
        HelpName = "LIST",
    };

    public Command Create()
    {
        var command = Flags.Command(
            "tell",
            "Give the value of an experiment that spsa ask listed, or of one of your own.",
            "spsa tell oven.jsonl r1q3 7.5",
            [at],
            journal,
            id,
            value);
        command.SetAction(Run);
        return command;
    }

    private static Argument<string> Optional(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrOne };

    private static double Measured(string text, Complaints complaints)
    {
        var number = ParameterText.NumberIn(text.Replace('\u2212', '-'));
        complaints.Unless(
            number is not null || text.Equals("failed", StringComparison.OrdinalIgnoreCase),
            Here,
            $"{Spelling.Quote(text)} is no value. Give a number with a decimal point, or the word failed.");
        return number ?? double.NaN;
    }

    private static string Told(double value) => double.IsNaN(value) ? "failed" : Numbers.Exact(value);

    private static string Next(AskTell run, string path) =>
        run.OpenIds.Count is > 0 and var count ? $"Experiments open now: {count}." : HandJournal.Over(run, path);

    private static int TellAt(AskTell run, string path, Vec x, double measured)
    {
        run.TellAt(x, measured);
        Terminal.Say($"That point is {Told(measured)}, at no cost to the budget. {Next(run, path)}");
        return ExitStatus.Done;
    }

    private static int Tell(AskTell run, string path, string name, double measured)
    {
        var open = run.OpenIds;
        if (!run.TryTell(name, measured))
        {
            return Terminal.Refuse([new(new(path), NotAwaited(name, JournalSnapshot.Read(path).ValueOf(name), open))]);
        }

        var late = open.Contains(name) ? "" : " It was no longer open, so it is kept at its point, at no cost to the budget.";
        Terminal.Say($"{name} is {Told(measured)}.{late} {Next(run, path)}");
        return ExitStatus.Done;
    }

    private static string NotAwaited(string name, double? told, IReadOnlyList<string> open)
    {
        if (open.Contains(name))
        {
            return $"spsa ask has not listed {name}, so your value may be of another point. "
                + "Run spsa ask, or give the point with --at.";
        }

        var rest = open.Count == 0
            ? "The run is over."
            : $"Those that are open: {string.Join(", ", open.Take(IdsShown))}{(open.Count > IdsShown ? " and more" : "")}.";
        return $"{(told is { } value ? AlreadyTold(name, value) : $"There is no experiment {Spelling.Quote(name)}.")} {rest}";
    }

    private static string AlreadyTold(string name, double value) =>
        $"{name} was already told, as {Told(value)}. To correct it, delete the journal's lines from the one with that value on, "
        + "tell it again, and give the later ones with --at.";

    // This is found before the journal is opened, so that the release that asked can still take the value.
    private static string? OfEarlierRelease(JournalSnapshot stored, string name)
    {
        if (stored.Version >= 3 || !PlainId().IsMatch(name))
        {
            return null;
        }

        var point = string.Join(',', stored.Options.Parameters.Take(3).Select(one => $"{one.Name}=..."));
        var cure = stored.ByDuels
            ? "Run spsa ask for new duels."
            : $"Give the point that was printed for it: spsa tell {stored.Options.Journal} --at {point} VALUE";
        return stored.ValueOf(name) is { } told
            ? AlreadyTold(name, told)
            : $"{name} was given out by an earlier release, which did not record its point, and this one chooses others. {cure}";
    }

    [GeneratedRegex("^r[0-9]+q[0-9]+(b[0-9]+)?$")]
    private static partial Regex PlainId();

    private Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        var path = parsed.GetRequiredValue(journal);
        var point = parsed.GetValue(at);
        var complaints = new Complaints();
        string[] words = [.. new[] { parsed.GetValue(id), parsed.GetValue(value) }.OfType<string>()];
        if (words.Length != (point is null ? 2 : 1))
        {
            var usage = "After the journal, give either ID VALUE or --at x=1,y=2 VALUE.";
            return Task.FromResult(Terminal.Refuse([new(Here, usage)]));
        }

        var name = words[0].Trim().ToLowerInvariant();
        var measured = Measured(words[^1], complaints);
        var stored = JournalSnapshot.Read(path);
        var problem = HandJournal.Problem(stored, null, complaints);
        var x = point is null ? default : PointText.Read(point, problem.Parameters, complaints);
        complaints.Unless(
            point is null || !problem.Duels, new("--at"), "A run of duels takes no values of single points. Give an id.");
        complaints.AddAll(point is null && OfEarlierRelease(stored, name) is { } refusal ? [new(new(path), refusal)] : []);
        return complaints.Or(() => problem).OrRefuse(async ready =>
        {
            using var run = await HandJournal.OpenInTurn(ready, cancellation);
            return point is null ? Tell(run, path, name, measured) : TellAt(run, path, x, measured);
        });
    }
}
