using System.Reactive.Concurrency;
using FsCheck;
using FsCheck.Fluent;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>What the built-in channels lose at random: messages, one by one or in bursts, and precision.</summary>
internal static class LossLaws
{
    private const string Gilbert = "Gilbert and Elliott's model";

    private static readonly Arbitrary<double> Chances = Arbitraries.Probabilities();

    /// <summary>The settings of a bursty link.</summary>
    public static Arbitrary<BurstyLink> BurstySettings { get; } = Chances
        .With(Chances)
        .With(Among(1, 0.9, 0.7, 0.5, 0.25, 0))
        .Convert(
            one => new BurstyLink(one.Item1.Item1, one.Item1.Item2, one.Item2),
            link => ((link.Fail, link.Recover), link.Loss));

    public static Law Erasure(Func<IObservable<long>, double, Seed, IObservable<long>> erase) => Law.Sampled(
        "an erasure loses its share, first and last",
        Definition,
        Among(0, 0.002, 0.02, 0.1, 0.3, 0.5, 0.7, 0.9, 0.98, 0.998, 1).With(Generators.Seeds()),
        one =>
        {
            var (loss, seed) = one;
            var arrived = Arrived(messages => erase(messages, loss, seed), 200_000);
            Chance(1 - loss, arrived[..100_000], "the share delivered early");
            Chance(1 - loss, arrived[100_000..], "the share delivered late");
            bool[] FirstTwo(int link) => Arrived(messages => erase(messages, loss, seed.For(link)), 2);
            var links = Enumerable.Range(0, 2000).Select(FirstTwo).ToList();
            Chance(1 - loss, links.Select(link => link[0]), "the share of links that deliver their first message");
            Chance(loss * (1 - loss), links.Select(link => link[0] && !link[1]), "the share that deliver it and lose the next");
        });

    public static IEnumerable<Law> Bursty(Func<double, double, double, Channel> bursty) =>
    [
        .. Law.ForEvery(BurstySettings, link => ChannelLaws.Delivery(link.Make(bursty), _ => 1 - (link.BadShare * link.Loss)))
            .Sampling(cost: 15),
        Law.Sampled("losses follow a hidden chain from the start", Gilbert, BurstySettings.With(Generators.Seeds()), one =>
        {
            var (link, seed) = one;
            var channel = link.Make(bursty);
            var links = Enumerable.Range(0, 10_000).Select(k => Arrived(channel, seed.For(k), 3)).ToList();
            foreach (var bits in Enumerable.Range(0, 8))
            {
                bool[] fates = [(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0];
                var matches = links.Select(arrived => fates.AsSpan().SequenceEqual(arrived) ? 1.0 : 0);
                var names = string.Join(", ", fates.Select(arrives => arrives ? "arrives" : "lost"));
                LawAssert.Mean(link.ChanceOf(fates), matches, 1, $"the share of links that begin with {names}");
            }
        }).WithCost(2),
        Law.Sampled("a link fails and recovers at its rates", Gilbert, Chances.With(Chances).With(Generators.Seeds()), one =>
        {
            // With a loss of 1 the state shows. What follows its first so many visits is independent (the Markov property).
            const int Visits = 20_000;
            var ((fail, recover), seed) = one;
            var arrived = Arrived(bursty(fail, recover, 1), seed, 120_000)[20_000..];
            foreach (var (isGood, chance) in new[] { (true, fail), (false, recover) })
            {
                var visits = Enumerable.Range(0, arrived.Length - 1).Where(k => arrived[k] == isGood).Take(Visits);
                var changes = visits.Select(k => arrived[k + 1] != isGood).ToList();
                if (changes.Count == Visits)
                {
                    Chance(chance, changes, isGood ? "the rate of failure" : "the rate of recovery");
                }
            }
        }).WithCost(2),
    ];

    public static Law Rounding(Func<double, Channel> quantize) => Law.Sampled(
        "each number is rounded by a draw of its own", Definition, Arbitraries.Counts(-20, 20).With(Generators.Seeds()), one =>
        {
            var (power, seed) = one;
            var step = Math.ScaleB(1, power);
            Vec value = [step / 2, step / 2, -3 * step, 0, (1e6 + 0.5) * step, .. Vec.Repeat(step / 2, 195)];
            List<Vec> Rounded(Seed link) =>
                [.. quantize(step).Carry(Enumerable.Repeat(value, 4000).ToObservable(), link, new VirtualTime()).ToList().Wait()];
            var (here, there) = (Rounded(seed), Rounded(seed.For(1)));
            Chance(1, here.Select(x => x[2] == value[2] && x[3] == 0), "the share of multiples of the step that stay");
            Chance(1, here.Select(x => Math.Abs(x[4] - value[4]) == step / 2), "the share of large numbers that stay near");
            Chance(0.5, here.Select(x => x[0] == step), "the share of half steps that go up");
            foreach (var i in new[] { 1, 64, 128, value.Length - 1 })
            {
                Chance(0.5, here.Select(x => x[0] == x[i]), $"the share in which coordinates 0 and {i} stay equal");
            }

            Chance(0.5, here.Chunk(2).Select(pair => pair[0][0] == pair[1][0]), "the share of successive messages that agree");
            Chance(0.5, here.Zip(there, (x, y) => x[0] == y[0]), "the share on which two links agree");
        }).WithCost(5);

    private static bool[] Arrived(Channel channel, Seed seed, int count) =>
        Arrived(messages => channel.Carry(messages, seed, Scheduler.Immediate), count);

    // Whether each of so many messages comes through a link that has no delay.
    private static bool[] Arrived(Func<IObservable<long>, IObservable<long>> link, int count)
    {
        var arrived = new bool[count];
        using var messages = new System.Reactive.Subjects.Subject<long>();
        using var subscription = link(messages).Subscribe(k => arrived[k] = true);
        for (var k = 0; k < count; k++)
        {
            messages.OnNext(k);
        }

        return arrived;
    }

    /// <summary>Gilbert and Elliott's link.</summary>
    internal sealed record BurstyLink(double Fail, double Recover, double Loss)
    {
        public double BadShare => Fail == 0 ? 0 : Fail / (Fail + Recover);

        public Channel Make(Func<double, double, double, Channel> bursty) => bursty(Fail, Recover, Loss);

        /// <summary>The chance that the first messages have these fates, by the forward recursion.</summary>
        public double ChanceOf(bool[] arrivals)
        {
            var (good, bad) = (1 - BadShare, BadShare);
            foreach (var arrives in arrivals)
            {
                var nowGood = (good * (1 - Fail)) + (bad * Recover);
                var nowBad = (good * Fail) + (bad * (1 - Recover));
                good = arrives ? nowGood : 0;
                bad = nowBad * (arrives ? 1 - Loss : Loss);
            }

            return good + bad;
        }
    }
}
