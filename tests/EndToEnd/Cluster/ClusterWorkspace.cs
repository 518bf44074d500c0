using System.Text.RegularExpressions;
using NATS.Client.Core;
using NATS.Client.JetStream;

namespace Spsa.Rx.EndToEnd;

/// <summary>A workspace with a NATS server of its own, on a free loopback port.</summary>
public abstract partial class ClusterWorkspace : Workspace
{
    private string port = "-1";

    /// <summary>A short run over the queue q, which lacks only the server.</summary>
    protected static string[] Run { get; } = ["minimize", "--start", "x=1", "--budget", "5", "--queue", "q"];

    protected string Url => $"nats://127.0.0.1:{port}";

    /// <summary>Waits until a process that goes on running has said something.</summary>
    protected static void Says(Child child, string text)
    {
        Until(() => child.Errors.Contains(text) || child.HasExited);
        Assert.Contains(text, child.Errors);
    }

    protected static int Times(Child child, string text) => child.Errors.Split(text).Length - 1;

    /// <summary>Starts the server, or starts it again on the same port and files.</summary>
    protected Child Server(params string[] options)
    {
        var server = Launch(Installed("nats-server"), ["-js", "-a", "127.0.0.1", "-p", port, "-sd", "store", .. options]);
        Until(() => server.Errors.Contains("Server is ready") || server.HasExited);
        Assert.False(server.HasExited, server.Errors);
        port = Listening().Match(server.Errors).Groups[1].Value;
        return server;
    }

    /// <summary>Starts the server with a configuration file.</summary>
    protected Child Configured(string configuration) => Server("-c", Write("server.conf", configuration));

    protected NatsConnection Connect() => new(new() { Url = Url });

    protected Child Worker(string queue, params string[] more)
    {
        var worker = Start(["worker", "--nats", Url, "--queue", queue, "--json", .. more]);
        Until(() => worker.Errors.Contains("Waiting for") || worker.HasExited);
        return worker;
    }

    /// <summary>Starts one of two agents that average their values.</summary>
    protected Child Averaging(int agent, int steps, params string[] more)
    {
        var scenario = Write($"averaging{agent}.toml", $$"""
            method = 'averaging'
            steps = {{steps}}
            gain = 0.1
            agent = [{ variables = { x = 0 } }, { variables = { y = 4 } }]
            """);
        return Start(["agent", scenario, "--name", $"agent{agent}", "--nats", Url, "--json", .. more]);
    }

    protected async Task<long> JobsHeld()
    {
        await using var connection = Connect();
        var streams = await new NatsJSContext(connection).ListStreamsAsync().ToListAsync();
        Assert.NotEmpty(streams);
        return streams.Sum(stream => stream.Info.State.Messages);
    }

    [GeneratedRegex(@"client connections on 127\.0\.0\.1:(\d+)")]
    private static partial Regex Listening();
}
