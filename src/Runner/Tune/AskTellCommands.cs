using System.CommandLine;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>spsa ask and spsa tell, for experiments that are done by hand. The journal is their only state.</summary>
internal static class AskTellCommands
{
    /// <summary>The objective's name in a journal that ask began.</summary>
    public const string ByHand = "values told by hand";

    private const int ColumnsShown = 12;

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static Command Ask()
    {
        var (journal, json, flags) = (new Argument<string>("JOURNAL") { Description = "The run's journal. The first call makes it." }, Flags.Json(), new ProblemFlags());
        var goal = new Option<string>("--goal") { Description = "In the first call: whether lower or higher values are better." }.AcceptOnlyFromAmong("minimize", "maximize");
        var command = Flags.Command(
            "ask", "List the experiments to do next. Only the first call needs the settings.", "spsa ask oven.jsonl --goal maximize --start heat=180,minutes=20 --budget 60", [goal, .. flags.All, json], journal);
        command.SetAction((parsed, cancellation) =>
        {
            var (path, complaints) = (parsed.GetRequiredValue(journal), new Complaints());
            var known = File.Exists(path) && !flags.All.Append(goal).Any(option => option != flags.Budget && parsed.GetResult(option) is { Implicit: false });
            complaints.Unless(known || parsed.GetValue(goal) is not null, new("spsa ask"), $"{(File.Exists(path) ? "To carry on, leave out the settings. With them, give" : "There is no such journal. To begin one, give")} --goal minimize or --goal maximize.");
            var problem = known ? Stored(JournalSnapshot.Read(path), parsed.GetValue(flags.Budget), complaints)
                : flags.Read(parsed, parsed.GetValue(goal) == "maximize" ? Goal.Maximize : Goal.Minimize, path, complaints) is { } given ? given with { Options = given.Options with { ObjectiveName = ByHand } } : null;
            return complaints.Or(() => problem!).OrRefuse(async ready =>
            {
                using var run = await OpenInTurn(ready, cancellation);
                Show(ready, run, parsed.GetValue(json));
                return run.Answer.Stop == StopReason.KeepsFailing ? ExitStatus.Failed : ExitStatus.Done;
            });
        });
        return command;
    }

    public static Command Tell()
    {
        var (journal, id) = (new Argument<string>("JOURNAL") { Description = "The run's journal." }, new Argument<string>("ID") { Description = "The experiment, as spsa ask names it." });
        var value = new Argument<string>("VALUE") { Description = "What was measured, or the word failed." };
        var command = Flags.Command("tell", "Give the value of an experiment that spsa ask listed.", "spsa tell oven.jsonl r1q3 7.5", [], journal, id, value);
        command.SetAction((parsed, cancellation) =>
        {
            var (path, name, text, complaints) = (parsed.GetRequiredValue(journal), parsed.GetRequiredValue(id).Trim().ToLowerInvariant(), parsed.GetRequiredValue(value), new Complaints());
            var measured = double.TryParse(text.Replace('\u2212', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out var number) && double.IsFinite(number) ? number : double.NaN;
            complaints.Unless(!double.IsNaN(measured) || text.Equals("failed", StringComparison.OrdinalIgnoreCase), new("spsa tell"), $"{Spelling.Quote(text)} is no value. Give a number with a decimal point, or the word failed.");
            var problem = Stored(JournalSnapshot.Read(path), null, complaints);
            return complaints.Or(() => problem).OrRefuse(async ready =>
            {
                using var run = await OpenInTurn(ready, cancellation);
                if (run.Ask().FirstOrDefault(open => open.Id == name) is not { } question)
                {
                    return Terminal.Refuse([new(new(path), NotOpen(name, JournalSnapshot.Read(path).ValueOf(name), run.Ask()))]);
                }

                run.Tell(question, measured);
                Terminal.Say($"{name} is {Told(measured)}. {(run.Ask().Count is > 0 and var count ? $"Experiments open now: {count}." : Over(run, path))}");
                return ExitStatus.Done;
            });
        });
        return command;
    }

    private static TuningProblem Stored(JournalSnapshot journal, long? budget, Complaints complaints)
    {
        complaints.Unless((budget ?? journal.Options.Budget) > 0, new(journal.Options.Journal!), "The journal does not hold its budget. Give one with spsa ask --budget N.");
        return TuningProblem.Of(journal) with { Options = journal.Options with { Budget = budget ?? journal.Options.Budget } };
    }

    // Another ask or tell holds the journal only for a moment. A run of minimize holds it for good.
    private static async Task<AskTell> OpenInTurn(TuningProblem problem, CancellationToken cancellation)
    {
        for (var deadline = DateTime.UtcNow + (problem.Options.ObjectiveName == ByHand ? Patience : default); ; await Task.Delay(Random.Shared.Next(10, 100), cancellation))
        {
            try
            {
                return problem.Open();
            }
            catch (JournalException refused) when (refused.InUse && DateTime.UtcNow < deadline)
            {
                // It is tried again.
            }
        }
    }

    private static string Told(double value) => double.IsNaN(value) ? "failed" : Numbers.Exact(value);

    private static string Over(AskTell run, string? path) => $"{run.Answer.Message} For the answer, run: spsa status {path}";

    private static string NotOpen(string id, double? told, IReadOnlyList<Question> open) =>
        (told is { } value ? $"{id} was already told, as {Told(value)}. To correct it, delete the journal's lines from the one with that value on, and tell those again." : $"There is no experiment {Spelling.Quote(id)}.")
        + (open.Count == 0 ? " The run is over." : $" Those that are open: {string.Join(", ", open.Take(30).Select(question => question.Id))}{(open.Count > 30 ? " and more" : "")}.");

    private static void Show(TuningProblem problem, AskTell run, bool json)
    {
        var (open, list, radius) = (run.Ask(), problem.Parameters, run.Answer.Radius);
        JsonObject ToJson(Question question) => JsonOutput.Object([
            ("id", question.Id), ("x", JsonOutput.Named(list.Names, question.X)),
            .. problem.Duels ? [("against", JsonOutput.Named(list.Names, question.Against))] : ((string, JsonNode?)[])[],
            ("seed", Placeholders.SeedOf(question.Seed))]);
        IEnumerable<IReadOnlyList<string>> Rows(string id, Vec x) => list.Names.Count <= ColumnsShown
            ? [[id, .. x.Select((_, i) => list.Short(x, i, radius[i]))]]
            : x.Select(IReadOnlyList<string> (_, i) => [id, list.Names[i], list.Short(x, i, radius[i])]);
        Terminal.Result(
            json,
            () => new() { ["questions"] = new JsonArray([.. open.Select(ToJson)]) },
            open.Count == 0 ? [] : [new(["id", .. list.Names.Count <= ColumnsShown ? list.Names : ["parameter", "value"]], [.. open.SelectMany(question =>
                Rows(question.Id, question.X).Concat(problem.Duels ? Rows("  against", question.Against) : []))])]);
        Terminal.Say(open.Count == 0 ? Over(run, problem.Options.Journal)
            : $"Told so far: {run.Answer.Evaluations} of {problem.Options.Budget}. Do these in any order, and give each value with: spsa tell {problem.Options.Journal} {open[0].Id} VALUE");
    }
}
