using System.CommandLine;
using NATS.Client.Core;
using Spsa.Rx.Nats;

namespace Spsa.Rx.Runner;

/// <summary>spsa worker.</summary>
internal sealed class WorkerCommand
{
    private readonly ClusterFlags cluster = new("The server. Required.", required: true, queued: true);
    private readonly Option<long?> jobs = Flags.Jobs("Evaluations at a time, and as many of a sweep's runs. Default: 1.");
    private readonly Option<bool> json = Flags.Json();
    private readonly Option<bool> duel = new("--duel")
    {
        Description = "Take only duels. Without it, the run says whether an evaluation is one.",
    };

    private readonly Option<string> output = new("--out")
    {
        Description = "The folder for evaluations' own folders, and the last few that failed. Default: spsa-results/worker.",
        HelpName = "DIR",
    };

    private readonly ProgramFlags program = new();
    private long evaluations;
    private long runs;

    public Command Create()
    {
        var command = Flags.Command(
            "worker",
            "Take a sweep's runs from a queue, and with a program also evaluations, until interrupted.",
            "spsa worker --nats nats://localhost:4222 --queue tuning -- ./simulate {x} {y} {seed}",
            [.. cluster.All, jobs, .. program.All, duel, output, json],
            program.Command);
        command.SetAction((parsed, cancellation) =>
        {
            var complaints = new Complaints();
            var server = cluster.Read(parsed, complaints);
            var found = program.Read(parsed, OutputFolder.PathOf(parsed.GetValue(output), "worker"), null, complaints);
            return complaints.Or(() => server!).OrRefuse(named =>
                named.Connected(connection => Serve(connection, named, found, parsed, cancellation), cancellation));
        });
        return command;
    }

    private async Task<int> Serve(
        INatsConnection connection, NatsSettings server, UserProgram? found, ParseResult parsed, CancellationToken cancellation)
    {
        await using var running = found;
        var worker = await Worker.JoinAsync(connection, server.Queue, Terminal.Say, cancellation);
        var kinds = found is null ? "scenario" : "evaluation and scenario";
        Terminal.Say($"Waiting for {kinds} jobs on the queue {Spelling.Quote(server.Queue)} at {server}. Ctrl-C stops.");
        Task ServeRuns() => RemoteRuns.Serve(worker, () => Interlocked.Increment(ref runs), cancellation);
        var evaluate = found is null ? null : Objective(found, parsed.GetValue(duel));
        Task ServeEvaluations() => evaluate is null ? Task.CompletedTask : worker.ServeObservationsAsync(evaluate, cancellation);
        var slots = Enumerable.Range(0, (int)(parsed.GetValue(jobs) ?? 1));
        await Task.WhenAll(slots.Select(_ => Task.WhenAll(ServeRuns(), ServeEvaluations())));
        Terminal.Result(
            parsed.GetValue(json),
            () => new() { ["evaluations"] = evaluations, ["runs"] = runs, ["dropped"] = worker.Dropped },
            [],
            $"Evaluations: {evaluations}. Runs: {runs}. Messages dropped: {worker.Dropped}.");
        return ExitStatus.Interrupted;
    }

    private Func<EvaluationJob, CancellationToken, Task<Observation>> Objective(UserProgram found, bool onlyDuels)
    {
        var requirements = new JobRequirements(found.Reader);
        return (job, stop) =>
        {
            var parameters = new ParameterList(job.Parameters, job.X);
            if (Interlocked.Increment(ref evaluations) == 1)
            {
                found.WarnOfSlips(parameters, job.Against.Length > 0, job.Instance is null ? [] : [job.Instance]);
            }

            var request = new Request(parameters, job.X, job.Against, job.Seed)
            {
                Instance = job.Instance,
                Requirements = requirements.Read(job.Requirements, parameters),
            };
            return JobCheck.Objection(found, request, onlyDuels) is { } objection
                ? throw new EvaluationException(objection)
                : (found with { Timeout = job.Timeout }).Evaluate(request, stop);
        };
    }
}
