using System.Diagnostics;
using System.Reactive.Concurrency;
using System.Threading.Channels;

namespace Spsa.Rx.Nats;

/// <summary>
/// Links over core NATS. Only the newest value ever waits, at either end, so a slow or absent party holds nobody up.
/// </summary>
/// <remarks>
/// Core NATS never says that a stream refused a message, so now and then the agent's own block goes through <c>keep</c>,
/// which asks. Where silent peers are forgotten, one that has finished must not be, so its last words are repeated.
/// </remarks>
internal sealed class NatsTransport(
    Server server, string run, int agent, Func<string, byte[], Task> keep, bool repeatsFinished) : ITransport
{
    private static readonly NatsSubOpts NewestOnly = new()
    {
        ChannelOpts = new() { Capacity = 1, FullMode = BoundedChannelFullMode.DropOldest },
    };

    private readonly long life = DateTimeOffset.UtcNow.ToUnixTimeMilliseconds();
    private readonly Dictionary<(string Topic, int Origin), (ChannelWriter<byte[]> Slot, Task Sending)> outboxes = [];
    private readonly Dictionary<(string Topic, int Origin), PeerClock> timelines = [];
    private readonly HashSet<int> finished = [];
    private long received;

    public long Received => Interlocked.Read(ref received);

    /// <summary>The agent's own block as it was last sent.</summary>
    public AgentMessage? Last { get; private set; }

    public void Send(string topic, Message<Vec> message)
    {
        var news = message.From == agent
            ? new(life, message.Sent, message.Value.ToArray())
            : TimelineOf(topic, message.From).ToOrigin(message);
        if (news is null || !news.Fits(null))
        {
            return;
        }

        var own = topic == Route.Blocks && message.From == agent;
        if (!outboxes.TryGetValue((topic, message.From), out var outbox))
        {
            var newestOnly = new BoundedChannelOptions(1) { FullMode = BoundedChannelFullMode.DropOldest };
            var slot = System.Threading.Channels.Channel.CreateBounded<byte[]>(newestOnly);
            var subject = Subjects.AgentMessage(run, agent, topic, message.From);
            outbox = (slot, Publish(subject, slot, own));
            outboxes[(topic, message.From)] = outbox;
        }

        Last = own ? news : Last;
        outbox.Slot.TryWrite(server.Seal(run, news));
    }

    public IObservable<Message<Vec>> Receive(Route route, IScheduler scheduler) =>
        Observable.Create<Message<Vec>>((observer, stop) => Listen(route, scheduler, observer, stop));

    /// <summary>Sends what still waits, and no more.</summary>
    public Task Close()
    {
        foreach (var (slot, _) in outboxes.Values)
        {
            slot.TryComplete();
        }

        return Task.WhenAll(outboxes.Values.Select(outbox => outbox.Sending));
    }

    private async Task Listen(Route route, IScheduler scheduler, IObserver<Message<Vec>> observer, CancellationToken stop)
    {
        var subject = Subjects.AgentMessage(run, route.Sender, route.Topic, route.Origin);
        AgentMessage? last = null;
        using var repeating = !repeatsFinished ? null : scheduler.SchedulePeriodic(TimeSpan.FromTicks(1), () =>
        {
            if (last is not null && finished.Contains(route.Origin))
            {
                Deliver(last with { Tick = last.Tick + 1 });
            }
        });
        var messages = server.Core.SubscribeAsync<byte[]>(subject, opts: NewestOnly, cancellationToken: stop);
        await foreach (var message in messages.ConfigureAwait(false))
        {
            if (Envelope.Open<AgentMessage>(run, message.Data) is not { } news || !news.Fits(route.Length))
            {
                server.Drop();
                continue;
            }

            // Waiting for the scheduler leaves the rest in the subscription, where only the newest is kept.
            Interlocked.Increment(ref received);
            await Observable.Start(() => Deliver(news), scheduler).RunAsync(stop);
        }

        void Deliver(AgentMessage news)
        {
            last = news;
            if (route.Topic == Route.Blocks)
            {
                _ = news.Done ? finished.Add(route.Origin) : finished.Remove(route.Origin);
            }

            var direct = route.Sender == route.Origin;
            if (TimelineOf(route.Topic, route.Origin).ToLocal(news, direct, scheduler.Now.UtcTicks) is { } sent)
            {
                observer.OnNext(new(route.Origin, sent, news.Value));
            }
        }
    }

    private PeerClock TimelineOf(string topic, int origin) =>
        timelines.TryGetValue((topic, origin), out var timeline) ? timeline : timelines[(topic, origin)] = new();

    private async Task Publish(string subject, ChannelReader<byte[]> slot, bool own)
    {
        var keeping = Task.CompletedTask;
        long? kept = null;
        await foreach (var bytes in slot.ReadAllAsync().ConfigureAwait(false))
        {
            if (own && keeping.IsCompleted && (kept is null || Stopwatch.GetElapsedTime(kept.Value) > Server.Patience))
            {
                // Peers get it all the same, and later blocks do not wait for the answer.
                keeping = keep(subject, bytes);
                kept = Stopwatch.GetTimestamp();
            }
            else
            {
                await Server.Try(limit => server.Core.PublishAsync(subject, bytes, cancellationToken: limit).AsTask())
                    .ConfigureAwait(false);
            }
        }

        await keeping.ConfigureAwait(false);
    }
}
