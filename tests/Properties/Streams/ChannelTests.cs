using Microsoft.Reactive.Testing;

namespace Spsa.Rx.Tests;

public class ChannelTests
{
    /// <summary>Sends the number t at each tick t, and gives each arrival with its delay.</summary>
    internal static List<(long Sent, long Delay)> Send(Channel channel, int count, Seed seed)
    {
        var (time, arrived) = (new VirtualTime(), new List<(long, long)>());
        channel.Carry(Clock.Periodic().Ticks(0, time).Take(count), seed, time)
            .Subscribe(sent => arrived.Add((sent, time.Tick - sent)));
        time.AdvanceTo(1L << 55);
        return arrived;
    }

    [Property]
    public void Delivery_one_with_no_delay_is_the_identity(int[] messages, long seed) =>
        Assert.Equal(messages, messages.ToObservable().Erase(0, seed).Lag(Latency.Fixed(0), seed, new VirtualTime()).All());

    [Fact]
    public void Delays_have_their_stated_laws_and_can_reorder()
    {
        var geometric = Send(Channel.Delay(Latency.Geometric(3)), 40_000, 1);
        Runs.AssertMean(3, geometric.Select(message => (double)message.Delay));
        Runs.AssertMean(0.25, geometric.Select(message => message.Delay == 0 ? 1.0 : 0));
        Assert.NotEqual(geometric.OrderBy(message => message.Sent), geometric);
        var pareto = Send(Channel.Delay(Latency.Pareto(2, 1.5)), 40_000, 1);
        Runs.AssertMean(1 / 8.0, pareto.Select(message => message.Delay >= 6 ? 1.0 : 0));
        Assert.Equal(0, Latency.Geometric(0).Quantile(0.99));
    }

    [Fact]
    public void An_error_waits_for_the_messages_in_flight()
    {
        var time = new TestScheduler();
        var error = new FormatException();
        var source = time.CreateHotObservable(ReactiveTest.OnNext(210, 'a'), ReactiveTest.OnError<char>(211, error));
        var seen = time.Start(() => source.Lag(Latency.Fixed(5), 1, time));
        seen.Messages.AssertEqual(ReactiveTest.OnNext(215, 'a'), ReactiveTest.OnError<char>(215, error));
    }

    [Fact]
    public void An_inbox_as_a_stream_passes_only_news_from_known_senders()
    {
        Message<char>[] arrivals = [new(0, 2, 'a'), new(0, 1, 'b'), new(7, 3, 'c'), new(0, 2, 'd'), new(0, 3, 'e')];
        Assert.Equal(['a', 'e'], arrivals.ToObservable().KeepNewest([new(0, 0, ' ')]).Select(message => message.Value).All());
    }

    [Fact]
    public void An_inbox_refuses_a_start_that_names_a_sender_twice() => Assert.Throws<ArgumentOutOfRangeException>(
        "sender", () => Observable.Empty<Message<char>>().KeepNewest([new(3, 0, 'a'), new(3, 0, 'b')]));
}
