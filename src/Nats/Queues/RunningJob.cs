using System.Diagnostics;
using System.Text.Json;

namespace Spsa.Rx.Nats;

/// <summary>One job in a worker's hands. The queue forgets it only when its run has the result, or is gone.</summary>
internal sealed class RunningJob(JobQueue queue, INatsJSMsg<byte[]> message, RunningJob? previous)
{
    /// <summary>A job whose worker has been silent for this long goes to another.</summary>
    public static readonly TimeSpan AckWait = TimeSpan.FromSeconds(8);

    private const int LongestFailure = 4000;

    private static readonly TimeSpan Heartbeat = AckWait / 4;

    private readonly Server server = queue.Server;
    private readonly string run = Subjects.RunOf(message.Subject);

    // When the run was last known to be there. Asking before every short job would add a round trip to each.
    private long runSeen = previous?.run == Subjects.RunOf(message.Subject) && message.Metadata?.NumDelivered == 1
        ? previous.runSeen
        : 0;

    /// <summary>Does the job, and gives the task that hands its result in, so that a slow run does not hold the worker.</summary>
    public async Task<Task> Do<TJob, TResult>(
        Func<TJob, bool> fits, Func<TJob, CancellationToken, Task<TResult>> work, CancellationToken stop)
        where TJob : class
    {
        if (Envelope.Parse(() => Read(fits)) is not { } queued)
        {
            server.Drop();
            return Acknowledge();
        }

        var held = CancellationTokenSource.CreateLinkedTokenSource(stop);
        var holding = Hold(queued.Id, held);
        var outcome = await IsWanted(queued.Id, held.Token).ConfigureAwait(false)
            ? await Attempt(queued.Id, () => work(queued.Job, held.Token), held.Token).ConfigureAwait(false)
            : null;
        return Finish();

        async Task Finish()
        {
            using (held)
            {
                var handedIn = outcome is not null && await HandIn(outcome, held.Token).ConfigureAwait(false);
                var settled = handedIn || !stop.IsCancellationRequested;
                await held.CancelAsync().ConfigureAwait(false);
                await holding.ConfigureAwait(false);
                await (settled ? Acknowledge() : HandBack()).ConfigureAwait(false);
            }
        }
    }

    private JobMessage<TJob>? Read<TJob>(Func<TJob, bool> fits)
        where TJob : class =>
        Envelope.Open<JobMessage<TJob>>(run, message.Data) is { Job: not null } read && fits(read.Job) ? read : null;

    private Task<bool> Acknowledge() => Server.Try(limit => message.AckAsync(cancellationToken: limit).AsTask());

    private Task<bool> HandBack() => Server.Try(limit => message.NakAsync(cancellationToken: limit).AsTask());

    // A run that was killed leaves its jobs behind, and nobody listens for their results. One that is only slow keeps them.
    private async Task<bool> IsWanted(long id, CancellationToken stop)
    {
        if (runSeen != 0 && Stopwatch.GetElapsedTime(runSeen) < Heartbeat / 2)
        {
            return true;
        }

        var wanted = true;
        async Task Ask(CancellationToken limit) => wanted = await Enquire(id, limit).ConfigureAwait(false) is { Wanted: true };
        await Server.Try(Ask, stop).ConfigureAwait(false);
        runSeen = wanted ? Stopwatch.GetTimestamp() : 0;
        return wanted && !stop.IsCancellationRequested;
    }

    // On a thread of its own, because work that never yields must not starve the heartbeat.
    private async Task<byte[]?> Attempt<TResult>(long id, Func<Task<TResult>> work, CancellationToken stop)
    {
        try
        {
            var working = Task.Factory.StartNew(work, stop, TaskCreationOptions.LongRunning, TaskScheduler.Default);
            var result = await working.Unwrap().ConfigureAwait(false);
            return server.Seal(run, new JobResult(id, JsonSerializer.SerializeToElement(result, Envelope.Json)));
        }
        catch (Exception error)
        {
            var failure = error.Message[..Math.Min(error.Message.Length, LongestFailure)];
            return stop.IsCancellationRequested ? null : server.Seal(run, new JobResult(id, Failure: failure));
        }
    }

    private async Task<ResultReply?> Enquire(long id, CancellationToken limit)
    {
        var question = server.Seal(run, new JobResult(id));
        var reply = await server.Ask(Subjects.Results(run), question, limit).ConfigureAwait(false);
        return Envelope.Open<ResultReply>(run, reply);
    }

    private async Task<bool> HandIn(byte[] outcome, CancellationToken held)
    {
        byte[]? receipt = null;
        do
        {
            await Server.Try(Send, CancellationToken.None).ConfigureAwait(false);
        }
        while (receipt is null && await Server.Pause(Heartbeat / 4, held).ConfigureAwait(false));
        return receipt is not null;

        async Task Send(CancellationToken limit) =>
            receipt = await server.Ask(Subjects.Results(run), outcome, limit).ConfigureAwait(false);
    }

    // Keeps the job, until it is withdrawn or its run is gone. After a restart of the server the run may reconnect later than
    // the worker, so its absence must last before it is believed.
    private async Task Hold(long id, CancellationTokenSource held)
    {
        var absences = 0;
        var withdrawn = false;
        while (!withdrawn && absences <= AckWait / Heartbeat && await Server.Pause(Heartbeat, held.Token).ConfigureAwait(false))
        {
            var absent = false;
            var answered = await server.Attempt($"hold a job of {queue}", async limit =>
            {
                await message.AckProgressAsync(cancellationToken: limit).ConfigureAwait(false);
                var stream = await queue.Stream(limit).ConfigureAwait(false);
                withdrawn = await stream.Last(message.Subject, limit).ConfigureAwait(false) is null;
            }, held.Token).ConfigureAwait(false);
            if (answered && !withdrawn)
            {
                async Task Ask(CancellationToken limit) => absent = await Enquire(id, limit).ConfigureAwait(false) is null;
                await Server.Try(Ask, held.Token).ConfigureAwait(false);
            }

            absences = absent ? absences + 1 : 0;
        }

        await held.CancelAsync().ConfigureAwait(false);
    }
}
