using System.Security.Authentication;
using NATS.Client.Core;
using Spsa.Rx.Nats;

namespace Spsa.Rx.Runner;

/// <summary>A NATS server and how to reach it. Secrets stay in the client's options: only the address is ever shown.</summary>
/// <param name="Address">The scheme, host and port.</param>
/// <param name="Options">What the client gets.</param>
/// <param name="Queue">The work queue, for the commands that use one.</param>
internal sealed record NatsSettings(string Address, NatsOpts Options, string Queue)
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);

    private string Untrusted =>
        $"TLS with {Address} failed. The server may want a certificate that it trusts: check --tls-cert and --tls-key.";

    /// <summary>Runs a command while connected. The first connection must succeed; later ones are tried for ever.</summary>
    public async Task<int> Connected(Func<INatsConnection, Task<int>> run, CancellationToken cancellation)
    {
        var connection = new NatsConnection(Options);
        try
        {
            await connection.ConnectAsync().AsTask().WaitAsync(Patience, cancellation);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            return Terminal.Refuse([ComplaintOf(error, connection.ServerInfo?.TlsVerify ?? false)]);
        }

        var ending = false;
        var away = false;
        ValueTask Changed(bool gone)
        {
            var news = gone ? $"The server at {Address} is away. Carrying on, and trying again." : "The server is back.";
            Terminal.SayIf(gone != away && !ending, news);
            away = gone;
            return default;
        }

        connection.ConnectionDisconnected += (_, _) => Changed(gone: true);
        connection.ConnectionOpened += (_, _) => Changed(gone: false);
        try
        {
            return await run(connection);
        }
        finally
        {
            // Closing waits for the last messages to be sent, which a server that is away would put off for ever.
            ending = true;
            await Task.WhenAny(connection.DisposeAsync().AsTask(), Task.Delay(TimeSpan.FromSeconds(2), CancellationToken.None));
        }
    }

    /// <summary>Runs a command with the queue open, and leaves none of its jobs behind.</summary>
    public Task<int> Coordinating(Func<Coordinator, Task<int>> run, CancellationToken cancellation)
    {
        return Connected(Coordinate, cancellation);

        async Task<int> Coordinate(INatsConnection connection)
        {
            await using var coordinator = await Coordinator.JoinAsync(connection, Queue, Terminal.Say, cancellation);
            var status = await run(coordinator);
            Terminal.SayIf(coordinator.Dropped > 0, $"Messages dropped: {coordinator.Dropped}.");
            return status;
        }
    }

    public override string ToString() => Address;

    private Complaint ComplaintOf(Exception error, bool wantsCertificate)
    {
        const string NotCredentials =
            "This is not a credentials file. Give one with a user's JWT and seed, as nsc generate creds writes it.";
        var ofCredentials = error.Message.StartsWith("Error loading creds", StringComparison.Ordinal)
            || error.GetBaseException() is NATS.NKeys.NKeysException;
        return ofCredentials ? new(new("--creds"), NotCredentials) : new(new("--nats"), Explain(error, wantsCertificate));
    }

    private string Explain(Exception error, bool wantsCertificate) => error switch
    {
        NatsServerException { IsAuthError: true } =>
            $"The server at {Address} refused the credentials. "
            + "Check NATS_USER and NATS_PASSWORD, NATS_TOKEN, --creds, or those in the URL.",
        AuthenticationException =>
            $"TLS with {Address} failed. {error.Message} Check --tls-ca, --tls-cert and --tls-key, and the host's name.",

        // Under TLS 1.3 the server's verdict on our certificate comes after the handshake, as a failed read or a closed
        // connection.
        IOException when error.GetBaseException() is System.Security.Cryptography.CryptographicException => Untrusted,
        System.Security.Cryptography.CryptographicException or ArgumentException =>
            "A certificate or key cannot be read. Give PEM files that belong together to --tls-ca, --tls-cert and --tls-key.",
        { InnerException: { } inner } => Explain(inner, wantsCertificate),
        _ when wantsCertificate => Untrusted,
        _ => $"No NATS server answers at {Address}. "
            + "Check the host and the port, that nats-server -js runs there, and any TLS or credentials files.",
    };
}
