using System.Collections.Concurrent;
using System.Text.Json;

namespace Spsa.Rx.Nats;

/// <summary>
/// One run's end of a JetStream work queue. Jobs wait for a <see cref="Worker"/>, and outlast the loss of a worker or the server.
/// </summary>
/// <remarks>
/// A job may be run more than once, but only its first result is used. Disposal removes this run's jobs, and no others.
/// </remarks>
public sealed class Coordinator : IAsyncDisposable
{
    private readonly Server server;
    private readonly string queue;
    private readonly string run = Guid.NewGuid().ToString("N");
    private readonly ConcurrentDictionary<long, OpenJob> open = new();
    private readonly CancellationTokenSource closing = new();
    private readonly QueueMonitor monitor;
    private readonly IDisposable denials;
    private Task background = Task.CompletedTask;
    private long submitted;

    private Coordinator(JobQueue queue)
    {
        server = queue.Server;
        this.queue = queue.Name;
        monitor = new(queue, run, open);
        denials = server.ReportDenials();
    }

    /// <summary>The results that were malformed, oversized, not finite, or from another run.</summary>
    public long Dropped => server.Dropped;

    /// <summary>Joins a queue, and makes it if it is new.</summary>
    /// <param name="connection">A connection to a server with JetStream.</param>
    /// <param name="queue">Any name. All of a queue's workers must give the same result for the same job.</param>
    /// <param name="notice">Told of what an operator should know, such as that there is no worker.</param>
    /// <param name="cancellation">Gives up the attempt.</param>
    /// <exception cref="IOException">JetStream does not answer, or refuses.</exception>
    public static Task<Coordinator> JoinAsync(
        INatsConnection connection, string queue, Action<string>? notice = null, CancellationToken cancellation = default)
    {
        ArgumentNullException.ThrowIfNull(connection);
        ArgumentNullException.ThrowIfNull(queue);
        return Open(connection, queue, notice, cancellation);
    }

    /// <summary>The workers as an asynchronous objective, for <see cref="Optimize.MinimizeAsync"/>.</summary>
    /// <param name="parameters">Names and types for the workers. By default they are real, and named x0, x1 and so on.</param>
    /// <param name="timeout">How long a worker should allow for each evaluation. Waiting on the queue does not count.</param>
    public Func<Vec, Seed, CancellationToken, Task<double>> Objective(
        IReadOnlyList<Parameter>? parameters = null, TimeSpan? timeout = null)
    {
        var duel = DuelObjective(parameters, timeout);
        return (x, seed, cancellation) => duel(x, [], seed, cancellation);
    }

    /// <summary>
    /// The same for <see cref="Optimize.WatchByDuels"/>. Each job then has a point <see cref="EvaluationJob.Against"/> which to
    /// measure.
    /// </summary>
    public Func<Vec, Vec, Seed, CancellationToken, Task<double>> DuelObjective(
        IReadOnlyList<Parameter>? parameters = null, TimeSpan? timeout = null)
    {
        var evaluate = Evaluator(parameters, [], timeout);
        return async (x, against, seed, cancellation) =>
            (await evaluate(x, against, seed, null, cancellation).ConfigureAwait(false)).Value;
    }

    /// <summary>
    /// The same for <see cref="Optimize.WatchRun"/> and <see cref="Optimize.WatchRunByDuels"/>. Instances and requirements
    /// need workers that call <see cref="Worker.ServeObservationsAsync"/>.
    /// </summary>
    /// <param name="options">The run's settings. The workers get its parameters, and its requirements' texts.</param>
    /// <param name="timeout">How long a worker should allow for each evaluation. Waiting on the queue does not count.</param>
    public Func<Question, CancellationToken, Task<Observation>> RunObjective(OptimizeOptions options, TimeSpan? timeout = null)
    {
        ArgumentNullException.ThrowIfNull(options);
        string[] requirements = [.. options.Requirements.Select(one => one.Text)];
        var evaluate = Evaluator(options.Parameters.Count > 0 ? options.Parameters : null, requirements, timeout);
        return (question, cancellation) => evaluate(question.X, question.Against, question.Seed, question.Instance, cancellation);
    }

