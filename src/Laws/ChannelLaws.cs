namespace Spsa.Rx.Laws;

/// <summary>What the theory assumes of a link, and of the inbox at its end.</summary>
public static class ChannelLaws
{
    private const string Model = "Ramaswamy (2019), 5.1";
    private const string DelayModel = "Ramaswamy (2019), 4 and A5";
    private const string Algorithm = "Ramaswamy (2019), algorithm 1";
    private const string Rounding = "Aysal, Coates and Rabbat (2008)";

    // A latency cuts its delays off here.
    private const long LongestDelay = 1L << 50;

    // The links over which the chance of a delivery is measured.
    private const int Links = 5000;

    // The fewest arrivals whose delays are compared with a distribution.
    private const int EnoughArrivals = 100;

    // How many messages apart two are that must not share a fate.
    private static readonly int[] Gaps = [1, 2, 3, 64];

    // The quantiles at which a distribution of delays is compared.
    private static readonly double[] Shares = [0.1, 0.3, 0.5, 0.7, 0.9, 0.98];

    private static readonly Arbitrary<ChannelCase> Bursts = BurstsOfUpTo(200);

    /// <summary>The laws of every channel, even one with memory.</summary>
    /// <param name="channel">The channel.</param>
    /// <param name="leastDelay">The fewest ticks that a message may take.</param>
    public static IReadOnlyList<Law> Of(Channel channel, long leastDelay = 0) =>
        [.. Faithful(channel, leastDelay), Replays(channel)];

    /// <summary>A channel that rounds numbers to a grid moves each by less than a step, and is right on average.</summary>
    public static IReadOnlyList<Law> Quantizer(Channel channel, double step) =>
    [
        Law.Sampled("a quantiser is unbiased", Rounding, Generators.Seeds(), seed =>
        {
            var value = step * 10 * (seed.Uniform(0) - 0.5);
            var messages = Observable.Range(1, LawAssert.Samples).Select(n => new Message<Vec>(0, n, [value]));
            var rounded = channel.Carry(messages, seed, new VirtualTime()).Select(message => message.Value[0]).Items();
            RoundedWithoutBias(value, rounded, step);
        }),
        Law.Sampled("a quantiser rounds every coordinate", Rounding, Arbitraries.Counts(1, 10).With(Generators.Seeds()), one =>
        {
            // The sizes run from a tenth of a step to a thousand steps.
            var (d, seed) = one;
            var value = Vec.Generate(d, i => step * Math.Pow(10, (i % 5) - 1) * ((2 * seed.Uniform(i)) - 1));
            var messages = Observable.Range(1, LawAssert.Samples).Select(n => new Message<Vec>(n % 7, n, value));
            var rounded = channel.Carry(messages, seed, new VirtualTime()).Items();
            var intact = rounded.TrueForAll(message => message.From == message.Sent % 7 && message.Value.Length == d);
            var distinct = rounded.DistinctBy(message => message.Sent).Count() == rounded.Count;
            LawAssert.That(intact && distinct, $"a message lost its sender, its tick or its length");
            for (var i = 0; i < d; i++)
            {
                RoundedWithoutBias(value[i], [.. rounded.Select(message => message.Value[i])], step);
            }
        }),
    ];

    /// <summary>The laws of a channel that treats each message independently, including those of <see cref="Of"/>.</summary>
    /// <param name="channel">The channel.</param>
    /// <param name="delivery">The chance that a message arrives.</param>
    /// <param name="latency">The delay of those that do, none by default. It is trusted: <see cref="Delays"/> checks it.</param>
    public static IReadOnlyList<Law> Independent(Channel channel, double delivery, Latency? latency = null)
    {
        var delay = latency ?? Latency.Fixed(0);
        return
        [
            .. Faithful(channel, delay.Quantile(0)),
            Law.Sampled("a channel has the declared delivery rate", Model, Generators.Seeds(), seed =>
                Share(delivery, [.. Fates(channel, seed).Select(Arrived)], "the share delivered")),
            Law.Sampled("a channel has the declared delay distribution", DelayModel, Generators.Seeds(), seed =>
            {
                var delays = Fates(channel, seed).OfType<long>().ToList();
                var longest = delay.Quantile(Math.BitDecrement(1));
                var hasTail = longest > delay.Quantile(Shares[^1]);
                LawAssert.That(hasTail || delays.TrueForAll(took => took <= longest), $"a message took over {longest} ticks");

                // Few may arrive where few are due. Where ten times as many are, a shortfall has a chance below 1e-200.
                var fewAreDue = delivery * LawAssert.Samples < 10 * EnoughArrivals;
                var quantiles = fewAreDue && delays.Count < EnoughArrivals ? [] : Shares.Select(delay.Quantile);
                foreach (var ticks in quantiles.Distinct())
                {
                    var inTime = delays.Select(took => took <= ticks ? 1.0 : 0);
                    LawAssert.Mean(AtMost(delay, ticks), inTime, 1, $"the share that took at most {ticks} ticks");
                }
            }),
            Law.Sampled("delivery rates multiply in series", Model, Generators.Seeds(), seed =>
            {
                var arrived = Fates(channel.Then(channel), seed).Select(Arrived);
                LawAssert.Mean(delivery * delivery, arrived, 1, "the share delivered through two in a row");
            }),
            Law.Sampled("links with different seeds are independent", Model, Generators.Seeds(), seed =>
            {
                // P(on time on both) = (P(arrives)·P(delay ≤ median))².
                var median = delay.Quantile(0.5);
                var chanceOnOne = delivery * AtMost(delay, median);
                var fates = Enumerable.Zip(Fates(channel, seed.For(0)), Fates(channel, seed.For(1)));
                var onBoth = fates.Select(fate => fate.First <= median && fate.Second <= median ? 1.0 : 0);
                LawAssert.Mean(Math.Pow(chanceOnOne, 2), onBoth, 1, "the share that is on time on both links");
            }),
            Replays(channel),
            Law.Sampled("messages on one link are independent", Model, Generators.Seeds(), seed =>
            {
                var median = delay.Quantile(0.5);
                var chanceOfOne = delivery * AtMost(delay, median);
                var fates = Fates(channel, seed);
                foreach (var gap in Gaps)
                {
                    // No two pairs share a message.
                    var firsts = Enumerable.Range(0, fates.Length - gap).Where(k => k / gap % 2 == 0);
                    var both = firsts.Select(k => fates[k] <= median && fates[k + gap] <= median ? 1.0 : 0);
                    LawAssert.Mean(chanceOfOne * chanceOfOne, both, 1, $"the share of pairs, {gap} apart, that are both on time");
                }
            }),
        ];
    }

