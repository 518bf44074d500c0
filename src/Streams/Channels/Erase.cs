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
        return new DirectObservable<T>(observer => new EraseSink<T>(observer, loss, draws).Watch(messages));
    }

    private sealed class EraseSink<T>(IObserver<T> observer, double loss, Seed draws) : Sink<T, T>(observer)
    {
        private readonly long lost = Seed.DrawsBelow(loss);

        // Each fate is drawn one message early, so that the processor need not wait for it to learn that it guessed wrong.
        private long next = draws.Rank(1);
        private long drawn = 1;

        public override void OnNext(T value)
        {
            var arrives = next >= lost;
            next = draws.Rank(++drawn);
            if (arrives)
            {
                Downstream?.OnNext(value);
            }
        }
    }
}
