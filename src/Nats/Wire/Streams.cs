namespace Spsa.Rx.Nats;

/// <summary>Making and reading streams.</summary>
internal static class Streams
{
    private const int Replicas = 3;

    /// <summary>Makes a stream unless it is there. One that is there keeps whatever its operator has changed.</summary>
    public static async Task<INatsJSStream> Stream(
        this Server server, StreamConfig config, CancellationToken stop, StreamInfoRequest? listing = null)
    {
        var stream = await GetOrMake(Get, Make).ConfigureAwait(false);
        if (stream.Info is { Config.NumReplicas: 1, Cluster.Name.Length: > 0 })
        {
            server.Notices.SayOnce($"The stream {config.Name} has one replica, so it stops if its server does. "
                + $"With {Replicas} servers up, run: nats stream edit {config.Name} --replicas {Replicas}");
        }

        return stream;

        ValueTask<INatsJSStream> Get() => server.JetStream.GetStreamAsync(config.Name!, listing, stop);

        // Only the server knows whether it has the peers, and the account the right. Consumers get their stream's replicas.
        async Task<INatsJSStream> Make()
        {
            try
            {
                return await With(Replicas).ConfigureAwait(false);
            }
            catch (NatsJSApiException error) when (Failures.IsRefusal(error))
            {
                return await With(1).ConfigureAwait(false);
            }
        }

        async Task<INatsJSStream> With(int replicas)
        {
            var wanted = config with { Storage = StreamConfigStorage.File, NumReplicas = replicas };
            try
            {
                return await server.JetStream.CreateStreamAsync(wanted, stop).ConfigureAwait(false);
            }
            catch (NatsJSApiException refusal) when (Failures.NeedsSize(refusal))
            {
                return await server.MakeWithSize(wanted, stop).ConfigureAwait(false);
            }
        }
    }

    /// <summary>The last message that the stream holds on a subject, if any.</summary>
    public static async Task<StoredMessage?> Last(this INatsJSStream stream, string subject, CancellationToken stop) =>
        (await OrNull(() => stream.GetAsync(new() { LastBySubj = subject }, stop)).ConfigureAwait(false))?.Message;

    /// <summary>
    /// Gets a stream or a consumer, or makes it. A refusal may only mean that another process has just done so.
    /// </summary>
    public static async Task<T> GetOrMake<T>(Func<ValueTask<T>> get, Func<Task<T>> make)
        where T : class
    {
        try
        {
            return await OrNull(get).ConfigureAwait(false) ?? await make().ConfigureAwait(false);
        }
        catch (NatsJSApiException error) when (Failures.IsRefusal(error))
        {
            if (await OrNull(get).ConfigureAwait(false) is { } made)
            {
                return made;
            }

            throw;
        }
    }

    private static async Task<T?> OrNull<T>(Func<ValueTask<T>> get)
        where T : class
    {
        try
        {
            return await get().ConfigureAwait(false);
        }
        catch (NatsJSApiException missing) when (missing.Error.Code == 404)
        {
            return null;
        }
    }
}
