using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>spsa simulate.</summary>
internal static class SimulateCommand
{
    public static Command Create()
    {
        var scenario = new Argument<string>("SCENARIO") { Description = "A TOML file of agents, links and settings to sweep." };
        var (jobs, output, json) = (Flags.Jobs("Runs at a time. Default: one for each core."), Flags.Out("<scenario>"), Flags.Json());
        var command = Flags.Command("simulate", "Run a network of agents on virtual time.", "spsa simulate examples/dspg.toml --out results");
        command.Add(scenario);
        Array.ForEach<Option>([jobs, output, json], command.Add);
        command.SetAction((parsed, cancellation) =>
        {
            var path = parsed.GetRequiredValue(scenario);
            var ready =
                from file in TextFile.Read(path).Bind(ScenarioFile.Read)
                from folder in OutputFolder.Open(parsed.GetValue(output), Path.GetFileNameWithoutExtension(path))
                select (file, folder);
            return ready.OrRefuse(input =>
                Run(input.file, input.folder, (int)(parsed.GetValue(jobs) ?? Environment.ProcessorCount), parsed.GetValue(json), cancellation));
        });
        return command;
    }

    private static async Task<int> Run(ScenarioFile file, OutputFolder folder, int jobs, bool json, CancellationToken cancellation)
    {
        var cells = await Terminal.WithProgress(progress => SweepRunner.Run(file, jobs, SweepRunner.Locally, progress, cancellation));
        var result = new SweepResult(file, cells);
        Terminal.Result(json, result.ToJson, result.Tables());
        result.Warnings().ToList().ForEach(Terminal.Say);

        // An interruption with nothing to show must not replace the results of an earlier run.
        if (cells.Count > 0)
        {
            result.WriteCsv(folder);
            folder.WriteReport(SweepReport.Of(result));
        }

        return cells.Count < file.Sweep.Count ? Exit.Interrupted : Exit.Done;
    }
}
