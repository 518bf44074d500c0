using System.CommandLine;

namespace Spsa.Rx.Runner;

/// <summary>spsa agent.</summary>
internal static class AgentCommand
{
    public static Command Create()
    {
        var scenario = new Argument<string>("SCENARIO")
        {
            Description = "The scenario, which all its agents must have the same.",
        };
        var name = new Option<string>("--name") { Description = "The agent to run here.", HelpName = "AGENT", Required = true };
        var run = new Option<string>("--run")
        {
            Description = "Any name that tells this run from others of the same scenario.",
            HelpName = "NAME",
        };
        var tick = Flags.Real(
            "--tick",
            "MILLISECONDS",
            "How long a tick takes. Default: 10.",
            new(value => value is >= 0.001 and <= 86_400_000, "milliseconds, from 0.001 to a day"));
        var cluster = new ClusterFlags("The server. Required.", required: true, queued: false);
        var json = Flags.Json();
        var program = new ProgramFlags();
        var timeout = Flags.Timeout();
        var output = new Option<string>("--out")
        {
            Description = "The folder for a program's evaluations, and the last few that failed. Default: spsa-results/agent.",
            HelpName = "DIR",
        };
        var command = Flags.Command(
            "agent",
            "Run one agent of a scenario on the wall clock, with its peers in other processes. "
            + "After --, a program to measure in place of its objective.",
            "spsa agent examples/sensors.toml --name sensor1 --nats nats://localhost:4222",
            [name, tick, run, .. cluster.All, .. program.All, timeout, output, json],
            scenario,
            program.Command);
        command.SetAction((parsed, cancellation) =>
        {
            var complaints = new Complaints();
            var server = cluster.Read(parsed, complaints);
            var deployed = ReadScenario(parsed.GetRequiredValue(scenario), complaints) is { } file
                ? DeployedAgent.Of(file, parsed.GetRequiredValue(name), parsed.GetValue(run), complaints)
                : null;
            var results = OutputFolder.PathOf(parsed.GetValue(output), "agent");
            var found = program.Read(parsed, results, deployed?.Seen.Names, complaints);
            if (found is not null && parsed.GetValue(timeout) is { } seconds)
            {
                found = found with { Timeout = TimeSpan.FromSeconds(seconds) };
            }

            deployed = deployed?.Measuring(found, complaints);
            var length = TimeSpan.FromMilliseconds(parsed.GetValue(tick) ?? 10);
            return complaints.Or(() => deployed!).OrRefuse(agent => server!.Connected(
                connection => agent.Run(connection, length, parsed.GetValue(json), cancellation), cancellation));
        });
        return command;
    }

    private static ScenarioFile? ReadScenario(string path, Complaints complaints)
    {
        var file = TextFile.Read(path)
            .Bind(text => ScenarioFile.Read(text, new(Path.GetDirectoryName(path) ?? "", needsObjectives: false)));
        return complaints.Take<ScenarioFile>(file);
    }
}
