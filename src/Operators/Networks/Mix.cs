namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>At each tick, the mean of the agent's own vector and the newest heard from each peer that is not gone.</summary>
    /// <remarks>All agents must hold vectors of one length.</remarks>
    public static IObservable<Iterate> Mix(this Node node) =>
        Require.NotNull(node).SampleWithoutGone((own, heard) => own with { X = MeanWithPeers(own.X, heard) });

    private static Vec MeanWithPeers(Vec own, ReadOnlySpan<Message<Vec>> messages)
    {
        var mean = Arena.Current.Allocate(own.Length, out var sum);
        own.AsSpan().CopyTo(sum);
        var count = 1 + AddHeard(messages, mean, sum);
        Kernels.Scale(1.0 / count, sum, sum);
        return mean;
    }

    /// <summary>Adds each value that is not empty to a vector that is being written, and counts them.</summary>
    private static int AddHeard(ReadOnlySpan<Message<Vec>> messages, Vec vector, Span<double> sum)
    {
        var count = 0;
        foreach (var message in messages)
        {
            if (message.Value.Length > 0)
            {
                Kernels.AddScaled(sum, 1, message.Value.AsSpan(), sum[..vector.LengthSharedWith(message.Value)]);
                count++;
            }
        }

        return count;
    }
}
