namespace Spsa.Rx;

/// <summary>Bounded concurrency.</summary>
internal static class Jobs
{
    /// <summary>Does each numbered piece of work, starting them in order. One job stays on the calling thread until work yields.</summary>
    public static async Task Run(int count, int jobs, Func<int, CancellationToken, ValueTask> work, CancellationToken cancellation)
    {
        if (jobs > 1)
        {
            await Parallel.ForAsync(0, count, new ParallelOptions { MaxDegreeOfParallelism = jobs, CancellationToken = cancellation }, work).ConfigureAwait(false);
            return;
        }

        for (var k = 0; k < count; k++)
        {
            cancellation.ThrowIfCancellationRequested();
            await work(k, cancellation).ConfigureAwait(false);
        }
    }
}