    /// <summary>The law of delivery of any channel, even one with memory or a timetable, measured over many links.</summary>
    /// <param name="channel">The channel. It is sent a message at each tick from 1 to 40 at most.</param>
    /// <param name="chance">For a tick, the chance that the message sent then arrives.</param>
    public static IReadOnlyList<Law> Delivery(Channel channel, Func<long, double> chance) =>
    [
        Law.Sampled("each message has the declared chance of arriving", Model, BurstsOfUpTo(40), one =>
        {
            var arrived = ArrivedOnEachLink(channel, one.Count, one.Seed);
            var chances = Enumerable.Range(1, one.Count).Select(tick => chance(tick)).ToList();
            foreach (var (k, expected) in chances.Index())
            {
                Share(expected, [.. arrived.Select(link => link[k])], $"the share of links that deliver message {k + 1}");
            }

            LawAssert.Mean(chances.Average(), arrived.Select(link => link.Average()), 1, "the share that a link delivers");
        }),
    ];

    /// <summary>The law of a distribution of delays, against a formula that owes nothing to it.</summary>
    /// <param name="latency">The distribution.</param>
    /// <param name="atLeast">For each k from 1, the chance of a delay of k ticks or more.</param>
    /// <example><c>ChannelLaws.Delays(Latency.Geometric(3), k => Math.Pow(0.75, k))</c></example>
    public static IReadOnlyList<Law> Delays(Latency latency, Func<long, double> atLeast) =>
    [
        Law.Exact("a latency has the declared tail", "its definition", Generators.Seeds(), seed =>
        {
            // The delay at p is the k for which P(delay ≥ k + 1) < 1 − p ≤ P(delay ≥ k). Half the p lie far out in the tail.
            const double Tolerance = 1e-6;
            var even = Enumerable.Range(1, 50).Select(k => seed.Uniform(k)).ToList();
            foreach (var p in even.Concat(even.Select(u => 1 - Math.Pow(1e-6, u))))
            {
                var ticks = latency.Quantile(p);
                var notLate = ticks == 0 || (ticks > 0 && atLeast(ticks) >= (1 - p) * (1 - Tolerance));
                var notEarly = ticks == LongestDelay || atLeast(ticks + 1) <= (1 - p) * (1 + Tolerance);
                LawAssert.That(notLate, $"the delay at probability {p:G6} is {ticks} ticks, which is too long");
                LawAssert.That(notEarly, $"the delay at probability {p:G6} is {ticks} ticks, which is too short");
            }
        }),
    ];

    /// <summary>
    /// The laws of a stage that keeps the newest message from each sender, given what is known of them at the start.
    /// </summary>
    public static IReadOnlyList<Law> Inbox(
        Func<IObservable<Message<long>>, IEnumerable<Message<long>>, IObservable<Message<long>>> keepNewest)
    {
        ILookup<int, long> Kept(DeliveryTrace trace)
        {
            var atStart = Enumerable.Range(0, Generators.Senders).Select(sender => new Message<long>(sender, 0, 0));
            var kept = keepNewest(trace.Arrivals.ToObservable(), atStart).Items();
            return kept.ToLookup(message => message.From, message => message.Value);
        }

        var traces = Generators.DeliveryTraces();
        return
        [
            Law.Exact("information never gets older by receiving a message", "Ramaswamy (2019), 4", traces, trace =>
                LawAssert.That(Kept(trace).All(values => values.SequenceEqual(values.Order())), $"older news replaced newer")),
            Law.Exact("an inbox ends with the newest news, in any order of arrival", Algorithm, traces, trace =>
            {
                var kept = Kept(trace);
                var bySender = trace.Arrivals.GroupBy(message => message.From, message => message.Value);
                var endsWithNewest = bySender.All(sent => kept[sent.Key].LastOrDefault() == sent.Max());
                LawAssert.That(endsWithNewest, $"the newest news was not kept");
            }),
        ];
    }

