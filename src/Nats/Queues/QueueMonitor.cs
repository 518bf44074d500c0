using System.Collections.Concurrent;

namespace Spsa.Rx.Nats;

/// <summary>A job whose result is awaited.</summary>
internal sealed record OpenJob(string Kind, string Subject, byte[] Message, Action<JobResult> Settle)
{
    /// <summary>The looks in a row at which the queue did not hold it, or null while it is being published.</summary>
    public int? Missed { get; set; }

    /// <summary>Whether the server took it when it was last published.</summary>
    public bool Stored { get; set; }
}

/// <summary>
/// Keeps the queue holding exactly a run's open jobs, whatever has been lost, and says when nobody is there to do them.
/// </summary>
internal sealed class QueueMonitor(JobQueue queue, string run, ConcurrentDictionary<long, OpenJob> open)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private readonly Server server = queue.Server;
    private bool saidNoWorker;

    /// <summary>One attempt. If it fails, a later look finds the job missing.</summary>
    public async Task Publish(OpenJob job, CancellationToken stop)
    {
        job.Missed = null;
        job.Stored = await server.Attempt($"put a job on {queue}", limit => server.Store(job.Subject, job.Message, limit), stop)
            .ConfigureAwait(false);
        job.Missed = 0;
    }

    public async Task Watch(CancellationToken stop)
    {
        while (await Server.Pause(Interval, stop).ConfigureAwait(false))
        {
            await server.Attempt($"read {queue}", Reconcile, stop).ConfigureAwait(false);
            await Server.Try(LookForWorkers, stop).ConfigureAwait(false);
        }
    }

    public async Task Reconcile(CancellationToken stop)
    {
        var stream = await queue.Stream(stop, Subjects.JobsOfRun(queue.Name, run)).ConfigureAwait(false);
        var held = stream.Info.State.Subjects ?? new Dictionary<string, long>();
        var jobs = open.Values;
        foreach (var job in jobs.Where(job => job.Missed is not null))
        {
            job.Missed = held.ContainsKey(job.Subject) ? 0 : job.Missed + 1;
        }

        // A job may be published or finished between the listing and now, so one miss proves nothing.
        var lost = jobs.Where(job => job.Missed > 1).ToList();
        if (lost.Exists(job => job.Stored))
        {
            server.Notices.SayOnce(
                "Some jobs left the queue with no result, and are sent again. If this goes on, see the workers' messages.");
        }

        await Task.WhenAll(lost.Select(job => Publish(job, stop))).ConfigureAwait(false);
        await Parallel.ForEachAsync(
            held.Keys.Except(jobs.Select(job => job.Subject)),
            new ParallelOptions { MaxDegreeOfParallelism = 32, CancellationToken = stop },
            (subject, _) => Remove(stream, subject, stop)).ConfigureAwait(false);
    }

    // By sequence number, since server 2.9 can lose a consumer's place in a purge by subject.
    private static async ValueTask Remove(INatsJSStream stream, string subject, CancellationToken stop)
    {
        while (await stream.Last(subject, stop).ConfigureAwait(false) is { } stored)
        {
            var request = new StreamMsgDeleteRequest { Seq = stored.Seq, NoErase = true };
            if (!await Server.Try(limit => stream.DeleteMessageAsync(request, limit).AsTask(), stop).ConfigureAwait(false))
            {
                return;
            }
        }
    }

    private async Task LookForWorkers(CancellationToken stop)
    {
        if (open.Values.FirstOrDefault() is not { } job)
        {
            return;
        }

        var nobody = await server.Ask(Subjects.Workers(queue.Name, job.Kind), [], stop).ConfigureAwait(false) is null;
        if (nobody != saidNoWorker)
        {
            saidNoWorker = nobody;
            server.Notices.Say(nobody ? $"No worker takes {job.Kind} jobs from {queue}. Waiting for one." : "A worker is there.");
        }
    }
}