    /// <summary>
    /// Has a worker do a job of any kind, and waits for as long as that takes. Job and result travel as JSON, of 1 MB at most.
    /// </summary>
    /// <param name="kind">A name for this kind of job. Only workers that serve it get it.</param>
    /// <param name="job">The job.</param>
    /// <param name="fits">Whether a result is sound. One that is not is dropped, and the job is run again.</param>
    /// <param name="cancellation">Withdraws the job.</param>
    /// <exception cref="JobFailedException">The job threw an exception.</exception>
    public async Task<TResult> SubmitAsync<TJob, TResult>(
        string kind, TJob job, Func<TResult, bool> fits, CancellationToken cancellation = default)
        where TJob : class
        where TResult : class
    {
        ArgumentNullException.ThrowIfNull(fits);
        using var either = CancellationTokenSource.CreateLinkedTokenSource(cancellation, closing.Token);
        var id = Interlocked.Increment(ref submitted);
        var done = new TaskCompletionSource<TResult>(TaskCreationOptions.RunContinuationsAsynchronously);
        var message = server.Seal(run, new JobMessage<TJob>(id, job));
        var entry = new OpenJob(kind, Subjects.Job(queue, kind, run, id), message, Settle);
        open[id] = entry;
        try
        {
            await monitor.Publish(entry, either.Token).ConfigureAwait(false);
            return await done.Task.WaitAsync(either.Token).ConfigureAwait(false);
        }
        finally
        {
            open.TryRemove(id, out _);
        }

        TResult? Read(JobResult outcome) =>
            outcome.Result?.Deserialize<TResult>(Envelope.Json) is { } read && fits(read) ? read : null;

        void Settle(JobResult outcome)
        {
            if (outcome.Failure is { } failure)
            {
                done.TrySetException(new JobFailedException(failure));
            }
            else if (Envelope.Parse(() => Read(outcome)) is { } result)
            {
                done.TrySetResult(result);
            }
            else
            {
                server.Drop();
            }
        }
    }

    /// <summary>
    /// Withdraws the jobs that are still open. If the server is away, the next worker to meet them removes them.
    /// </summary>
    public async ValueTask DisposeAsync()
    {
        if (closing.IsCancellationRequested)
        {
            return;
        }

        await closing.CancelAsync().ConfigureAwait(false);
        open.Clear();
        await Server.Try(async limit =>
        {
            await background.WaitAsync(limit).ConfigureAwait(false);
            await monitor.Reconcile(limit).ConfigureAwait(false);
        }).ConfigureAwait(false);
        denials.Dispose();
    }

    private static async Task<Coordinator> Open(
        INatsConnection connection, string queue, Action<string>? notice, CancellationToken cancellation)
    {
        var joined = new Coordinator(await JobQueue.Join(connection, queue, notice, cancellation).ConfigureAwait(false));
        var results = Subjects.Results(joined.run);
        var replying = await joined.server.Reply(results, joined.Receive, joined.closing.Token).ConfigureAwait(false);
        joined.background = Task.WhenAll(replying, joined.monitor.Watch(joined.closing.Token));
        return joined;
    }

    private Func<Vec, Vec, Seed, string?, CancellationToken, Task<Observation>> Evaluator(
        IReadOnlyList<Parameter>? parameters, string[] requirements, TimeSpan? timeout)
    {
        var described = parameters is null ? null : EvaluationMessage.For(parameters, timeout);
        return async (x, against, seed, instance, cancellation) =>
        {
            var blank = described ?? EvaluationMessage.For([.. x.Select((_, i) => new Parameter($"x{i}"))], timeout);
            var job = blank.Asking(x, against, seed, instance, requirements);
            if (!job.IsSound || job.Names.Length != x.Length)
            {
                throw new ArgumentException(
                    "Give a finite value for each parameter, each parameter its own name, and a timeout from 0 to 4e6 s.",
                    nameof(x));
            }

            var measuring = SubmitAsync<EvaluationMessage, ValueMessage>(
                EvaluationMessage.Kind, job, measured => double.IsFinite(measured.Value), cancellation);
            return (await measuring.ConfigureAwait(false)).ToOutcome();
        };
    }

    private byte[] Receive(byte[]? message)
    {
        if (Envelope.Open<JobResult>(run, message) is not { } outcome)
        {
            server.Drop();
            return [];
        }

        if (open.TryGetValue(outcome.Id, out var job) && outcome is not { Result: null, Failure: null })
        {
            job.Settle(outcome);
        }

        return server.Seal(run, new ResultReply(job is not null));
    }
}
