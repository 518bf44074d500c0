namespace Spsa.Rx.Laws;

/// <summary>What the theory assumes of a link, and of the inbox at its end.</summary>
public static class ChannelLaws
{
    private const string Model = "Ramaswamy (2019), 5.1";
    private const string Delays = "Ramaswamy (2019), 4 and A5";
    private const string Algorithm = "Ramaswamy (2019), algorithm 1";

    // The quantiles at which a distribution of delays is compared.
    private static readonly double[] Shares = [0.1, 0.3, 0.5, 0.7, 0.9, 0.98];

    private static readonly Arbitrary<ChannelCase> Bursts = Arbitraries.Counts(1, 200)
        .With(Generators.Seeds(), (count, seed) => new ChannelCase(count, seed), one => (one.Count, one.Seed));

    /// <summary>The laws of every channel, even one with memory.</summary>
    /// <param name="channel">The channel.</param>
    /// <param name="leastDelay">The fewest ticks that a message may take.</param>
    public static IReadOnlyList<Law> Of(Channel channel, long leastDelay = 0) =>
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
        Law.Exact("a channel delivers nothing early", Delays, Bursts, one =>
        {
            var fastest = Send(channel, one.Count, one.Seed).Select(arrival => arrival.Delay).DefaultIfEmpty(leastDelay).Min();
            LawAssert.That(fastest >= leastDelay, $"a message took {fastest} ticks, but the least delay is {leastDelay}");
        }),
    ];

    /// <summary>A channel that rounds numbers to a grid moves each by less than a step, and is right on average.</summary>
    public static IReadOnlyList<Law> Quantizer(Channel channel, double step) =>
    [
        Law.Sampled("a quantiser is unbiased", "Aysal, Coates and Rabbat (2008)", Generators.Seeds(), seed =>
        {
            var value = step * 10 * (seed.Uniform(0) - 0.5);
            var messages = Observable.Range(1, LawAssert.Samples).Select(n => new Message<Vec>(0, n, [value]));
            var rounded = channel.Carry(messages, seed, new VirtualTime()).Select(message => message.Value[0]).Items();
            bool IsBeside(double x) => Math.Abs(x - value) < step;
            bool IsOnGrid(double x) => Math.Abs(Math.IEEERemainder(x, step)) < 1e-9 * step;
            LawAssert.That(
                rounded.TrueForAll(x => IsBeside(x) && IsOnGrid(x)),
                $"{value} went to other than the multiples of {step} beside it");
            LawAssert.Mean(value, rounded, step, "the mean of the rounded number");
        }),
    ];

    /// <summary>The laws of a channel that treats each message independently, including those of <see cref="Of"/>.</summary>
    /// <param name="channel">The channel.</param>
    /// <param name="delivery">The chance that a message arrives.</param>
    /// <param name="latency">The delay of those that do. None by default.</param>
    public static IReadOnlyList<Law> Independent(Channel channel, double delivery, Latency? latency = null)
    {
        var delay = latency ?? Latency.Fixed(0);
        return
        [
            .. Of(channel, delay.Quantile(0)),
            Law.Sampled("a channel has the declared delivery rate", Model, Generators.Seeds(), seed =>
                LawAssert.Mean(delivery, Fates(channel, seed).Select(Arrived), 1, "the share delivered")),
            Law.Sampled("a channel has the declared delay distribution", Delays, Generators.Seeds(), seed =>
            {
                var delays = Fates(channel, seed).OfType<long>().ToList();
                foreach (var ticks in Shares.Select(delay.Quantile).Distinct())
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
        ];
    }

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
