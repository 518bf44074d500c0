using System.Collections.Concurrent;

namespace Spsa.Rx.Runner;

/// <summary>The running copies of a persistent program. One is started whenever an evaluation finds none free.</summary>
internal sealed class PersistentPool(string program, IReadOnlyList<string> arguments, ValueReader reader, Action<string> say)
    : IAsyncDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(10);
    private static readonly TimeSpan GraceWhenInterrupted = TimeSpan.FromSeconds(1);

    private readonly ConcurrentStack<PersistentProcess> free = new();
    private readonly ConcurrentDictionary<Task, bool> underWay = new();
    private readonly CancellationTokenSource closing = new();
    private double longestSeconds;
    private bool hasSaidSlow;
    private string? lateLine;

    public async Task<ProcessResult> Run(string request, TimeSpan? timeout, CancellationToken cancellation)
    {
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation, closing.Token);
        var evaluation = AskAny(request, timeout, stop.Token);
        underWay[evaluation] = true;
        try
        {
            return await evaluation;
        }
        finally
        {
            underWay.TryRemove(evaluation, out _);
        }
    }

    public async ValueTask DisposeAsync()
    {
        await closing.CancelAsync();
        await Task.WhenAll(underWay.Keys).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await Task.WhenAll(free.Select(Retire));
        free.Clear();
    }

    private async Task<ProcessResult> AskAny(string request, TimeSpan? timeout, CancellationToken cancellation)
    {
        ProcessResult? result = null;
        while (result is null && lateLine is null)
        {
            cancellation.ThrowIfCancellationRequested();
            var process = free.TryPop(out var running) ? running : new(program, arguments, reader);
            result = await Ask(process, request, timeout, cancellation);
        }

        // Once one line may have been taken for another, no answer can be trusted.
        return lateLine is null ? result! : throw new EvaluationException(PersistentFaults.Late(lateLine));
    }

    private async Task<ProcessResult?> Ask(
        PersistentProcess process, string request, TimeSpan? timeout, CancellationToken cancellation)
    {
        try
        {
            var result = await process.Ask(request, timeout, SayIfSlow, cancellation);
            longestSeconds = Math.Max(longestSeconds, result is { Fault: null } ? result.Elapsed.TotalSeconds : 0);
            return result;
        }
        catch
        {
            await process.End(GraceWhenInterrupted);
            throw;
        }
        finally
        {
            if (process is { IsRunning: true, LateLine: null })
            {
                free.Push(process);
            }
            else
            {
                await Retire(process);
            }
        }
    }

    private async Task Retire(PersistentProcess process)
    {
        await process.DisposeAsync();
        if (process.LateLine is { } line && Interlocked.CompareExchange(ref lateLine, line, null) is null)
        {
            say(PersistentFaults.Late(line));
        }
    }

    private void SayIfSlow(TimeSpan waited, bool asked)
    {
        var isUnusual = waited > Patience && waited.TotalSeconds > 10 * longestSeconds;
        if (isUnusual && !Interlocked.Exchange(ref hasSaidSlow, true))
        {
            say(PersistentFaults.Slow(waited, asked));
        }
    }
}
