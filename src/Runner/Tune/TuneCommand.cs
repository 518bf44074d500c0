using System.CommandLine;
using System.Diagnostics;
using Spsa.Rx.Nats;

namespace Spsa.Rx.Runner;

/// <summary>spsa minimize and spsa maximize.</summary>
internal sealed class TuneCommand(Goal goal)
{
    private const int UsualWorkers = 16;

    private readonly long began = Stopwatch.GetTimestamp();
    private readonly string name = goal == Goal.Maximize ? "maximize" : "minimize";
    private readonly ProblemFlags problem = new(timed: true);
    private readonly RunFlags run = new();
    private readonly ProgramFlags program = new();
    private readonly Option<string> journal = new("--journal")
    {
        Description = "Record every evaluation here. Run again to carry on.",
        HelpName = "FILE",
    };

    private readonly Option<long?> jobs = Flags.Jobs("Evaluations at a time. Default: 1, or enough for 16 workers with --nats.");
    private readonly Option<double?> timeout = Flags.Timeout();
    private readonly Option<string> formula = new("--formula")
    {
        Description = "Optimise this formula instead of a program.",
        HelpName = "TEXT",
    };

    private readonly Option<double?> noise =
        Flags.Real("--noise", "SD", "Add normal noise to the formula.", NumberRange.NotNegative);

    private readonly Option<bool> json = Flags.Json();
    private readonly ClusterFlags cluster =
        new("Put the evaluations on a queue for workers, through this server.", required: false, queued: true);

    private readonly Option<string> output = Flags.Out(goal == Goal.Maximize ? "maximize" : "minimize");

    public Command Create()
    {
        var command = Flags.Command(
            name,
            $"Find the parameters that make a program's output, or a formula, {(goal == Goal.Maximize ? "highest" : "lowest")}.",
            $"spsa {name} --start x=1,y=2 --budget 500 --journal run.jsonl -- ./simulate {{x}} {{y}} {{seed}}",
            [.. problem.All, .. run.All, journal, jobs, .. program.All, timeout, formula, noise, output, json, .. cluster.All],
            program.Command);
        command.SetAction(Execute);
        return command;
    }

    private async Task<int> Execute(ParseResult parsed, CancellationToken cancellation)
    {
        var ready =
            from input in Read(parsed)
            from folder in OutputFolder.Open(parsed.GetValue(output), name, [.. parsed.Tokens.Select(token => token.Value)])
            select (input, folder);

        // Whether the file or the journal is then refused, the cause may be that a program wrote over the file.
        var results = OutputFolder.PathOf(parsed.GetValue(output), name);
        var hint = parsed.GetValue<string>("--params") is { } file ? ParameterCopy.Hint(file, results) : null;
        Terminal.SayIf(hint is not null && (ready.IsFail || File.Exists(parsed.GetValue(journal))), hint ?? "");
        return await ready.OrRefuse(both => Start(both.input, both.folder, parsed, cancellation));
    }

    private Task<int> Start(Input input, OutputFolder folder, ParseResult parsed, CancellationToken cancellation)
    {
        Task<int> With(TuningObjective objective) =>
            new ReportedRun(WithTimeLeft(input.Job), folder, parsed.GetValue(json)).Run(objective, cancellation);
        Task<int> OnWorkers(Coordinator coordinator) =>
            With(new(null, coordinator.RunObjective(input.Job.Options, Timeout(parsed))));
        return input.Server?.Coordinating(OnWorkers, cancellation) ?? With(input.Local!);
    }

    // The time that it took to read the input, and to reach a server, counts too.
    private TuningProblem WithTimeLeft(TuningProblem job)
    {
        var left = job.Options.MaxTime - Stopwatch.GetElapsedTime(began);
        return job with { Options = job.Options with { MaxTime = left <= TimeSpan.Zero ? TimeSpan.FromTicks(1) : left } };
    }

    private TimeSpan? Timeout(ParseResult parsed) =>
        parsed.GetValue(timeout) is { } seconds ? TimeSpan.FromSeconds(seconds) : null;

    private LanguageExt.Validation<Complaint, Input> Read(ParseResult parsed)
    {
        var complaints = new Complaints();
        var place = new Place($"spsa {name}");
        var text = parsed.GetValue(formula);
        var terms = run.Read(parsed, complaints);
        var job = problem.Read(parsed, goal, parsed.GetValue(journal), complaints, terms);
        bool[] objectives = [text is not null, program.Words(parsed, complaints).Length > 0, cluster.IsGiven(parsed)];
        complaints.Unless(
            objectives.Count(given => given) == 1,
            place,
            "Give one thing to optimise: --formula TEXT, or -- PROGRAM ARG..., "
            + "or --nats URL --queue NAME with the program on the workers.");
        complaints.Unless(
            text is not null || parsed.GetValue(noise) is null, place, "--noise goes only with --formula. Remove it.");
        complaints.Unless(
            text is null || !run.HasInstances(parsed),
            new("--instances"),
            "A formula is the same on every instance. Give a program that takes {instance}, or leave this out.");
        var results = OutputFolder.PathOf(parsed.GetValue(output), name);
        var found = program.Read(parsed, results, job is { Duels: true } ? [] : job?.Parameters.Names, complaints);
        var server = cluster.Read(parsed, complaints);
        var expression = text is null ? null : new Formula(text);
        if (job is not null)
        {
            expression?.Check(job.Parameters.Names.ToHashSet(), offset => new("--formula", 1, offset + 1), complaints);
            CheckRequirements(job, terms.Requirements, found, ofFormula: text is not null, complaints);
            if (Placeholders.InstanceFault(job.Parameters, job.Duels, run.HasInstances(parsed)) is { } fault)
            {
                complaints.Add(place, fault);
            }
            else if (run.HasInstances(parsed) == terms.Instances.Length > 0)
            {
                found?.WarnOfSlips(job.Parameters, job.Duels, terms.Instances);
            }
        }

        return complaints.Or(() =>
        {
            var options = WithJobs(job!.Options, (int?)parsed.GetValue(jobs), onWorkers: server is not null);
            var limits = terms.Requirements;
            var local = (found, expression) switch
            {
                (not null, _) => TuningObjective.Of(found with { Timeout = Timeout(parsed) }, job.Parameters, limits),
                (_, not null) => TuningObjective.Of(expression, text!, parsed.GetValue(noise) ?? 0, job.Parameters, limits),
                _ => null,
            };
            return new Input(job with { Options = options }, local, server);
        });
    }

    // What workers read is not known here, so they check the names themselves.
    private static void CheckRequirements(
        TuningProblem job, RequirementText[] requirements, UserProgram? found, bool ofFormula, Complaints complaints)
    {
        found?.Reader.Check(requirements, job.Parameters.Names, complaints);
        foreach (var requirement in ofFormula ? requirements : [])
        {
            requirement.Check(job.Parameters.Names.ToHashSet(), complaints);
        }
    }

    private static OptimizeOptions WithJobs(OptimizeOptions options, int? jobs, bool onWorkers)
    {
        if (jobs is not null || !onWorkers)
        {
            return options with { Jobs = jobs ?? 1 };
        }

        // The overlap suits the usual number of workers, but all that it allows goes on the queue, in case there are more.
        var usual = options with { Jobs = UsualWorkers };
        return usual with { Overlap = usual.Overlap, Jobs = Limits.Jobs };
    }

    /// <summary>A problem, with either an objective to evaluate here or the server of its workers.</summary>
    private sealed record Input(TuningProblem Job, TuningObjective? Local, NatsSettings? Server);
}
