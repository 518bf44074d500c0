namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>At each tick, the mean of the agent's own vector and the newest heard from each peer that does not count as gone.</summary>
    /// <remarks>All agents must hold vectors of one length.</remarks>
    public static IObservable<Iterate> Mix(this Node node) => Observable.Defer(() =>
    {
        var silences = Require.NotNull(node).Silences();
        return node.Sample((own, all) =>
        {
            var (mean, count) = (Arena.Current.Allocate(own.X.Length, out var sum), 1);
            own.X.AsSpan().CopyTo(sum);
            foreach (var heard in silences.WithoutGone(all))
            {
                if (heard.Value.Length > 0)
                {
                    Kernels.AddScaled(sum, 1, heard.Value.AsSpan(), sum[..own.X.LengthSharedWith(heard.Value)]);
                    count++;
                }
            }

            Kernels.Scale(1.0 / count, sum, sum);
            return own with { X = mean };
        });
    });
}
