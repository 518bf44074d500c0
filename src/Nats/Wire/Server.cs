using System.Diagnostics;
using System.Reactive.Disposables;

namespace Spsa.Rx.Nats;

/// <summary>A connection that may be down at any moment, and a count of what it brought that had to be dropped.</summary>
internal sealed class Server(INatsConnection connection, Action<string>? notice)
{
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(5);

    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(250);

    private long dropped;

    public INatsConnection Core { get; } = connection ?? throw new ArgumentNullException(nameof(connection));

    public INatsJSContext JetStream { get; } = new NatsJSContext(connection);

    public Notices Notices { get; } = new(notice);

    public long Dropped => Interlocked.Read(ref dropped);

    /// <summary>Whether the call succeeded in time. The client's own timeouts stand still while it is disconnected.</summary>
    public static async Task<bool> Try(Func<CancellationToken, Task> call, CancellationToken stop = default) =>
        await FailureOf(call, Patience, stop).ConfigureAwait(false) is null;

    /// <summary>Waits, and says whether to go on.</summary>
    public static async Task<bool> Pause(TimeSpan time, CancellationToken stop)
    {
        await Task.Delay(time, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return !stop.IsCancellationRequested;
    }

    /// <summary>
    /// One attempt at a call that will be made again. The operator is told of a refusal at once, and of silence when it lasts.
    /// </summary>
    public async Task<bool> Attempt(string action, Func<CancellationToken, Task> call, CancellationToken stop = default)
    {
        var began = Stopwatch.GetTimestamp();
        if (await FailureOf(call, Patience, stop).ConfigureAwait(false) is not { } error)
        {
            Notices.Worked(action);
            return true;
        }

        var message = $"Cannot {action}, and trying again. {Failures.Explain(error, Core)}";
        if (Failures.IsRefusal(error))
        {
            Notices.SayOnce(message);
        }
        else if (!stop.IsCancellationRequested && Core.ConnectionState == NatsConnectionState.Open)
        {
            // A lost connection is its owner's to report.
            Notices.Failed(action, began, message);
        }

        return false;
    }

    /// <summary>
    /// A call whose failure is the user's to mend. On a cluster it is repeated for as long as an election may take.
    /// </summary>
    /// <exception cref="IOException">It failed.</exception>
    public async Task Require(string action, Func<CancellationToken, Task> call, CancellationToken cancellation)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        limit.CancelAfter(3 * Patience);
        var denial = new TaskCompletionSource<string>(TaskCreationOptions.RunContinuationsAsynchronously);
        using var listening = OnDenial(cause => denial.TrySetResult(cause));
        var calling = Persist(limit.Token);
        if (await Task.WhenAny(calling, denial.Task).ConfigureAwait(false) != calling)
        {
            await limit.CancelAsync().ConfigureAwait(false);
        }

        if (await calling.ConfigureAwait(false) is { } error)
        {
            cancellation.ThrowIfCancellationRequested();
            var cause = denial.Task.IsCompleted ? await denial.Task.ConfigureAwait(false) : Failures.Explain(error, Core);
            throw new IOException($"Cannot {action}. {cause}", error);
        }

        async Task<Exception?> Persist(CancellationToken stop)
        {
            Exception? failure;
            do
            {
                failure = await FailureOf(Call, Timeout.InfiniteTimeSpan, stop).ConfigureAwait(false);
            }
            while (MayBeElection(failure) && await Pause(Rest, stop).ConfigureAwait(false));
            return failure;
        }

        bool MayBeElection(Exception? failure) =>
            failure is not null
            && !Failures.IsRefusal(failure)
            && Core.ServerInfo is { JetStreamAvailable: true, Cluster.Length: > 0 };

        // The client subscribed to its inbox on connecting, before anybody listened for a denial. This brings the denial again,
        // which NewInbox would not: it shares that subscription.
        async Task Call(CancellationToken stop)
        {
            var inbox = $"{Core.Opts.InboxPrefix}.{Guid.NewGuid():N}";
            var subscription = await Core.SubscribeCoreAsync<byte[]>(inbox, cancellationToken: stop).ConfigureAwait(false);
            await subscription.DisposeAsync().ConfigureAwait(false);
            await call(stop).ConfigureAwait(false);
        }
    }

    /// <summary>
    /// Tells of missing permissions until disposed. They fail no call: the server reports them apart, and drops the message.
    /// </summary>
    public IDisposable ReportDenials() => OnDenial(Notices.SayOnce);

    /// <summary>Publishes to a stream. The client gives a refusal as a value, and this throws it.</summary>
    public async Task Store(string subject, byte[] message, CancellationToken stop)
    {
        if ((await JetStream.PublishAsync(subject, message, cancellationToken: stop).ConfigureAwait(false)).Error is { } refusal)
        {
            throw new NatsJSApiException(refusal);
        }
    }

    /// <summary>The message, unless it is too large. The client's own refusal would look like a server that is away.</summary>
    public byte[] Seal<T>(string run, T body)
    {
        var bytes = Envelope.Seal(run, body);
        var most = Math.Min(Envelope.MostBytes, Core.ServerInfo?.MaxPayload ?? int.MaxValue);
        return bytes.Length <= most
            ? bytes
            : throw new IOException($"A message of {bytes.Length} bytes is over the limit of {most}. "
                + "Use fewer variables or a shorter scenario, or run in one process.");
    }

    public void Drop()
    {
        if (Interlocked.Increment(ref dropped) == 1)
        {
            Notices.Say("A message was dropped: it was malformed, oversized, not finite, of the wrong dimension, "
                + "or from another run or version. Later ones are only counted.");
        }
    }

    /// <summary>The reply, or null if nobody listens on the subject.</summary>
    public async Task<byte[]?> Ask(string subject, byte[] question, CancellationToken stop)
    {
        try
        {
            var reply = await Core.RequestAsync<byte[], byte[]>(subject, question, cancellationToken: stop).ConfigureAwait(false);
            return reply.Data ?? [];
        }
        catch (NatsNoRespondersException)
        {
            return null;
        }
    }

    /// <summary>Replies to each question on a subject until stopped. The task that it gives ends then.</summary>
    public async Task<Task> Reply(string subject, Func<byte[]?, byte[]> answer, CancellationToken stop)
    {
        var questions = await Core.SubscribeCoreAsync<byte[]>(subject, queueGroup: "spsa", cancellationToken: stop)
            .ConfigureAwait(false);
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

    private static async Task<Exception?> FailureOf(Func<CancellationToken, Task> call, TimeSpan patience, CancellationToken stop)
    {
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(stop);
        limit.CancelAfter(patience);
        try
        {
            await call(limit.Token).ConfigureAwait(false);
            return null;
        }
        catch (Exception error) when (Failures.IsOfServer(error))
        {
            return error;
        }
    }

    private IDisposable OnDenial(Action<string> tell)
    {
        Core.ServerError += Heard;
        return Disposable.Create(() => Core.ServerError -= Heard);

        ValueTask Heard(object? sender, NatsServerErrorEventArgs happened)
        {
            if (Failures.Denial(happened.Error, Core) is { } denial)
            {
                tell(denial);
            }

            return default;
        }
    }
}
