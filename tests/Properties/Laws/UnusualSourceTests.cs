using static Spsa.Rx.Tests.ChannelFaults;
using static Spsa.Rx.Tests.PerturbationFaults;

namespace Spsa.Rx.Tests;

/// <summary>Sources and channels that are sound, though unlike the built-in ones, raise no false alarm.</summary>
public class UnusualSourceTests
{
    [Theory]
    [InlineData(0.0001, 1)]
    [InlineData(1, 1000)]
    public void A_source_may_seldom_move_or_have_a_loose_bound(double chance, double bound)
    {
        Vec Draw(Seed seed, long n, int d) =>
            Perturbation.Uniform(seed).Draw(n, d).Map(u => Math.Abs(u) < chance ? Math.Sign(u) : 0);
        PerturbationLaws.Independent(seed => new Source((n, d) => Draw(seed, n, d), chance, bound)).Verify(cases: 2);
    }

    [Fact]
    public void A_zig_zag_may_have_a_loose_bound() => PerturbationLaws
        .ZigZag((w, scale) => new Source(w.ZigZag(scale).Draw, 2 * scale * scale * w.Variance, 10 * scale * w.Bound))
        .Verify(cases: 3);

    [Theory]
    [InlineData(0)]
    [InlineData(0.001)]
    [InlineData(0.005)]
    [InlineData(1)]
    public void A_channel_may_deliver_any_share(double delivery)
    {
        var channel = Channel.Erasure(1 - delivery).Then(Channel.Delay(Latency.Geometric(2)));
        ChannelLaws.Independent(channel, delivery, Latency.Geometric(2)).Verify(cases: 2);
        ChannelLaws.Delivery(channel, _ => delivery).Verify(cases: 1);
    }

    [Fact]
    public void Delivery_may_follow_a_timetable() =>
        ChannelLaws.Delivery(Channel.Outage(2, 3, every: 5), tick => tick % 5 is 2 or 3 ? 0 : 1).Verify(cases: 3);

    [Fact]
    public void A_quantiser_may_share_a_draw_among_coordinates_and_lose_messages()
    {
        static Message<Vec> Rounded(Message<Vec> message, Seed seed) =>
            message with { Value = message.Value.Map(value => Math.Floor(value + seed.Uniform(message.Sent))) };
        var rounding = new Carrying<Message<Vec>>((messages, seed, _) => messages.Select(message => Rounded(message, seed)));
        ChannelLaws.Quantizer(Channel.Erasure(0.5).Then(rounding), 1).Verify(cases: 3);
    }

    [Fact]
    public void A_tail_may_be_so_heavy_that_delays_are_cut_off() =>
        ChannelLaws.Delays(Latency.Pareto(1, 0.01), k => Math.Pow(1 + k, -0.01)).Verify();
}
