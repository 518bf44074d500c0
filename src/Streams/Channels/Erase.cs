namespace Spsa.Rx;

/// <summary>Stages that lose, delay and merge messages.</summary>
public static partial class ChannelStages
{
    /// <summary>Loses each message independently with chance <paramref name="loss"/>.</summary>
    /// <remarks>The fate of the nth message depends only on the seed and n. Give each link a seed of its own.</remarks>
    public static IObservable<T> Erase<T>(this IObservable<T> messages, double loss, Seed seed)
    {
        Require.NotNull(messages);
        Require.Probability(loss);
        var draws = seed.For("erase");
        return Observable.Defer(() =>
        {
            var n = 0L;
            return messages.Where(_ => draws.Uniform(++n) >= loss);
        });
    }
}
