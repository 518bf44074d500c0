namespace Spsa.Rx.Nats;

/// <summary>The size of a stream, for an account that demands one. The server reserves it all, used or not.</summary>
internal static class StreamSizes
{
    private const long Most = 64 << 20;
    private const long Least = 64 << 10;

    // So that the account has room for other queues, and the agents.
    private const int StreamsInAccount = 8;

    /// <summary>Makes a stream of a size that the account allows, or a smaller one if the store has no room for that.</summary>
    public static async Task<INatsJSStream> MakeWithSize(this Server server, StreamConfig config, CancellationToken stop)
    {
        var limits = (await server.JetStream.GetAccountInfoAsync(stop).ConfigureAwait(false)).Limits;
        long[] caps = [Most, limits.StorageMaxStreamBytes, limits.MaxStorage / (StreamsInAccount * config.NumReplicas)];

        // A full queue must refuse a new job, and not drop one that waits. Of agents' values, the oldest are those of past runs.
        var discard = config.Retention == StreamConfigRetention.Workqueue ? StreamConfigDiscard.New : StreamConfigDiscard.Old;
        for (var bytes = caps.Where(cap => cap > 0).Min(); ; bytes /= 4)
        {
            try
            {
                var sized = config with { MaxBytes = bytes, Discard = discard };
                var stream = await server.JetStream.CreateStreamAsync(sized, stop).ConfigureAwait(false);
                server.Notices.SayOnce($"The account requires a size for each stream, so {config.Name} holds {bytes} bytes. "
                    + $"To change that, run: nats stream edit {config.Name} --max-bytes SIZE");
                return stream;
            }
            catch (NatsJSApiException refusal) when (Failures.LacksRoom(refusal) && bytes > Least)
            {
                // Only a refusal shows the server's own limit, and what other streams have reserved.
            }
        }
    }
}
