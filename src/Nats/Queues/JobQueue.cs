namespace Spsa.Rx.Nats;

/// <summary>
/// A queue's stream and consumers. They are made whenever they are missing, since a server may come back without its files.
/// </summary>
internal sealed class JobQueue(Server server, string name)
{
    private const int MostWorkers = 100_000;

    // With no age limit, which would take a long job from its worker. Workers discard the jobs of a run that is gone.
    private readonly StreamConfig config = new(Subjects.QueueStream(name), [Subjects.Jobs(name)])
    {
        Retention = StreamConfigRetention.Workqueue,
    };

    public Server Server => server;

    public string Name => name;

    /// <exception cref="IOException">JetStream does not answer, or refuses.</exception>
    public static async Task<JobQueue> Join(
        INatsConnection connection, string name, Action<string>? notice, CancellationToken cancellation)
    {
        var queue = new JobQueue(new(connection, notice), name);
        await queue.Server.Require($"open {queue}", stop => queue.Stream(stop), cancellation).ConfigureAwait(false);
        return queue;
    }

    /// <summary>The stream, with the subjects that it holds of those that match a filter.</summary>
    public Task<INatsJSStream> Stream(CancellationToken stop, string? filter = null) =>
        server.Stream(config, stop, filter is null ? null : new() { SubjectsFilter = filter });

    public Task<INatsJSConsumer> Consumer(string kind, CancellationToken stop) => Streams.GetOrMake(
        () => server.JetStream.GetConsumerAsync(config.Name!, Subjects.Token(kind), stop),
        async () => await Make(await Stream(stop).ConfigureAwait(false), kind, MostWorkers, stop).ConfigureAwait(false));

    public override string ToString() => $"the queue '{name}'";

    private async Task<INatsJSConsumer> Make(INatsJSStream stream, string kind, int underWay, CancellationToken stop)
    {
        var wanted = new ConsumerConfig(Subjects.Token(kind))
        {
            FilterSubject = Subjects.JobsOfKind(name, kind),
            AckWait = RunningJob.AckWait,
            MaxWaiting = MostWorkers,
            MaxAckPending = underWay,
        };
        try
        {
            var consumer = await stream.CreateOrUpdateConsumerAsync(wanted, stop).ConfigureAwait(false);
            if (underWay < MostWorkers)
            {
                server.Notices.SayOnce(
                    $"The server's max_ack_pending limits the jobs under way on {this} to {underWay} of each kind.");
            }

            return consumer;
        }
        catch (NatsJSApiException refusal) when (Failures.AckLimit(refusal) is { } limit && limit < underWay)
        {
            return await Make(stream, kind, limit, stop).ConfigureAwait(false);
        }
    }
}
