using System.Reactive.Concurrency;

namespace Spsa.Rx;

public abstract partial class Channel
{
    /// <summary>Loses messages in bursts, as the link turns from good to bad and back (Gilbert and Elliott's model).</summary>
    /// <remarks>
    /// It may change state at each message, and is bad for a share fail / (fail + recover) of them from the first on.
    /// </remarks>
    /// <param name="fail">The chance of turning bad.</param>
    /// <param name="recover">The chance of turning good. A burst lasts 1 / recover messages on average.</param>
    /// <param name="loss">The chance of a loss while bad. For losses while good, add an <see cref="Erasure"/>.</param>
    public static Channel Bursty(double fail, double recover, double loss = 1) =>
        new BurstyChannel(Require.Probability(fail), Require.Probability(recover), Require.Probability(loss));

    /// <summary>Loses every message that enters from one tick to another, inclusive.</summary>
    /// <remarks>Ticks count from the start of the run. To split a network, give this to the links that cross the split.</remarks>
    /// <param name="from">The first tick of the outage.</param>
    /// <param name="until">Its last tick.</param>
    /// <param name="every">If given, the outage comes again this many ticks after it began, for ever.</param>
    public static Channel Outage(long from, long until, long? every = null) => new OutageChannel(
        Require.AtLeast(from, 0), Require.AtLeast(until, from), Require.AtLeast(every ?? long.MaxValue, 1, nameof(every)));

    private sealed class BurstyChannel(double fail, double recover, double loss) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler)
        {
            var (turns, losses) = (seed.For("burst"), seed.For("burst loss"));
            var startsBad = turns.Uniform(0) * (fail + recover) < fail;
            return messages
                .Scan(new LinkState<T>(0, startsBad, default!), (state, message) => After(state, message, turns))
                .Where(state => !state.IsBad || losses.Uniform(state.Count) >= loss)
                .Select(state => state.Message);
        }

        private LinkState<T> After<T>(LinkState<T> state, T message, Seed turns)
        {
            var count = state.Count + 1;
            var changes = turns.Uniform(count) < (state.IsBad ? recover : fail);
            return new(count, state.IsBad ^ changes, message);
        }

        private readonly record struct LinkState<T>(long Count, bool IsBad, T Message);
    }

    private sealed class OutageChannel(long from, long until, long every) : Channel
    {
        public override IObservable<T> Carry<T>(IObservable<T> messages, Seed seed, IScheduler scheduler) =>
            Observable.Defer(() =>
            {
                var began = scheduler.Now.UtcTicks;
                return messages.Where(_ => !IsDown(scheduler.Now.UtcTicks - began));
            });

        private bool IsDown(long tick) => tick >= from && (tick - from) % every <= until - from;
    }
}
