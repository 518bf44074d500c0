namespace Spsa.Rx.Nats;

/// <summary>A connection that may be down at any moment, and a count of what it brought that had to be dropped.</summary>
internal sealed class Server(INatsConnection connection, Action<string>? notice)
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan Kept = TimeSpan.FromDays(7);

    private long dropped;

    public INatsConnection Core { get; } = connection ?? throw new ArgumentNullException(nameof(connection));

    public INatsJSContext JetStream { get; } = new NatsJSContext(connection);

    public long Dropped => Interlocked.Read(ref dropped);

    /// <summary>Whether the call succeeded in time. The client's own timeouts stand still while it is disconnected.</summary>
    public static async Task<bool> Try(Func<CancellationToken, Task> call, CancellationToken stop = default)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(Patience);
        try
        {
            await call(limit.Token).ConfigureAwait(false);
            return true;
        }
        catch (Exception error) when (error is NatsException or OperationCanceledException or TimeoutException or ObjectDisposedException)
        {
            return false;
        }
    }

    /// <summary>Waits, and says whether to go on.</summary>
    public static async Task<bool> Pause(TimeSpan time, CancellationToken stop)
    {
        await Task.Delay(time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return !stop.IsCancellationRequested;
    }

    /// <summary>A first call, whose failure is the user's to mend.</summary>
    public static async Task<T> Begin<T>(Func<CancellationToken, Task<T>> call, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(2 * Patience);
        try
        {
            return await call(limit.Token).ConfigureAwait(false);
        }
        catch (Exception error) when (error is NatsException or OperationCanceledException && !cancellation.IsCancellationRequested)
        {
            var cause = error is NatsJSApiException refusal ? $"JetStream refused: {refusal.Error.Description}." : "JetStream does not answer.";
            throw new IOException($"{cause} Start the server as nats-server -js, and let this user use JetStream and the subjects spsa.>.", error);
        }
    }

    /// <summary>The message, unless it is too large. The client's own refusal would look like a server that is away.</summary>
    public byte[] Seal<T>(string run, T body)
    {
        var (bytes, most) = (Envelope.Seal(run, body), Math.Min(Envelope.MostBytes, Core.ServerInfo?.MaxPayload ?? int.MaxValue));
        return bytes.Length <= most
            ? bytes
            : throw new IOException($"A message of {bytes.Length} bytes is over the limit of {most}. Use fewer variables or a shorter scenario, or run in one process.");
    }

    public void Say(string message) => notice?.Invoke(message);

    public void Drop()
    {
        if (Interlocked.Increment(ref dropped) == 1)
        {
            Say("A message was dropped: it was malformed, oversized, not finite, of the wrong dimension, or from another run or version. Later ones are only counted.");
        }
    }

    /// <summary>Makes a stream unless it is there. One that is there keeps whatever its operator has changed.</summary>
    public async Task<INatsJSStream> Stream(StreamConfig config, CancellationToken stop)
    {
        try
        {
            return await JetStream.GetStreamAsync(config.Name!, cancellationToken: stop).ConfigureAwait(false);
        }
        catch (NatsJSApiException missing) when (missing.Error.Code == 404)
        {
            return await JetStream.CreateStreamAsync(config with { Storage = StreamConfigStorage.File, MaxAge = Kept }, stop).ConfigureAwait(false);
        }
    }

    public Task<INatsJSStream> Queue(string name, CancellationToken stop) =>
        Stream(new(Subjects.QueueStream(name), [Subjects.Jobs(name)]) { Retention = StreamConfigRetention.Workqueue }, stop);

    /// <summary>The reply, or null if nobody listens on the subject.</summary>
    public async Task<byte[]?> Ask(string subject, byte[] question, CancellationToken stop)
    {
        try
        {
            return (await Core.RequestAsync<byte[], byte[]>(subject, question, cancellationToken: stop).ConfigureAwait(false)).Data ?? [];
        }
        catch (NatsNoRespondersException)
        {
            return null;
        }
    }

    /// <summary>Replies to each question on a subject until stopped. The task that it gives ends then.</summary>
    public async Task<Task> Reply(string subject, Func<byte[]?, byte[]> answer, CancellationToken stop)
    {
        var questions = await Core.SubscribeCoreAsync<byte[]>(subject, queueGroup: "spsa", cancellationToken: stop).ConfigureAwait(false);
        return Task.Run(async () =>
        {
            await using (questions.ConfigureAwait(false))
            {
                await foreach (var question in questions.Msgs.ReadAllAsync(CancellationToken.None).ConfigureAwait(false))
                {
                    var reply = answer(question.Data);
                    await Try(limit => question.ReplyAsync(reply, cancellationToken: limit).AsTask(), stop).ConfigureAwait(false);
                }
            }
        }, CancellationToken.None);
    }
}

/// <summary>Reading a stream.</summary>
internal static class StoredMessages
{
    public static async Task<StoredMessage?> Find(this INatsJSStream stream, StreamMsgGetRequest which, CancellationToken stop)
    {
        try
        {
            return (await stream.GetAsync(which, stop).ConfigureAwait(false)).Message;
        }
        catch (NatsJSApiException missing) when (missing.Error.Code == 404)
        {
            return null;
        }
    }
}
