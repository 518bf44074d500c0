using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>spsa simulate.</summary>
internal static class SimulateCommand
{
    public static Command Create()
    {
        var scenario = new Argument<string>("SCENARIO") { Description = "A TOML file of agents, links and settings to sweep." };
        var jobs = Flags.Jobs($"Runs at a time. Default: one for each core, or {RemoteRuns.Queued} with --nats.");
        var (output, json, cluster) = (Flags.Out("<scenario>"), Flags.Json(), new ClusterFlags("Spread the runs over workers, through this server.", required: false, queued: true));
        var command = Flags.Command(
            "simulate", "Run a network of agents on virtual time.", "spsa simulate examples/dspg.toml --out results", [jobs, output, json, .. cluster.All], scenario);
        command.SetAction((parsed, cancellation) =>
        {
            var (path, complaints) = (parsed.GetRequiredValue(scenario), new Complaints());
            var (server, file) = (cluster.Read(parsed, complaints), complaints.Take<ScenarioFile>(TextFile.Read(path).Bind(ScenarioFile.Read)));
            complaints.Unless(server is null || file?.FirstFile is null, file?.FirstFile?.Place ?? default, "Workers get only the scenario's text, and not its data or link files. Run it without --nats.");
            return complaints.Or(() => 0).Bind(_ => OutputFolder.Open(parsed.GetValue(output), Path.GetFileNameWithoutExtension(path))).OrRefuse(folder =>
            {
                Task<int> With(RunExecutor player, int usualJobs) => Run(file!, player, folder, (int)(parsed.GetValue(jobs) ?? usualJobs), parsed.GetValue(json), cancellation);
                return server?.Coordinating(coordinator => With(RemoteRuns.Player(coordinator, file!), RemoteRuns.Queued), cancellation)
                    ?? With(SweepRunner.Locally, Environment.ProcessorCount);
            });
        });
        return command;
    }

    private static async Task<int> Run(ScenarioFile file, RunExecutor player, OutputFolder folder, int jobs, bool json, CancellationToken cancellation)
    {
        file.Notices.ToList().ForEach(Terminal.Say);
        var cells = await Terminal.WithProgress(progress => SweepRunner.Run(file, jobs, player, progress, cancellation));
        var result = new SweepResult(file, cells);
        try
        {
            Terminal.Result(json, result.ToJson, result.Tables());
            result.Warnings().ToList().ForEach(Terminal.Say);
        }
        finally
        {
            // An interruption with nothing to show must not replace the results of an earlier run.
            if (cells.Count > 0)
            {
                result.WriteCsv(folder);
                folder.WriteReport(SweepReport.Of(result));
            }
        }

        return cells.Count < file.Sweep.Count ? ExitStatus.Interrupted : ExitStatus.Done;
    }
}
