using System.Text.RegularExpressions;
using NATS.Client.Core;
using NATS.Client.JetStream;

namespace Spsa.Rx.EndToEnd;

/// <summary>A workspace with a NATS server of its own, on a free loopback port.</summary>
public abstract partial class ClusterWorkspace : Workspace
{
    private string port = "-1";

    protected string Url => $"nats://127.0.0.1:{port}";

    /// <summary>Starts the server, or starts it again on the same port and files.</summary>
    protected Child Server(params string[] options)
    {
        var server = Launch(Installed("nats-server"), ["-js", "-a", "127.0.0.1", "-p", port, "-sd", "store", .. options]);
        Until(() => server.Errors.Contains("Server is ready") || server.HasExited);
        Assert.False(server.HasExited, server.Errors);
        port = Listening().Match(server.Errors).Groups[1].Value;
        return server;
    }

    protected NatsConnection Connect() => new(new() { Url = Url });

    protected Child Worker(string queue, params string[] more)
    {
        var worker = Start(["worker", "--nats", Url, "--queue", queue, "--json", .. more]);
        Until(() => worker.Errors.Contains("Waiting for") || worker.HasExited);
        return worker;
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
