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
        Task ServeEvaluations() => found is null
            ? Task.CompletedTask
            : worker.ServeAsync((job, stop) => Evaluate(found, job, parsed.GetValue(duel), stop), cancellation);
        var slots = Enumerable.Range(0, (int)(parsed.GetValue(jobs) ?? 1));
        await Task.WhenAll(slots.Select(_ => Task.WhenAll(ServeRuns(), ServeEvaluations())));
        Terminal.Result(
            parsed.GetValue(json),
            () => new() { ["evaluations"] = evaluations, ["runs"] = runs, ["dropped"] = worker.Dropped },
            [],
            $"Evaluations: {evaluations}. Runs: {runs}. Messages dropped: {worker.Dropped}.");
        return ExitStatus.Interrupted;
    }

    // The numbers are written out here, so the only text from the network that can reach the program is a name or a label.
    private Task<double> Evaluate(UserProgram found, EvaluationJob job, bool onlyDuels, CancellationToken stop)
    {
        var parameters = new ParameterList(job.Parameters, job.X);
        if (Interlocked.Increment(ref evaluations) == 1)
        {
            found.WarnOfSlips(parameters, job.Against.Length > 0);
        }

        return Objection(found, job, onlyDuels) is { } objection
            ? throw new EvaluationException(objection)
            : (found with { Timeout = job.Timeout }).Evaluate(parameters, job.X, job.Against, job.Seed, stop);
    }

    private static string? Objection(UserProgram found, EvaluationJob job, bool onlyDuels)
    {
        if (onlyDuels && job.Against.Length == 0)
        {
            return "The worker takes only duels. Give --duel to the run too.";
        }

        if (found.UsesNames && job.Parameters.FirstOrDefault(one => !IsPlainName(one.Name)) is { } odd)
        {
            return $"A worker does not put the name {Spelling.Quote(odd.Name)} in {{each.name}}. "
                + "Use letters, digits, spaces and _ . - [ ], beginning with a letter or _.";
        }

        var labels = job.Parameters
            .Where(one => !one.Choices.All(IsPlainLabel) && found.Spells(one.Name))
            .SelectMany(one => one.Choices);
        return labels.FirstOrDefault(label => !IsPlainLabel(label)) is { } label
            ? $"A worker does not put the label {Spelling.Quote(label)} in an argument or a template. "
                + "Use letters, digits and _ . - + : , or read it from standard input."
            : null;
    }

    private static bool IsPlainName(string name) =>
        name is [var first, ..] && (char.IsLetter(first) || first == '_') && HasOnly(name, " _.-[]");

    private static bool IsPlainLabel(string label) => HasOnly(label, "_.-+:,");

    private static bool HasOnly(string text, string marks) =>
        text.All(letter => char.IsLetterOrDigit(letter) || marks.Contains(letter));
}
