using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>What a link does to messages of any type. A network applies it to each link with that link's seed.</summary>
/// <remarks>To write your own, derive from this class.</remarks>
public abstract partial class Channel
{
    /// <summary>Delivers everything at once.</summary>
    public static Channel Perfect { get; } = new PerfectChannel();

    /// <summary>Loses each message independently with chance <paramref name="loss"/>.</summary>
    public static Channel Erasure(double loss) => Require.Probability(loss) == 0 ? Perfect : new ErasureChannel(loss);

    /// <summary>Delays each message independently, so that one may overtake another.</summary>
    public static Channel Delay(Latency latency) => new DelayChannel(Require.NotNull(latency));

    /// <summary>This channel and then another, each with randomness of its own.</summary>
    public Channel Then(Channel next) => new SeriesChannel(this, Require.NotNull(next));

    /// <summary>The messages as they come out of the far end.</summary>
    public abstract IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler);

    private sealed class PerfectChannel : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) => messages;
    }

    private sealed class ErasureChannel(double loss) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            messages.Erase(loss, seed);
    }

    private sealed class DelayChannel(Latency latency) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            messages.Lag(latency, seed, scheduler);
    }

    private sealed class SeriesChannel(Channel first, Channel second) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            second.Carry(first.Carry(messages, seed.For(1), scheduler), seed.For(2), scheduler);
    }
}
