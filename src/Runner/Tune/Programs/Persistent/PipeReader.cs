using System.Text;

namespace Spsa.Rx.Runner;

/// <summary>Passes on a running program's output as it comes.</summary>
internal sealed class PipeReader : IAsyncDisposable
{
    private readonly Stream pipe;
    private readonly Action<string> heard;
    private readonly Decoder decoder = Encoding.UTF8.GetDecoder();
    private readonly byte[] bytes = new byte[16_384];
    private readonly char[] letters = new char[Encoding.UTF8.GetMaxCharCount(16_384)];
    private CancellationTokenSource pause = new();
    private Task following;

    public PipeReader(Stream pipe, Action<string> heard)
    {
        this.pipe = pipe;
        this.heard = heard;
        following = Follow(pause.Token);
    }

    /// <summary>Returns once all that the program has written so far is passed on. Only Linux tells how much that is.</summary>
    public async Task CatchUp()
    {
        if (!OperatingSystem.IsLinux())
        {
            return;
        }

        await pause.CancelAsync();
        await following;
        for (var left = Pipe.Unread(pipe); left > 0;)
        {
            left -= await Read(CancellationToken.None);
        }

        pause.Dispose();
        pause = new();
        following = Follow(pause.Token);
    }

    /// <summary>Reads on to the end, but not for long: something in the background may hold the pipe open for ever.</summary>
    public async ValueTask DisposeAsync()
    {
        pause.CancelAfter(TimeSpan.FromSeconds(2));
        await following;
        pause.Dispose();
        await pipe.DisposeAsync();
    }

    private async Task Follow(CancellationToken stop)
    {
        try
        {
            await Task.Yield();
            while (await Read(stop) > 0)
            {
                stop.ThrowIfCancellationRequested();
            }
        }
        catch (OperationCanceledException)
        {
            // What is still in the pipe stays there.
        }
    }

    private async Task<int> Read(CancellationToken stop)
    {
        var count = await pipe.ReadAsync(bytes, stop);
        heard(new(letters, 0, decoder.GetChars(bytes, 0, count, letters, 0)));
        return count;
    }
}
