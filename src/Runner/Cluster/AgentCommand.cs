using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>spsa agent.</summary>
internal static class AgentCommand
{
    public static Command Create()
    {
        var scenario = new Argument<string>("SCENARIO") { Description = "The scenario, which all its agents must have the same." };
        var name = new Option<string>("--name") { Description = "The agent to run here.", HelpName = "AGENT", Required = true };
        var run = new Option<string>("--run") { Description = "Any name that tells this run from others of the same scenario.", HelpName = "NAME" };
        var tick = Flags.Real("--tick", "MILLISECONDS", "How long a tick takes. Default: 10.", new(value => value is >= 0.001 and <= 86_400_000, "milliseconds, from 0.001 to a day"));
        var (cluster, json) = (new ClusterFlags("The server. Required.", required: true, queued: false), Flags.Json());
        var (program, timeout) = (new ProgramFlags(), Flags.Timeout());
        var output = new Option<string>("--out") { Description = "The folder for a program's evaluations, and the last few that failed. Default: spsa-results/agent.", HelpName = "DIR" };
        var command = Flags.Command(
            "agent",
            "Run one agent of a scenario on the wall clock, with its peers in other processes. After --, a program to measure in place of its objective.",
            "spsa agent examples/sensors.toml --name sensor1 --nats nats://localhost:4222",
            [name, tick, run, .. cluster.All, .. program.All, timeout, output, json],
            scenario,
            program.Command);
        command.SetAction((parsed, cancellation) =>
        {
            var complaints = new Complaints();
            var (server, path) = (cluster.Read(parsed, complaints), parsed.GetRequiredValue(scenario));
            var file = complaints.Take<ScenarioFile>(TextFile.Read(path).Bind(text => ScenarioFile.Read(text, new(Path.GetDirectoryName(path) ?? "", needsObjectives: false))));
            var deployed = file is null ? null : DeployedAgent.Of(file, parsed.GetRequiredValue(name), parsed.GetValue(run), complaints);
            var found = program.Read(parsed, OutputFolder.PathOf(parsed.GetValue(output), "agent"), deployed?.Seen.Names, complaints);
            deployed = deployed?.Measuring(found is not null && parsed.GetValue(timeout) is { } seconds ? found with { Timeout = TimeSpan.FromSeconds(seconds) } : found, complaints);
            var length = TimeSpan.FromMilliseconds(parsed.GetValue(tick) ?? 10);
            return complaints.Or(() => deployed!).OrRefuse(agent =>
                server!.Connected(connection => agent.Run(connection, length, parsed.GetValue(json), cancellation), cancellation));
        });
        return command;
    }
}