    private static Law[] Faithful(Channel channel, long leastDelay) =>
    [
        Law.Exact("a channel invents nothing", Model, Bursts, one =>
        {
            var arrivals = Send(channel, one.Count, one.Seed);
            var allWereSent = arrivals.TrueForAll(arrival => arrival.Sent >= 1 && arrival.Sent <= one.Count);
            LawAssert.That(allWereSent, $"a message arrived that was never sent");
        }),
        Law.Exact("a channel duplicates nothing", Model, Bursts, one =>
        {
            var byMessage = Send(channel, one.Count, one.Seed).GroupBy(arrival => arrival.Sent);
            LawAssert.That(byMessage.All(copies => copies.Count() == 1), $"a message arrived twice");
        }),
        Law.Exact("a channel delivers nothing early", DelayModel, Bursts, one =>
        {
            var fastest = Send(channel, one.Count, one.Seed).Select(arrival => arrival.Delay).DefaultIfEmpty(leastDelay).Min();
            LawAssert.That(fastest >= leastDelay, $"a message took {fastest} ticks, but the least delay is {leastDelay}");
        }),
    ];

    private static Law Replays(Channel channel) =>
        Law.Exact("a channel is a function of its seed", "Spsa.Rx, replay", Bursts, one =>
        {
            var repeats = Send(channel, one.Count, one.Seed).SequenceEqual(Send(channel, one.Count, one.Seed));
            LawAssert.That(repeats, $"sending the same messages again gave other arrivals");
        });

    private static Arbitrary<ChannelCase> BurstsOfUpTo(int most) => Arbitraries.Counts(1, most)
        .With(Generators.Seeds(), (count, seed) => new ChannelCase(count, seed), one => (one.Count, one.Seed));

    // What is certain or impossible allows no exception.
    private static void Share(double chance, List<double> outcomes, string what)
    {
        LawAssert.Mean(chance, outcomes, 1, what);
        var exceptions = chance is 0 or 1 ? outcomes.Count(outcome => outcome != chance) : 0;
        LawAssert.That(exceptions == 0, $"{what} should be exactly {chance}, but {exceptions} of {outcomes.Count} differ");
    }

    private static void RoundedWithoutBias(double value, List<double> rounded, double step)
    {
        bool IsBeside(double x) => Math.Abs(x - value) < step;
        bool IsOnGrid(double x) => Math.Abs(Math.IEEERemainder(x, step)) < 1e-9 * step;
        LawAssert.That(
            rounded.TrueForAll(x => IsBeside(x) && IsOnGrid(x)),
            $"{value} went to other than the multiples of {step} beside it");
        LawAssert.Mean(value, rounded, step, "the mean of the rounded number");
    }

    // For each link and message, 1 if it arrived.
    private static List<double[]> ArrivedOnEachLink(Channel channel, int count, Seed seed) =>
    [
        .. Enumerable.Range(0, Links).Select(link =>
        {
            var arrived = new double[count];
            Send(channel, count, seed.For(link)).ForEach(arrival => arrived[arrival.Sent - 1] = 1);
            return arrived;
        }),
    ];

    private static double Arrived(long? fate) => fate is null ? 0 : 1;

    // The chance of a delay of at most so many ticks, by bisection on the quantile.
    private static double AtMost(Latency latency, long ticks) => Enumerable.Range(1, 50).Aggregate(0.0, (chance, bit) =>
    {
        var higher = chance + Math.ScaleB(1, -bit);
        return latency.Quantile(higher) <= ticks ? higher : chance;
    });

    // Each message's delay, or null if it was lost.
    private static long?[] Fates(Channel channel, Seed seed)
    {
        var fates = new long?[LawAssert.Samples];
        Send(channel, fates.Length, seed).ForEach(arrival => fates[arrival.Sent - 1] = arrival.Delay);
        return fates;
    }

    // The number t is sent at tick t.
    private static List<(long Sent, long Delay)> Send(Channel channel, int count, Seed seed)
    {
        var time = new VirtualTime();
        var arrivals = new List<(long, long)>();
        var messages = Clock.Periodic().Ticks(seed, time).Take(count);
        using var link = channel.Carry(messages, seed, time).Subscribe(sent => arrivals.Add((sent, time.Tick - sent)));
        time.AdvanceTo(1L << 55);
        return arrivals;
    }

    private sealed record ChannelCase(int Count, Seed Seed)
    {
        public override string ToString() => $"{Count} messages, seed {Seed.Value}";
    }
}
