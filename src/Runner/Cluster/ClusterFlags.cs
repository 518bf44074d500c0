using System.CommandLine;
using NATS.Client.Core;

namespace Spsa.Rx.Runner;

/// <summary>The options that name a NATS server, its credentials and a queue.</summary>
/// <param name="purpose">What the command does with the server.</param>
/// <param name="required">Whether the command needs one.</param>
/// <param name="queued">Whether it uses a work queue.</param>
internal sealed class ClusterFlags(string purpose, bool required, bool queued)
{
    private readonly Option<string> url = new("--nats")
    {
        Description = $"{purpose} NATS_USER and NATS_PASSWORD, or NATS_TOKEN, are read from the environment.",
        HelpName = "URL",
    };

    private readonly Option<string> queue = new("--queue")
    {
        Description = "The work queue. Use one for each program.",
        HelpName = "NAME",
    };

    private readonly Option<string> creds = Path("--creds", "A NATS credentials file.");
    private readonly Option<string> authority = Path("--tls-ca", "The certificate of the server's authority, in PEM.");
    private readonly Option<string> certificate = Path("--tls-cert", "This client's certificate, in PEM.");
    private readonly Option<string> key = Path("--tls-key", "The key of that certificate, in PEM.");

    public IEnumerable<Option> All => [url, .. queued ? [queue] : Array.Empty<Option>(), .. Files];

    private Option<string>[] Files => [creds, authority, certificate, key];

    public bool IsGiven(ParseResult parsed) => parsed.GetValue(url) is not null;

    /// <summary>The cluster, or null when none is named.</summary>
    public NatsSettings? Read(ParseResult parsed, Complaints complaints)
    {
        void Unless(bool fine, Option option, string text) => complaints.AddAll(fine ? [] : [new(new(option.Name), text)]);
        if (parsed.GetValue(url) is not { } given)
        {
            var unwanted = !required && All.All(option => parsed.GetResult(option) is null);
            Unless(unwanted, url, "Name the server, such as --nats nats://localhost:4222.");
            return null;
        }

        var servers = given.Split(',', StringSplitOptions.TrimEntries).Select(WithScheme).ToList();
        var addresses = servers.ConvertAll(Address);
        var name = queued ? parsed.GetValue(queue) : null;

        // A comma in a password would split it into two addresses, and the first would be tried and shown.
        var split = given.Split(',').Skip(1).Any(part => part.Contains('@') && !part.Contains("://"));
        Unless(
            !split && !addresses.Contains(null),
            url,
            "This is not a server's address. Write nats://HOST:PORT or tls://HOST:PORT, "
            + "and put a password with unusual characters in NATS_PASSWORD.");
        var named = !queued || !string.IsNullOrEmpty(name);
        Unless(named, queue, "Name the queue that the run and its workers share, such as --queue tuning.");
        var paired = parsed.GetValue(certificate) is null == parsed.GetValue(key) is null;
        Unless(paired, key, "Give both --tls-cert and --tls-key, or neither.");
        foreach (var option in Files)
        {
            var found = parsed.GetValue(option) is not { } path || File.Exists(path);
            Unless(found, option, "There is no such file. Check the name and the folder.");
        }

        var options = new NatsOpts
        {
            Url = string.Join(',', servers),
            Name = "spsa",
            AuthOpts = new()
            {
                Username = Secret("NATS_USER"),
                Password = Secret("NATS_PASSWORD"),
                Token = Secret("NATS_TOKEN"),
                CredsFile = parsed.GetValue(creds),
            },
            TlsOpts = new()
            {
                Mode = Files[1..].Any(option => parsed.GetValue(option) is not null) ? TlsMode.Require : TlsMode.Auto,
                CaFile = parsed.GetValue(authority),
                CertFile = parsed.GetValue(certificate),
                KeyFile = parsed.GetValue(key),
            },
            ConnectTimeout = TimeSpan.FromSeconds(8),
            ReconnectWaitMin = TimeSpan.FromMilliseconds(250),
            ReconnectWaitMax = TimeSpan.FromSeconds(2),
            IgnoreAuthErrorAbort = true,
            PingInterval = TimeSpan.FromSeconds(10),
        };
        return new(string.Join(", ", addresses), options, name ?? "");
    }

    private static Option<string> Path(string name, string description) =>
        new(name) { Description = description, HelpName = "FILE" };

    private static string WithScheme(string server) => server.Contains("://") ? server : $"nats://{server}";

    private static string? Address(string server) =>
        Uri.TryCreate(server, UriKind.Absolute, out var uri)
        && uri is { Scheme: "nats" or "tls" or "ws" or "wss", Host.Length: > 0 }
        && !$"{uri.PathAndQuery}{uri.Fragment}".Contains('@')
            ? uri.GetComponents(UriComponents.SchemeAndServer, UriFormat.Unescaped)
            : null;

    // Once read it is unset, so that a worker's program cannot print it into a failure, and so into a journal.
    private static string? Secret(string variable)
    {
        var value = Environment.GetEnvironmentVariable(variable);
        Environment.SetEnvironmentVariable(variable, null);
        return string.IsNullOrEmpty(value) ? null : value;
    }
}
