using System.Reactive.Concurrency;
using Microsoft.Reactive.Testing;

namespace Spsa.Rx.Tests;

public class TimeTests
{
    [Property]
    public void Virtual_time_runs_work_as_the_test_scheduler_does((PositiveInt First, PositiveInt Then, bool Cancelled)[] plan)
    {
        List<(int, long)> Play(IScheduler scheduler, Action<long> advanceTo)
        {
            var log = new List<(int, long)>();
            foreach (var (i, (first, then, cancelled)) in plan.Index())
            {
                // The factors put some of the work beyond the queue's ring.
                var work = scheduler.Schedule(TimeSpan.FromTicks(7 * first.Get), () =>
                    scheduler.Schedule(TimeSpan.FromTicks(14 * then.Get), () => log.Add((i, scheduler.Now.Ticks))));
                if (cancelled)
                {
                    work.Dispose();
                }
            }

            advanceTo(300);
            advanceTo(100_000);
            return log;
        }

        var (ours, theirs) = (new VirtualTime(), new TestScheduler());
        Assert.Equal(Play(theirs, theirs.AdvanceTo), Play(ours, ours.AdvanceTo));
    }

    [Fact]
    public void A_periodic_clock_keeps_its_period_and_phase() => Assert.Equal([3, 6, 9], Ticks(Clock.Periodic(3, phase: 2), 10));

    [Fact]
    public void A_random_clock_keeps_its_rate()
    {
        var acted = Ticks(Clock.Random(0.3), 40_000).ToHashSet();
        Runs.AssertMean(0.3, Enumerable.Range(1, 40_000).Select(tick => acted.Contains(tick) ? 1.0 : 0));
    }

    internal static List<long> Ticks(Clock clock, long until, Seed seed = default)
    {
        var (time, ticks) = (new VirtualTime(), new List<long>());
        clock.Ticks(seed, time).Subscribe(ticks.Add);
        time.AdvanceTo(until);
        return ticks;
    }
}
