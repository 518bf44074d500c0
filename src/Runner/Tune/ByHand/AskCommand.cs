using System.CommandLine;
using System.Text.Json.Nodes;

namespace Spsa.Rx.Runner;

/// <summary>spsa ask.</summary>
internal sealed class AskCommand
{
    private const int ColumnsShown = 12;

    private readonly Argument<string> journal = new("JOURNAL") { Description = "The run's journal. The first call makes it." };
    private readonly Option<string> goal = new("--goal")
    {
        Description = "In the first call: whether lower or higher values are better.",
    };

    private readonly Option<bool> json = Flags.Json();
    private readonly ProblemFlags flags = new(timed: false);
    private readonly RunFlags terms = new();

    public Command Create()
    {
        var command = Flags.Command(
            "ask",
            "List the experiments to do next. Only the first call needs the settings.",
            "spsa ask oven.jsonl --goal maximize --start heat=180,minutes=20 --budget 60",
            [goal.AcceptOnlyFromAmong("minimize", "maximize"), .. flags.All, .. terms.Journalled, json],
            journal);
        command.SetAction((parsed, cancellation) =>
        {
            var complaints = new Complaints();
            var problem = Read(parsed, complaints);
            return complaints.Or(() => problem!).OrRefuse(async ready =>
            {
                using var run = await HandJournal.OpenInTurn(ready, cancellation);
                Show(ready, run, parsed.GetValue(json));
                return run.Answer.Stop == StopReason.KeepsFailing ? ExitStatus.Failed : ExitStatus.Done;
            });
        });
        return command;
    }

    private static void Show(TuningProblem problem, AskTell run, bool json)
    {
        var open = run.Ask();
        var answer = run.Answer;
        var path = problem.Options.Journal;
        Terminal.Result(
            json,
            () => new() { ["questions"] = new JsonArray([.. open.Select(question => ToJson(problem, question))]) },
            open.Count == 0 ? [] : [Table(problem, open, answer.Radius)]);
        Terminal.SayIf(answer.FreshStarts > 0, TuningWarnings.FreshStart(answer) ?? "");
        Terminal.Say(open.Count == 0
            ? HandJournal.Over(run, path)
            : $"Told so far: {answer.Evaluations} of {problem.Options.Budget}. "
                + $"{(open.Count == 1 ? "Give its value" : "Do these in any order, and give each value")} with: "
                + $"spsa tell {path} {open[0].Id} {ToldValues.Usage(problem.Options.Requirements)}");
        var legend = ToldValues.Legend(problem.Options.Requirements);
        Terminal.SayIf(open.Count > 0 && legend is not null, legend ?? "");
    }

    private static JsonObject ToJson(TuningProblem problem, Question question)
    {
        var json = new JsonObject { ["id"] = question.Id, ["x"] = problem.Parameters.ToJson(question.X) };
        if (problem.Duels)
        {
            json["against"] = problem.Parameters.ToJson(question.Against);
        }

        if (question.Instance is { } instance)
        {
            json["instance"] = instance;
        }

        json["seed"] = Placeholders.SeedOf(question.Seed);
        return json;
    }

    private static TextTable Table(TuningProblem problem, IReadOnlyList<Question> open, Vec radius)
    {
        var list = problem.Parameters;
        var wide = list.Names.Count <= ColumnsShown;
        IEnumerable<IReadOnlyList<string>> Rows(string[] lead, Vec x) => wide
            ? [[.. lead, .. x.Select((_, i) => list.Short(x, i, radius[i]))]]
            : x.Select(IReadOnlyList<string> (_, i) => [.. lead, list.Names[i], list.Short(x, i, radius[i])]);
        string[] Lead(string id, string? instance) => problem.Options.Instances.Count > 0 ? [id, instance ?? ""] : [id];
        var rows = open.SelectMany(one =>
            Rows(Lead(one.Id, one.Instance), one.X).Concat(problem.Duels ? Rows(Lead("  against", null), one.Against) : []));
        return new([.. Lead("id", "instance"), .. wide ? list.Names : ["parameter", "value"]], [.. rows]);
    }

    private TuningProblem? Read(ParseResult parsed, Complaints complaints)
    {
        var path = parsed.GetRequiredValue(journal);
        var settings = flags.All.Concat(terms.Journalled).Append(goal).Except([flags.Budget, flags.Given]);
        if (File.Exists(path) && !settings.Any(option => parsed.GetResult(option) is { Implicit: false }))
        {
            var stored = HandJournal.Problem(JournalSnapshot.Read(path), parsed.GetValue(flags.Budget), complaints);
            return flags.WithGiven(stored, parsed, complaints);
        }

        var cause = File.Exists(path)
            ? "To carry on, leave out the settings. With them"
            : "There is no such journal. To begin one";
        var lack = $"{cause}, give --goal minimize or --goal maximize.";
        complaints.Unless(parsed.GetValue(goal) is not null, new("spsa ask"), lack);
        var direction = parsed.GetValue(goal) == "maximize" ? Goal.Maximize : Goal.Minimize;
        var problem = flags.Read(parsed, direction, path, complaints, terms.Read(parsed, complaints));
        return problem is null ? null : problem with { Options = problem.Options with { ObjectiveName = HandJournal.Objective } };
    }
}
