namespace Spsa.Rx.Tests;

public class ChangingChannelTests
{
    [Fact]
    public void An_outage_loses_exactly_its_ticks_each_time_that_it_comes()
    {
        var arrived = ChannelTests.Send(Channel.Outage(2, 3, every: 5), 10, 1);
        Assert.Equal([1, 4, 5, 6, 9, 10], arrived.Select(message => message.Sent));
    }

    [Fact]
    public void Bursts_have_the_stated_share_and_length()
    {
        var arrived = ChannelTests.Send(Channel.Bursty(fail: 0.05, recover: 0.2), 100_000, 1).ConvertAll(message => message.Sent);
        var gaps = arrived.Skip(1).Select((sent, k) => sent - arrived[k] - 1.0).ToList();
        Runs.AssertMean(0.05, gaps.Select(gap => gap > 0 ? 1.0 : 0));
        Runs.AssertMean(5, gaps.Where(gap => gap > 0));
        var halfLossy = Channel.Bursty(0.05, 0.2, loss: 0.5);
        Runs.AssertMean(0.9, Enumerable.Range(0, 10_000).Select(seed => (double)ChannelTests.Send(halfLossy, 1, seed).Count));
    }
}
