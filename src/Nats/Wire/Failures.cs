using System.Text.RegularExpressions;

namespace Spsa.Rx.Nats;

/// <summary>The cause and the cure of a call that failed. The numbers are JetStream's error codes.</summary>
internal static partial class Failures
{
    /// <summary>Whether it came from the server or its absence, and so is no bug.</summary>
    public static bool IsOfServer(Exception error) =>
        error is NatsException or OperationCanceledException or TimeoutException or ObjectDisposedException;

    /// <summary>
    /// Whether the server said no. What a cluster says while it elects a leader, or lacks one, is only a delay.
    /// </summary>
    public static bool IsRefusal(Exception error) =>
        error is NatsJSApiException { Error: { Code: not 404, ErrCode: not (0 or 10004 or 10008 or 10009 or 10118 or 10119) } };

    public static string Explain(Exception error, INatsConnection connection) => error switch
    {
        NatsJSApiException { Error: var refusal } when IsRefusal(error) =>
            $"JetStream refused: {refusal.Description}. {Cure(refusal.ErrCode)}",
        NatsJSProtocolException => $"JetStream refused: {error.Message}. Check the consumer's limits.",
        _ when connection.ConnectionState != NatsConnectionState.Open =>
            "The server is away. Check that it runs, and can be reached.",
        _ when connection.ServerInfo is { JetStreamAvailable: false } =>
            "The server has no JetStream. Start it as nats-server -js.",
        _ when connection.ServerInfo is { Cluster: { Length: > 0 } cluster } =>
            $"JetStream does not answer in the cluster '{cluster}'. "
            + "It needs more than half of its servers, and of the stream's replicas. Start those that are down.",
        _ => "JetStream does not answer. See the server's log, and check that this user's account has JetStream.",
    };

    /// <summary>The permission that one of our subjects lacks, or null if the error is about something else.</summary>
    public static string? Denial(string error, INatsConnection connection)
    {
        var violation = Violation().Match(error);
        string[] ours = ["spsa.", "$JS.API.", "$JS.ACK.", $"{connection.Opts.InboxPrefix}."];
        var verb = violation.Groups[1].Value == "Publish" ? "publish" : "subscribe";
        var subject = violation.Groups[2].Value;
        return Array.Find(ours, root => subject.StartsWith(root, StringComparison.Ordinal)) is { } denied
            ? $"The server does not let this user {verb} to {denied}>. Allow that in the user's permissions."
            : null;
    }

    /// <summary>
    /// The most unacknowledged messages that a consumer may have, if that is why it was refused. Only the refusal gives the
    /// server's limit.
    /// </summary>
    public static int? AckLimit(NatsJSApiException refusal) =>
        refusal.Error.ErrCode == 10121 && int.TryParse(refusal.Error.Description?.Split(' ')[^1], out var limit) ? limit : null;

    /// <summary>Whether a stream was refused because its account has max_bytes_required.</summary>
    public static bool NeedsSize(NatsJSApiException refusal) => refusal.Error.ErrCode == 10113;

    /// <summary>Whether a smaller stream might not have been refused.</summary>
    public static bool LacksRoom(NatsJSApiException refusal) =>
        refusal.Error.ErrCode is 10002 or 10005 or 10023 or 10047 or 10122;

    private static string Cure(int code) => code switch
    {
        10002 or 10023 or 10047 =>
            "Raise the server's max_file_store or the account's max_file, or delete streams that are not used.",
        10026 => "Raise max_consumers: a queue needs one for each kind of job.",
        10027 => "Raise the account's max_streams, or delete streams that are not used.",
        10039 => "Give this user's account JetStream.",
        10076 => "Start the server as nats-server -js.",
        10077 => "If the stream is full, make it larger: nats stream edit STREAM --max-bytes SIZE. Otherwise check its disk.",
        10122 => "Raise the account's disk_max_stream_bytes.",
        _ => "Check the settings and limits of the stream, the account and the server.",
    };

    [GeneratedRegex("^Permissions Violation for (Publish|Subscription) to \"([^\"]*)\"")]
    private static partial Regex Violation();
}
