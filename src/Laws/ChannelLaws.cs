namespace Spsa.Rx.Laws;

/// <summary>What the theory assumes of a link, and of the inbox at its end.</summary>
public static class ChannelLaws
{
    private const string Model = "Ramaswamy (2019), 5.1";
    private const string Delays = "Ramaswamy (2019), 4 and A5";

    private static readonly Arbitrary<ChannelCase> Bursts = Generators.Counts(1, 200).With(Generators.Seeds(), (count, seed) => new ChannelCase(count, seed), one => (one.Count, one.Seed));

    /// <summary>The laws of every channel, even one with memory.</summary>
    /// <param name="channel">The channel.</param>
    /// <param name="leastDelay">The fewest ticks that a message may take.</param>
    public static IReadOnlyList<Law> Of(Channel channel, long leastDelay = 0) =>
    [
        Law.Exact("a channel invents nothing", Model, Bursts, one =>
            LawAssert.That(Send(channel, one.Count, one.Seed).TrueForAll(arrival => arrival.Sent >= 1 && arrival.Sent <= one.Count), $"a message arrived that was never sent")),
        Law.Exact("a channel duplicates nothing", Model, Bursts, one => LawAssert.That(
            Send(channel, one.Count, one.Seed).GroupBy(arrival => arrival.Sent).All(copies => copies.Count() == 1), $"a message arrived twice")),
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
            var rounded = channel.Carry(Observable.Range(1, LawAssert.Samples).Select(n => new Message<Vec>(0, n, [value])), seed, new VirtualTime()).Select(message => message.Value[0]).Items();
            LawAssert.That(rounded.TrueForAll(one => Math.Abs(one - value) < step && Math.Abs(Math.IEEERemainder(one, step)) < 1e-9 * step), $"{value} went to other than the multiples of {step} beside it");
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
                foreach (var ticks in ((double[])[0.1, 0.3, 0.5, 0.7, 0.9, 0.98]).Select(delay.Quantile).Distinct())
                {
                    LawAssert.Mean(AtMost(delay, ticks), delays.Select(took => took <= ticks ? 1.0 : 0), 1, $"the share that took at most {ticks} ticks");
                }
            }),
            Law.Sampled("delivery rates multiply in series", Model, Generators.Seeds(), seed =>
                LawAssert.Mean(delivery * delivery, Fates(channel.Then(channel), seed).Select(Arrived), 1, "the share delivered through two in a row")),
            Law.Sampled("links with different seeds are independent", Model, Generators.Seeds(), seed =>
            {
                var (median, both) = (delay.Quantile(0.5), Enumerable.Zip(Fates(channel, seed.For(0)), Fates(channel, seed.For(1))));
                LawAssert.Mean(Math.Pow(delivery * AtMost(delay, median), 2), both.Select(fate => fate.First <= median && fate.Second <= median ? 1.0 : 0), 1, "the share that is on time on both links");
            }),
        ];
    }

    /// <summary>The laws of a stage that keeps the newest message from each sender, given what is known of them at the start.</summary>
    public static IReadOnlyList<Law> Inbox(Func<IObservable<Message<long>>, IEnumerable<Message<long>>, IObservable<Message<long>>> keepNewest)
    {
        ILookup<int, long> Kept(DeliveryTrace trace) =>
            keepNewest(trace.Arrivals.ToObservable(), Enumerable.Range(0, Generators.Senders).Select(sender => new Message<long>(sender, 0, 0)))
                .Items().ToLookup(message => message.From, message => message.Value);
        return
        [
            Law.Exact("information never gets older by receiving a message", "Ramaswamy (2019), 4", Generators.DeliveryTraces(), trace =>
                LawAssert.That(Kept(trace).All(values => values.SequenceEqual(values.Order())), $"older news replaced newer")),
            Law.Exact("an inbox ends with the newest news, in any order of arrival", "Ramaswamy (2019), algorithm 1", Generators.DeliveryTraces(), trace =>
            {
                var kept = Kept(trace);
                LawAssert.That(trace.Arrivals.GroupBy(message => message.From).All(sent => kept[sent.Key].LastOrDefault() == sent.Max(message => message.Value)), $"the newest news was not kept");
            }),
        ];
    }

    private static double Arrived(long? fate) => fate is null ? 0 : 1;

    // The chance of a delay of at most so many ticks, by bisection on the quantile.
    private static double AtMost(Latency latency, long ticks) => Enumerable.Range(1, 50).Aggregate(0.0, (p, bit) =>
        latency.Quantile(p + Math.ScaleB(1, -bit)) <= ticks ? p + Math.ScaleB(1, -bit) : p);

    private static long?[] Fates(Channel channel, Seed seed)
    {
        var fates = new long?[LawAssert.Samples];
        Send(channel, fates.Length, seed).ForEach(arrival => fates[arrival.Sent - 1] = arrival.Delay);
        return fates;
    }

    // The number t is sent at tick t.
    private static List<(long Sent, long Delay)> Send(Channel channel, int count, Seed seed)
    {
        var (time, arrivals) = (new VirtualTime(), new List<(long, long)>());
        using var link = channel.Carry(Clock.Periodic().Ticks(seed, time).Take(count), seed, time).Subscribe(sent => arrivals.Add((sent, time.Tick - sent)));
        time.AdvanceTo(1L << 55);
        return arrivals;
    }

    private sealed record ChannelCase(int Count, Seed Seed)
    {
        public override string ToString() => $"{Count} messages, seed {Seed.Value}";
    }
}
