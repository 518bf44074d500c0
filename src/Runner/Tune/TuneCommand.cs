using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>spsa minimize and spsa maximize.</summary>
internal sealed class TuneCommand(Goal goal)
{
    private const int UsualWorkers = 16;

    private readonly string name = goal == Goal.Maximize ? "maximize" : "minimize";
    private readonly Option<string> start = new("--start") { Description = "The parameters and their first values, such as x=1,y=2.", HelpName = "LIST" };
    private readonly Option<string> file = new("--params") { Description = "A CSV file of name and start, and if you wish min, max, type and scale.", HelpName = "FILE" };
    private readonly Option<long?> budget = Flags.Whole("--budget", "The most evaluations to spend. Required.", 1, Limits.Steps);
    private readonly Option<long?> seed = Flags.Seed();
    private readonly Option<string> journal = new("--journal") { Description = "Record every evaluation here. Run again to carry on.", HelpName = "FILE" };
    private readonly Option<long?> batch = Flags.Whole("--batch", "Keep at least this many pairs open at once, so that the answer does not depend on --jobs.", 1, Limits.Batch);
    private readonly Option<long?> jobs = Flags.Jobs("Evaluations at a time. Default: 1, or enough for 16 workers with --nats.");
    private readonly Option<bool> untamed = new("--no-taming") { Description = "Let rare wild values count in full, for when they are the point." };
    private readonly Option<double?> timeout = Flags.Timeout();
    private readonly Option<string> formula = new("--formula") { Description = "Optimise this formula instead of a program.", HelpName = "TEXT" };
    private readonly Option<double?> noise = Flags.Real("--noise", "SD", "Add normal noise to the formula.", NumberRange.NotNegative);
    private readonly Option<bool> json = Flags.Json();
    private readonly ClusterFlags cluster = new("Put the evaluations on a queue for workers, through this server.", required: false, queued: true);
    private readonly Argument<string[]> program = Flags.Program();

    public Command Create()
    {
        var output = Flags.Out(name);
        var command = Flags.Command(
            name,
            $"Find the parameters that make a program's output, or a formula, {(goal == Goal.Maximize ? "highest" : "lowest")}.",
            $"spsa {name} --start x=1,y=2 --budget 500 --journal run.jsonl -- ./simulate {{x}} {{y}} {{seed}}",
            [start, file, budget, seed, journal, batch, jobs, untamed, timeout, formula, noise, output, json, .. cluster.All],
            program);
        command.SetAction((parsed, cancellation) =>
            (from input in Read(parsed) from folder in OutputFolder.Open(parsed.GetValue(output), name) select (input, folder)).OrRefuse(ready =>
            {
                var (job, local, server) = ready.input;
                Task<int> With(TuningObjective objective) => Run(job, objective, ready.folder, parsed.GetValue(json), cancellation);
                return server?.Coordinating(coordinator => With(new(null, coordinator.Objective(job.Parameters.Parameters, Timeout(parsed)))), cancellation) ?? With(local!);
            }));
        return command;
    }

    private static async Task<int> Run(TuningProblem job, TuningObjective objective, OutputFolder folder, bool json, CancellationToken cancellation)
    {
        var result = new TuningResult(job, await Terminal.WithProgress(progress => job.Run(objective, progress, cancellation)));
        Terminal.Result(json, result.ToJson, result.Tables(), result.Summary);
        Terminal.Say(result.Answer.Message);
        result.AtBounds.ToList().ForEach(Terminal.Say);
        var answer = result.Write(folder);
        if (result.Answer.Stop == StopReason.Cancelled && (answer ?? job.Options.Journal) is not null)
        {
            Terminal.Say(job.Options.Journal is not null
                ? "To resume, run the same command again."
                : $"To resume from this answer, use --params {answer}. With --journal FILE, a run resumes exactly where it stopped.");
        }

        return result.Status;
    }

    private TimeSpan? Timeout(ParseResult parsed) => parsed.GetValue(timeout) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    private LanguageExt.Validation<Complaint, (TuningProblem Job, TuningObjective? Local, NatsSettings? Server)> Read(ParseResult parsed)
    {
        var (complaints, place) = (new Complaints(), new Place($"spsa {name}"));
        void Unless(bool fine, string text) => complaints.AddAll(fine ? [] : [new(place, text)]);

        var (list, path, text, command) = (parsed.GetValue(start), parsed.GetValue(file), parsed.GetValue(formula), Flags.ProgramIn(parsed, program, complaints));
        Unless(list is null != path is null, "Give the parameters with either --start x=1,y=2 or --params FILE.csv.");
        Unless(parsed.GetValue(budget) is not null, "Give the most evaluations to spend, such as --budget 500.");
        Unless(
            new[] { text is not null, command.Length > 0, cluster.IsGiven(parsed) }.Count(given => given) == 1,
            "Give one thing to optimise: --formula TEXT, or -- PROGRAM ARG..., or --nats URL --queue NAME with the program on the workers.");
        Unless(text is not null || parsed.GetValue(noise) is null, "--noise goes only with --formula. Remove it.");
        var parameters = complaints.Take(
            list is not null ? ParameterList.Parse(list) : path is not null ? TextFile.Read(path).Bind(source => ParameterFile.Read(source, Terminal.Say)) : default(LanguageExt.Validation<Complaint, ParameterList>?));
        var (found, server) = (UserProgram.Find(command, Timeout(parsed), complaints), cluster.Read(parsed, complaints));
        if (parameters is null)
        {
            return complaints.Or<(TuningProblem, TuningObjective?, NatsSettings?)>(() => throw new InvalidOperationException());
        }

        var expression = text is null ? null : new Formula(text);
        expression?.Check(parameters.Names.ToHashSet(), offset => new("--formula", 1, offset + 1), complaints);
        found?.WarnOfSlips(parameters.Names);
        var options = new OptimizeOptions
        {
            Budget = parsed.GetValue(budget) ?? 1,
            Seed = parsed.GetValue(seed) ?? 1,
            Parameters = parameters.Parameters,
            Batch = (int)(parsed.GetValue(batch) ?? 1),
            Jobs = (int)(parsed.GetValue(jobs) ?? (server is null ? 1 : UsualWorkers)),
            TameOutliers = !parsed.GetValue(untamed),
            Journal = parsed.GetValue(journal),
        };

        // The overlap suits the usual number of workers, but all that it allows goes on the queue, in case there are more.
        options = server is not null && parsed.GetValue(jobs) is null ? options with { Overlap = options.Overlap, Jobs = Limits.Jobs } : options;
        complaints.AddAll(options.Validate(parameters.Start).FailToSeq().Map(wrong => new Complaint(place, wrong)));
        return complaints.Or(() => (
            new TuningProblem(goal, parameters, options),
            found is not null ? TuningObjective.Of(found, parameters) : expression is not null ? TuningObjective.Of(expression, text!, parsed.GetValue(noise) ?? 0, parameters) : null,
            server));
    }
}
