using System.Reactive.Concurrency;

namespace Spsa.Rx;

/// <summary>When an agent acts. Ticks are counted from 1, starting when the clock is subscribed to.</summary>
public sealed class Clock
{
    private static readonly Clock EveryTick = new(null);

    // Null for a clock that acts at every tick.
    private readonly Func<long, Seed, bool>? acts;

    private Clock(Func<long, Seed, bool>? acts) => this.acts = acts;

    /// <summary>Acts at ticks phase + 1, phase + 1 + period, and so on.</summary>
    public static Clock Periodic(long period = 1, long phase = 0)
    {
        Require.AtLeast(period, 1);
        Require.AtLeast(phase, 0);
        return period == 1 && phase == 0 ? EveryTick : new((tick, _) => tick > phase && (tick - phase - 1) % period == 0);
    }

    /// <summary>Acts at each tick independently with chance <paramref name="rate"/>.</summary>
    public static Clock Random(double rate)
    {
        Require.Probability(rate);
        return new((tick, seed) => seed.Uniform(tick) < rate);
    }

    /// <summary>The ticks at which it acts, without end. One tick is one <see cref="TimeSpan"/> tick of the scheduler.</summary>
    public IObservable<long> Ticks(Seed seed, IScheduler scheduler)
    {
        Require.NotNull(scheduler);
        var draws = seed.For("clock");
        return new DirectObservable<long>(observer => scheduler.SchedulePeriodic(1L, TimeSpan.FromTicks(1), tick =>
        {
            if (acts is null || acts(tick, draws))
            {
                observer.OnNext(tick);
            }

            return tick + 1;
        }));
    }
}
