namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>At each tick, the mean of the agent's own vector and the newest heard from each peer that is not gone.</summary>
    /// <remarks>All agents must hold vectors of one length.</remarks>
    public static IObservable<Iterate> Mix(this Node node) =>
        Require.NotNull(node).Sample((own, heard, gone) => own with { X = MeanWithPeers(own.X, heard, gone) });

    private static Vec MeanWithPeers(Vec own, ReadOnlySpan<Message<Vec>> messages, ReadOnlySpan<bool> gone)
    {
        var mean = Arena.Current.Allocate(own.Length, out var sum);
        own.AsSpan().CopyTo(sum);
        var count = 1 + AddHeard(messages, gone, mean, sum);
        Kernels.Scale(1.0 / count, sum, sum);
        return mean;
    }

    /// <summary>Adds the values of the peers that are heard and not gone to a vector being written, and counts them.</summary>
    private static int AddHeard(ReadOnlySpan<Message<Vec>> messages, ReadOnlySpan<bool> gone, Vec vector, Span<double> sum)
    {
        var count = 0;
        for (var peer = 0; peer < messages.Length; peer++)
        {
            var value = messages[peer].Value;
            if (value.Length > 0 && !gone[peer])
            {
                Kernels.AddScaled(sum, 1, value.AsSpan(), sum[..vector.LengthSharedWith(value)]);
                count++;
            }
        }

        return count;
    }
}
