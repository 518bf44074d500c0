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
    private readonly Argument<string[]> program = Flags.Program();
    private long evaluations;
    private long runs;

    public Command Create()
    {
        var command = Flags.Command(
            "worker",
            "Take a sweep's runs from a queue, and with a program also evaluations, until interrupted.",
            "spsa worker --nats nats://localhost:4222 --queue tuning -- ./simulate {x} {y} {seed}",
            [.. cluster.All, jobs, json],
            program);
        command.SetAction((parsed, cancellation) =>
        {
            var complaints = new Complaints();
            var (server, found) = (cluster.Read(parsed, complaints), UserProgram.Find(Flags.ProgramIn(parsed, program, complaints), null, complaints));
            return complaints.Or(() => server!).OrRefuse(named => named.Connected(connection => Serve(connection, named, found, parsed, cancellation), cancellation));
        });
        return command;
    }

    private async Task<int> Serve(INatsConnection connection, NatsSettings server, UserProgram? found, ParseResult parsed, CancellationToken cancellation)
    {
        var worker = await Worker.JoinAsync(connection, server.Queue, Terminal.Say, cancellation);
        Terminal.Say($"Waiting for {(found is null ? "scenario" : "evaluation and scenario")} jobs on the queue {Spelling.Quote(server.Queue)} at {server}. Ctrl-C stops.");
        await Task.WhenAll(Enumerable.Range(0, (int)(parsed.GetValue(jobs) ?? 1)).Select(_ => Task.WhenAll(
            RemoteRuns.Serve(worker, () => Interlocked.Increment(ref runs), cancellation),
            found is null ? Task.CompletedTask : worker.ServeAsync((job, stop) => Evaluate(found, job, stop), cancellation))));
        Terminal.Result(
            parsed.GetValue(json),
            () => new() { ["evaluations"] = evaluations, ["runs"] = runs, ["dropped"] = worker.Dropped },
            [],
            $"Evaluations: {evaluations}. Runs: {runs}. Messages dropped: {worker.Dropped}.");
        return ExitStatus.Interrupted;
    }

    // The numbers are written out here, so no text from the network reaches the program's arguments.
    private Task<double> Evaluate(UserProgram found, EvaluationJob job, CancellationToken stop)
    {
        var parameters = new ParameterList(job.Parameters, job.X);
        if (Interlocked.Increment(ref evaluations) == 1)
        {
            found.WarnOfSlips(parameters.Names);
        }

        return (found with { Timeout = job.Timeout }).Evaluate(UserProgram.Values(parameters, job.X, job.Seed), stop);
    }
}
