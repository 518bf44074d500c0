using System.Diagnostics;

namespace Live;

/// <summary>Traffic that is four times as heavy in the middle third of a run.</summary>
internal sealed class Load(double seconds)
{
    private readonly Stopwatch clock = Stopwatch.StartNew();

    public double Elapsed => clock.Elapsed.TotalSeconds;

    public double PerSecond => (int)(3 * Elapsed / seconds) == 1 ? 4000 : 1000;

    public async Task SendAsync(BatchWriter writer)
    {
        var due = 0.0;
        while (Elapsed < seconds)
        {
            // Clients that are held up by a full queue do not make up for it afterwards.
            var before = Elapsed;
            await Task.Delay(1);
            for (due += PerSecond * (Elapsed - before); due >= 1; due--)
            {
                await writer.SubmitAsync();
            }
        }

        writer.Complete();
    }
}
