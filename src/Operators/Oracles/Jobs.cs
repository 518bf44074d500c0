namespace Spsa.Rx;

/// <summary>Bounded concurrency.</summary>
internal static class Jobs
{
    /// <summary>Does each numbered piece of work, starting them in order.</summary>
    public static Task Run(int count, int jobs, Func<int, CancellationToken, ValueTask> work, CancellationToken cancellation)
    {
        var numbers = new Queue<Tuple<int>>(Enumerable.Range(0, count).Select(k => Tuple.Create(k)));
        return Drain(() => numbers.TryDequeue(out var next) ? next : null, jobs, (k, stop) => work(k.Item1, stop), cancellation);
    }

    /// <summary>Does pieces of work until there is none, and none under way that could bring more.</summary>
    /// <remarks>One job stays on the calling thread until work yields.</remarks>
    public static async Task Drain<T>(
        Func<T?> take, int jobs, Func<T, CancellationToken, ValueTask> work, CancellationToken cancellation)
        where T : class
    {
        if (jobs == 1)
        {
            while (take() is { } piece)
            {
                cancellation.ThrowIfCancellationRequested();
                await work(piece, cancellation).ConfigureAwait(false);
            }

            return;
        }

        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var finished = System.Threading.Channels.Channel.CreateUnbounded<Task>();
        var running = 0;
        Task? broken = null;
        while (true)
        {
            for (; running < jobs && broken is null && take() is { } piece; running++)
            {
                var job = Task.Run(() => work(piece, stop.Token).AsTask(), stop.Token);
                _ = job.ContinueWith(finished.Writer.TryWrite, TaskScheduler.Default);
            }

            if (running-- == 0)
            {
                await (broken ?? Task.CompletedTask).ConfigureAwait(false);
                return;
            }

            // The first fault stops the rest, which are still waited for.
            var task = await finished.Reader.ReadAsync(CancellationToken.None).ConfigureAwait(false);
            if (!task.IsCompletedSuccessfully && broken is null)
            {
                broken = task;
                await stop.CancelAsync().ConfigureAwait(false);
            }
        }
    }
}
