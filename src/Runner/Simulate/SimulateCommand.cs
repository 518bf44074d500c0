using System.CommandLine;
using Spsa.Rx.Nats;

namespace Spsa.Rx.Runner;

/// <summary>spsa simulate.</summary>
internal static class SimulateCommand
{
    public static Command Create()
    {
        var methods = MethodTable.All.Select(method => $"\n{method.Name}: {method.Summary}");
        var scenario = new Argument<string>("SCENARIO")
        {
            Description = $"A TOML file of agents, links and settings to sweep. Its method is one of:{string.Concat(methods)}",
        };
        var jobs = Flags.Jobs($"Runs at a time. Default: one for each core, or {RemoteRuns.Queued} with --nats.");
        var output = Flags.Out("<scenario>");
        var json = Flags.Json();
        var cluster = new ClusterFlags("Spread the runs over workers, through this server.", required: false, queued: true);
        var command = Flags.Command(
            "simulate",
            "Run a network of agents on virtual time.",
            "spsa simulate examples/dspg.toml --out results",
            [jobs, output, json, .. cluster.All],
            scenario);
        command.SetAction((parsed, cancellation) =>
        {
            var path = parsed.GetRequiredValue(scenario);
            var complaints = new Complaints();
            var server = cluster.Read(parsed, complaints);
            var file = complaints.Take<ScenarioFile>(TextFile.Read(path).Bind(ScenarioFile.Read));
            if (server is not null && file?.FirstFile is { } named)
            {
                complaints.Add(
                    named.Place, "Workers get only the scenario's text, and not its data or link files. Run it without --nats.");
            }

            var opened = complaints.Or(() => Path.GetFileNameWithoutExtension(path))
                .Bind(name => OutputFolder.Open(parsed.GetValue(output), name));
            return opened.OrRefuse(folder =>
            {
                Task<int> With(RunExecutor player, int usualJobs) =>
                    Run(file!, player, folder, (int)(parsed.GetValue(jobs) ?? usualJobs), parsed.GetValue(json), cancellation);
                Task<int> OnWorkers(Coordinator coordinator) => With(RemoteRuns.Player(coordinator, file!), RemoteRuns.Queued);
                return server?.Coordinating(OnWorkers, cancellation) ?? With(SweepRunner.Locally, Environment.ProcessorCount);
            });
        });
        return command;
    }

    private static async Task<int> Run(
        ScenarioFile file, RunExecutor player, OutputFolder folder, int jobs, bool json, CancellationToken cancellation)
    {
        file.DataCounts.Concat(file.Notices).ToList().ForEach(Terminal.Say);
        var cells = await Terminal.WithProgress(progress => SweepRunner.Run(file, jobs, player, progress, cancellation));
        var result = new SweepSummary(file, cells);
        try
        {
            Terminal.Result(json, () => SweepJson.Of(file.Sweep, cells), result.Tables());
            result.Warnings().ToList().ForEach(Terminal.Say);
        }
        finally
        {
            // An interruption with nothing to show must not replace the results of an earlier run.
            if (cells.Count > 0)
            {
                WholeFile.WriteEach(() => result.WriteCsv(folder.Location), () => folder.WriteReport(SweepReport.Of(result)));
            }
        }

        return result.IsComplete ? ExitStatus.Done : ExitStatus.Interrupted;
    }
}
