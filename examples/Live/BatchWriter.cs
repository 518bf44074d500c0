using System.Diagnostics;
using System.Reactive.Subjects;
using System.Threading.Channels;

namespace Live;

/// <summary>Gathers requests into batches, and writes several batches at once. It knows nothing of being tuned.</summary>
/// <remarks>A large batch is slow to fill. Small ones need more writes, and a queue builds if the workers are too few.</remarks>
internal sealed class BatchWriter
{
    public const int QueueLength = 40;

    // A delay stands in for the round trip to a database.
    private static readonly TimeSpan RoundTrip = TimeSpan.FromMilliseconds(10);

    // A request is the time at which it arrived.
    private readonly Channel<long> requests = Channel.CreateBounded<long>(QueueLength);
    private readonly ISubject<double> latencies = Subject.Synchronize(new Subject<double>());
    private volatile int batchSize = 1;
    private volatile int workers = 1;

    public int BatchSize { get => batchSize; set => batchSize = value; }

    public int Workers { get => workers; set => workers = value; }

    /// <summary>The milliseconds that each request took, as it is written.</summary>
    public IObservable<double> Latencies => latencies;

    public ValueTask SubmitAsync() => requests.Writer.WriteAsync(Stopwatch.GetTimestamp());

    public void Complete() => requests.Writer.Complete();

    /// <summary>Ends once it is completed and all is written.</summary>
    public async Task RunAsync()
    {
        List<Task> writing = [];
        List<long> batch = [];
        await foreach (var request in requests.Reader.ReadAllAsync())
        {
            batch.Add(request);
            if (batch.Count < BatchSize)
            {
                continue;
            }

            while (writing.Count >= Workers)
            {
                writing.Remove(await Task.WhenAny(writing));
            }

            writing.Add(WriteAsync(batch));
            batch = [];
        }

        await Task.WhenAll([.. writing, WriteAsync(batch)]);
    }

    private async Task WriteAsync(List<long> batch)
    {
        await Task.Delay(RoundTrip);
        batch.ForEach(arrived => latencies.OnNext(Stopwatch.GetElapsedTime(arrived).TotalMilliseconds));
    }
}
