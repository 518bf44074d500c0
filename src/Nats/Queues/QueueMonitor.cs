using System.Collections.Concurrent;

namespace Spsa.Rx.Nats;

/// <summary>A job whose result is awaited.</summary>
internal sealed record OpenJob(string Kind, string Subject, byte[] Message, Action<JobResult> Settle)
{
    /// <summary>The looks in a row at which the queue did not hold it, or null while it is being published.</summary>
    public int? Missed { get; set; }
}

/// <summary>Keeps the queue holding exactly a run's open jobs, whatever has been lost, and says when nobody is there to do them.</summary>
internal sealed class QueueMonitor(Server server, string queue, string run, ConcurrentDictionary<long, OpenJob> open)
{
    private static readonly TimeSpan Interval = TimeSpan.FromSeconds(1);

    private bool saidNoWorker;
    private bool saidLost;

    /// <summary>One attempt. If it fails, a later look finds the job missing.</summary>
    public async Task Publish(OpenJob job, CancellationToken stop)
    {
        job.Missed = null;
        await Server.Try(limit => server.JetStream.PublishAsync(job.Subject, job.Message, cancellationToken: limit).AsTask(), stop).ConfigureAwait(false);
        job.Missed = 0;
    }

    public async Task Watch(CancellationToken stop)
    {
        while (await Server.Pause(Interval, stop).ConfigureAwait(false))
        {
            await Server.Try(Reconcile, stop).ConfigureAwait(false);
            await Server.Try(LookForWorkers, stop).ConfigureAwait(false);
        }
    }

    public async Task Reconcile(CancellationToken stop)
    {
        var stream = await server.Queue(queue, stop).ConfigureAwait(false);
        var listed = await server.JetStream.GetStreamAsync(Subjects.QueueStream(queue), new() { SubjectsFilter = Subjects.JobsOfRun(queue, run) }, stop).ConfigureAwait(false);
        var (held, jobs) = (listed.Info.State.Subjects ?? new Dictionary<string, long>(), open.Values);
        foreach (var job in jobs)
        {
            job.Missed = job.Missed is null ? null : held.ContainsKey(job.Subject) ? 0 : job.Missed + 1;
        }

        // A job may be published or finished between the listing and now, so one miss proves nothing.
        var lost = jobs.Where(job => job.Missed > 1).ToList();
        if (lost.Count > 0 && !saidLost)
        {
            saidLost = true;
            server.Say("Some jobs left the queue with no result, and are sent again. If this goes on, see the workers' messages.");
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
        while (await stream.Find(new() { LastBySubj = subject }, stop).ConfigureAwait(false) is { } stored
            && await Server.Try(limit => stream.DeleteMessageAsync(new() { Seq = stored.Seq, NoErase = true }, limit).AsTask(), stop).ConfigureAwait(false))
        {
        }
    }

    private async Task LookForWorkers(CancellationToken stop)
    {
        if (open.Values.FirstOrDefault() is not { } job)
        {
            return;
        }

        var nobody = await server.Ask(Subjects.Workers(queue, job.Kind), [], stop).ConfigureAwait(false) is null;
        if (nobody != saidNoWorker)
        {
            saidNoWorker = nobody;
            server.Say(nobody ? $"No worker takes {job.Kind} jobs from the queue '{queue}'. Waiting for one." : "A worker is there.");
        }
    }
}
