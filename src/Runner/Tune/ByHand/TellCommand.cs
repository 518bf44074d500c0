using System.CommandLine;
using System.Text.RegularExpressions;

namespace Spsa.Rx.Runner;

/// <summary>spsa tell.</summary>
internal sealed partial class TellCommand
{
    private const int IdsShown = 30;
    private const string Usage = "After the journal, give either ID VALUE or --at x=1,y=2 VALUE.";

    private static readonly Place Here = new("spsa tell");

    private readonly Argument<string> journal = new("JOURNAL") { Description = "The run's journal." };
    private readonly Argument<string> id = Optional("ID", "The experiment, as spsa ask names it. Leave it out with --at.");
    private readonly Argument<string> value = Optional("VALUE", "What was measured, or the word failed.");
    private readonly Argument<string[]> outputs = new("OUTPUT")
    {
        Description = "If the run has requirements, what was measured for each, in their order.",
    };

    private readonly Option<bool> correct = new("--correct")
    {
        Description = "Replace a value that was told before, and was wrong.",
    };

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
            [at, correct],
            journal,
            id,
            value,
            outputs);
        command.SetAction(Run);
        return command;
    }

    private static Argument<string> Optional(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrOne };

    private static string Next(AskTell run, string path) =>
        run.OpenIds.Count is > 0 and var count ? $"Experiments open now: {count}." : HandJournal.Over(run, path);

    // The measurements that were not asked for, with their ids.
    private static IEnumerable<(string Id, Evaluation Evaluation)> Given(JournalSnapshot stored) =>
        stored.Evaluations.Where(one => one.IsGiven).Select((one, i) => ($"g{i + 1}", one));

    private static int TellAt(AskTell run, string path, Vec x, Observation measured, string told)
    {
        run.TellAt(x, measured.Value, measured.Outputs);
        var name = Given(JournalSnapshot.Read(path)).Last().Id;
        Terminal.Say($"That point is {told}, at no cost to the budget. Its id is {name}. {Next(run, path)}");
        return ExitStatus.Done;
    }

    private static int Tell(AskTell run, string path, string name, Observation measured, string told)
    {
        var open = run.OpenIds;
        if (!run.TryTell(name, measured.Value, measured.Outputs))
        {
            return Terminal.Refuse([new(new(path), NotAwaited(name, JournalSnapshot.Read(path).ValueOf(name), open))]);
        }

        var late = open.Contains(name) ? "" : " It was no longer open, so it is kept at its point, at no cost to the budget.";
        Terminal.Say($"{name} is {told}.{late} {Next(run, path)}");
        return ExitStatus.Done;
    }

    private static int Correct(AskTell run, string path, string name, Observation measured, string told)
    {
        var old = JournalSnapshot.Read(path).ValueOf(name);
        var freshStarts = run.Answer.FreshStarts;
        if (old is null || !run.TryCorrect(name, measured.Value, measured.Outputs))
        {
            var none = $"{Spelling.Quote(name)} has no value to correct. Check the id, or leave out --correct.";
            return Terminal.Refuse([new(new(path), none)]);
        }

        var consequence = run.OpenIds.Count > 0
            ? "The run makes a fresh start, knowing every value. Experiments that were listed can still be told."
            : "The answer is now the best that the values show, unconfirmed. To search on, use spsa ask --budget N.";
        Terminal.Say($"{name} is now {told}. It was {ToldValues.Text(old.Value)}.");
        Terminal.SayIf(run.Answer.FreshStarts > freshStarts, $"The old value may have led to other experiments. {consequence}");
        Terminal.Say(Next(run, path));
        return ExitStatus.Done;
    }

    /// <summary>The id of the one measurement that was given at a point. It is unsound after a complaint.</summary>
    private static string GivenAt(JournalSnapshot stored, Vec x, Complaints complaints)
    {
        var there = Given(stored).Where(one => one.Evaluation.X == x).ToList();
        var listed = there.Take(IdsShown).Select(one => $"{one.Id} is {ToldValues.Text(one.Evaluation.Value)}");
        var fault = there.Count == 0
            ? "No measurement was given at that point. Check it, or give an id in place of --at."
            : $"Several measurements were given at that point: {string.Join(", ", listed)}. Give an id in place of --at.";
        complaints.Unless(there.Count == 1, new("--at"), fault);
        return there.FirstOrDefault().Id ?? "";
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
        $"{name} was already told, as {ToldValues.Text(value)}. If that was wrong, tell it again with --correct.";

    // This is found before the journal is opened, so that the release that asked can still take the value.
    private static string? OfEarlierRelease(JournalSnapshot stored, string name, bool corrects)
    {
        if (stored.Version >= 3 || !PlainId().IsMatch(name) || (corrects && stored.ValueOf(name) is not null))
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
        var corrects = parsed.GetValue(correct);
        string?[] first = [parsed.GetValue(id), parsed.GetValue(value)];
        string[] words = [.. first.OfType<string>(), .. parsed.GetValue(outputs) ?? []];
        if (words.Length < (point is null ? 2 : 1))
        {
            return Task.FromResult(Terminal.Refuse([new(Here, Usage)]));
        }

        var stored = JournalSnapshot.Read(path);
        var requirements = stored.Options.Requirements;
        if (requirements.Count == 0 && words.Length > (point is null ? 2 : 1))
        {
            var unknown = words.FirstOrDefault(word => word.StartsWith("--", StringComparison.Ordinal));
            var fault = unknown is null ? Usage : $"{Spelling.Quote(unknown)} is no option. See spsa tell --help.";
            return Task.FromResult(Terminal.Refuse([new(Here, fault)]));
        }

        var name = words[0].Trim().ToLowerInvariant();
        var measured = ToldValues.Read(point is null ? words[1..] : words, requirements, Here, complaints);
        var problem = HandJournal.Problem(stored, null, complaints);
        var x = point is null ? default : PointText.Read(point, problem.Parameters, complaints);
        complaints.Unless(
            point is null || !problem.Duels, new("--at"), "A run of duels takes no values of single points. Give an id.");
        var refusal = point is null ? OfEarlierRelease(stored, name, corrects) : null;
        complaints.AddAll(refusal is null ? [] : [new(new(path), refusal)]);
        name = corrects && point is not null && complaints.Count == 0 ? GivenAt(stored, x, complaints) : name;
        return complaints.Or(() => problem).OrRefuse(async ready =>
        {
            using var run = await HandJournal.OpenInTurn(ready, cancellation);
            var told = ToldValues.Text(measured, requirements);
            Terminal.SayIf(run.Answer.FreshStarts > stored.Answer.FreshStarts, TuningWarnings.FreshStart(run.Answer) ?? "");
            return (corrects, point) switch
            {
                (true, _) => Correct(run, path, name, measured, told),
                (_, null) => Tell(run, path, name, measured, told),
                _ => TellAt(run, path, x, measured, told),
            };
        });
    }
}
