namespace Spsa.Rx.Nats;

/// <summary>
/// Takes jobs from a queue, for any number of <see cref="Coordinator"/>s. The network gives it data, and never code.
/// </summary>
public sealed class Worker
{
    private static readonly TimeSpan Rest = TimeSpan.FromMilliseconds(250);
    private static readonly NatsJSNextOpts Poll = new() { Expires = TimeSpan.FromSeconds(2) };

    private readonly JobQueue queue;

    private Worker(JobQueue queue) => this.queue = queue;

    /// <summary>The jobs that were malformed, oversized, not finite, or of the wrong dimension or version.</summary>
    public long Dropped => queue.Server.Dropped;

    /// <summary>Joins a queue, and makes it if it is new.</summary>
    /// <param name="connection">A connection to a server with JetStream.</param>
    /// <param name="queue">The queue's name.</param>
    /// <param name="notice">Told of what an operator should know.</param>
    /// <param name="cancellation">Gives up the attempt.</param>
    /// <exception cref="IOException">JetStream does not answer, or refuses.</exception>
    public static async Task<Worker> JoinAsync(
        INatsConnection connection, string queue, Action<string>? notice = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(queue);
        return new(await JobQueue.Join(connection, queue, notice, cancellation).ConfigureAwait(false));
    }

    /// <summary>Evaluates points, one at a time, until cancelled. To run several at once, call it several times.</summary>
    /// <remarks>A job that has an instance or requirements is dropped. See <see cref="ServeObservationsAsync"/>.</remarks>
    /// <param name="objective">An exception, or a value that is not finite, fails that one evaluation.</param>
    /// <param name="cancellation">Ends the service, and hands the job under way back to the queue.</param>
    public Task ServeAsync(Func<EvaluationJob, CancellationToken, Task<double>> objective, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return ServeAsync<EvaluationMessage, ValueMessage>(
            EvaluationMessage.Kind,
            point => point is { IsSound: true, Trial: null },
            async (point, stop) => ValueMessage.Of(new(await objective(point.ToJob(), stop).ConfigureAwait(false))),
            cancellation);
    }

    /// <summary>
    /// The same for an objective that heeds a job's <see cref="EvaluationJob.Instance"/>, and gives an output for each of its
    /// <see cref="EvaluationJob.Requirements"/>. It takes jobs that have neither too.
    /// </summary>
    public Task ServeObservationsAsync(
        Func<EvaluationJob, CancellationToken, Task<Observation>> objective, CancellationToken cancellation)
    {
        ArgumentNullException.ThrowIfNull(objective);
        return ServeAsync<EvaluationMessage, ValueMessage>(
            EvaluationMessage.Kind,
            point => point.IsSound,
            async (point, stop) => ValueMessage.Of(await objective(point.ToJob(), stop).ConfigureAwait(false)),
            cancellation);
    }

    /// <summary>Does jobs of any kind, one at a time, until cancelled.</summary>
    /// <param name="kind">The kind that was given to <see cref="Coordinator.SubmitAsync"/>.</param>
    /// <param name="fits">Whether a job is sound. One that is not is dropped.</param>
    /// <param name="work">Does a job. Its token is cancelled if the run withdraws the job.</param>
    /// <param name="cancellation">Ends the service, and hands the job under way back to the queue.</param>
    public async Task ServeAsync<TJob, TResult>(
        string kind, Func<TJob, bool> fits, Func<TJob, CancellationToken, Task<TResult>> work, CancellationToken cancellation)
        where TJob : class
        where TResult : class
    {
        ArgumentNullException.ThrowIfNull(fits);
        ArgumentNullException.ThrowIfNull(work);
        using var denials = queue.Server.ReportDenials();
        List<Task> handing = [];
        INatsJSConsumer? consumer = null;
        Task? presence = null;
        RunningJob? assignment = null;
        while (!cancellation.IsCancellationRequested)
        {
            INatsJSMsg<byte[]>? message = null;
            async Task Take(CancellationToken limit) => message = await Next(limit).ConfigureAwait(false);
            await queue.Server.Attempt($"take {kind} jobs from {queue}", Take, cancellation).ConfigureAwait(false);
            if (message is null)
            {
                // The server may have come back without its files, which looks like an empty queue.
                consumer = null;
                await Server.Pause(Rest, cancellation).ConfigureAwait(false);
                continue;
            }

            handing.RemoveAll(task => task.IsCompleted);
            assignment = new(queue, message, assignment);
            handing.Add(await assignment.Do(fits, work, cancellation).ConfigureAwait(false));
        }

        await Task.WhenAll(handing).ConfigureAwait(false);

        async Task<INatsJSMsg<byte[]>?> Next(CancellationToken limit)
        {
            consumer ??= await queue.Consumer(kind, limit).ConfigureAwait(false);
            var workers = Subjects.Workers(queue.Name, kind);
            presence ??= await queue.Server.Reply(workers, _ => [], cancellation).ConfigureAwait(false);
            return await consumer.NextAsync<byte[]>(opts: Poll, cancellationToken: limit).ConfigureAwait(false);
        }
    }
}
