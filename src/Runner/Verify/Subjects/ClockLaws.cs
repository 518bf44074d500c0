using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>The ticks at which each built-in clock acts.</summary>
internal static class ClockLaws
{
    public static Law Periodic(Func<long, long, Clock> periodic) => Law.Exact(
        "a periodic clock acts once a period after its phase",
        Definition,
        Among(1, 2, 3, 7, 100, 1500).With(Among(0, 1, 2, 5, 100, 2000)).With(Among(0, 13)),
        one =>
        {
            const int Span = 12_000;
            var ((period, phase), began) = one;
            var expected = Enumerable.Range(0, Span).Select(k => phase + 1L + (k * period)).TakeWhile(tick => tick <= Span);
            SameItems(expected, TicksOf(periodic(period, phase), 1, began, Span), "the ticks");
        });

    public static Law Random(Func<double, Clock> random) => Law.Sampled(
        "a random clock acts independently at its rate", Definition, Arbitraries.Probabilities().With(Generators.Seeds()), one =>
        {
            const int Span = 40_000;
            var (rate, seed) = one;
            bool[] Acts(Seed own)
            {
                var acts = new bool[Span];
                TicksOf(random(rate), own, began: 0, Span).ForEach(tick => acts[tick - 1] = true);
                return acts;
            }

            var acts = Acts(seed);
            Chance(rate, acts, "the share of ticks at which it acts");
            Chance(rate * rate, acts.Chunk(2).Select(pair => pair[0] && pair[1]), "the share of pairs of ticks at which it acts");
            Chance(rate * rate, acts.Zip(Acts(seed.For(1)), (a, b) => a && b), "the share of ticks at which two clocks act");
            LawAssert.That(acts.SequenceEqual(Acts(seed)), $"the same seed gave other ticks");
        }).WithCost(2);

    // Each tick must be announced at its own time, counted from the subscription.
    private static List<long> TicksOf(Clock clock, Seed seed, long began, long span)
    {
        var time = new VirtualTime();
        time.AdvanceTo(began);
        var ticks = new List<long>();
        var times = new List<long>();
        using var running = clock.Ticks(seed, time).Subscribe(tick =>
        {
            ticks.Add(tick);
            times.Add(time.Tick - began);
        });
        time.AdvanceTo(began + span);
        LawAssert.That(ticks.SequenceEqual(times), $"a tick came at another time than its number");
        return ticks;
    }
}
