using System.Reflection;
using System.Reflection.Emit;

namespace Spsa.Rx.Tests;

/// <summary>An agent of one's own chooses what it sends, sees who is gone, and has all that the built-in stages have.</summary>
public class OwnAgentTests
{
    private static readonly Dictionary<short, OpCode> Codes = typeof(OpCodes).GetFields()
        .Select(field => (OpCode)field.GetValue(null)!)
        .ToDictionary(code => code.Value);

    private static readonly Type[] Plumbing =
    [
        typeof(Node), typeof(Topic), typeof(Topology), typeof(Network), typeof(NetworkRun),
        typeof(Node).Assembly.GetType("Spsa.Rx.Outbox", throwOnError: true)!,
        typeof(Node).Assembly.GetType("Spsa.Rx.Wiring", throwOnError: true)!,
    ];

    [Fact]
    public void Event_triggered_gossip_counts_only_what_it_sends_and_still_agrees()
    {
        var sent = 0;
        IObservable<Vec> OnChange(Node node, IObservable<Iterate> iterates) => iterates
            .Select(at => at.X)
            .Scan((last, x) => (x - last).Norm() > 1e-6 ? x : last)
            .DistinctUntilChanged()
            .Do(_ => sent++);

        var agents = Enumerable.Range(0, 6).Select(i => Mixing(i) with { Sends = OnChange });
        var (state, messages, numbers) = Play(new(agents, Topology.Ring(6)), 1000);
        Runs.AssertNear(Vec.Repeat(2.5, 6), state, 1e-4);
        Assert.Equal((2L * sent, 2L * sent), (messages, numbers));
        Assert.InRange(messages, 12, 12 * 1000 / 10);
    }

    [Fact]
    public void Sending_each_iterate_is_the_default()
    {
        var agent = Methods.Tracking(Oracle.From(x => x.Dot(x)), [1.0, 2.0], 0.1, 0.05);
        (Vec, long, long) Of(Agent each) =>
            Play(new(Enumerable.Repeat(each, 4), Topology.Ring(4)) { Channel = Channel.Erasure(0.3) }, 50);
        Assert.Equal(Of(agent), Of(agent with { Sends = (_, iterates) => iterates.Select(at => at.X) }));
    }

    [Fact]
    public void A_lie_reaches_the_peers_and_leaves_the_liar_as_it_is()
    {
        var liar = new Agent([1.0], node => node.Sample((own, _) => own.Next(own.X)))
        {
            Sends = (_, iterates) => iterates.Select(_ => Vec.Of(100)),
        };
        Runs.AssertNear([1, 100], Play(new([liar, Mixing(0)]), 100).State, 1e-9);
    }

    [Fact]
    public void A_block_of_another_length_fails_the_run_with_the_cure()
    {
        var agent = Mixing(0) with { Sends = (_, iterates) => iterates.Select(_ => Vec.Of(1, 2)) };
        Assert.Contains("node.Topic", Assert.Throws<InvalidOperationException>(() => Play(new([agent, agent]), 3)).Message);
    }

    [Fact]
    public void An_error_in_the_choice_fails_the_run()
    {
        var agent = Mixing(0) with { Sends = (_, iterates) => iterates.Select<Iterate, Vec>(_ => throw new TimeoutException()) };
        Assert.Throws<TimeoutException>(() => Play(new([agent, agent]), 3));
    }

    [Fact]
    public void A_timer_sends_only_while_its_agent_is_live()
    {
        var beating = Mixing(0) with
        {
            Crash = 11,
            Join = 91,
            Sends = (node, _) => Clock.Periodic().Ticks(0, node.Scheduler).Select(_ => Vec.Of(1)),
        };
        Assert.Equal(20, Play(new([beating, Mixing(0)], Topology.Directed(2, [new(0, 1)])), 100).Messages);
    }

    [Theory]
    [InlineData(false, 0)]
    [InlineData(true, 0.4)]
    public void A_compressed_block_counts_its_own_numbers_and_is_rounded_unless_it_is_exact(bool exact, double part)
    {
        var agent = new Agent([0.0, 0.0, 0.0], node =>
        {
            var topic = node.Topic("top", exact: exact);
            var spoken = node.Sample((own, _) => own).Do(_ => topic.Send([0.4]));
            return topic.Hear(spoken, (own, heard) => own.Next(Vec.Repeat(heard[0].Value.Sum() % 1, 3)));
        })
        {
            Sends = (_, _) => Observable.Empty<Vec>(),
        };
        Assert.Equal((Vec.Repeat(part, 6), 20L, 20L), Play(new([agent, agent]) { Channel = Channel.Quantize(1) }, 10));
    }

    [Fact]
    public void A_peer_is_marked_while_it_is_gone_and_keeps_its_value()
    {
        var marked = new List<long>();
        var watcher = new Agent([0.0], node => node.Sample((own, heard, gone) =>
        {
            marked.AddRange(gone[0] ? [node.Now] : []);
            return own.Next([Math.Max(own.X[0], Math.Abs(heard[0].Value[0] - 7))]);
        }));
        var peer = new Agent([7.0], node => node.Sample((own, _) => own.Next(own.X))) { Crash = 10, Join = 20 };

        Assert.Equal(Vec.Of(0, 7), Play(new([watcher, peer]) { ForgetAfter = 5 }, 30).State);
        Assert.Equal([15, 16, 17, 18, 19, 20], marked);
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    public void Each_peer_reads_just_its_own_part_even_of_what_it_relays(int hops)
    {
        var agent = new Agent([0.0], node => node.ExchangeParts(
            "parts",
            node.Sample((own, _) => own),
            _ => [.. node.Topology.View(node.Index).Select(owner => (double)owner)],
            (own, heard) => own.Next([heard.ToArray().Sum(message => message.Value.Sum())])));
        var state = Play(new(Enumerable.Repeat(agent, 5), Topology.Ring(5).Relayed(hops)), 5).State;
        Assert.Equal(Vec.Generate(5, i => 2 * hops * i), state);
    }

    [Theory]
    [InlineData(nameof(Stages.Mix))]
    [InlineData(nameof(Stages.TrackSum))]
    [InlineData(nameof(Stages.SumWithPeers))]
    [InlineData(nameof(Stages.ShareCurvature))]
    public void A_built_in_stage_asks_of_the_network_only_what_is_public(string stage)
    {
        var calls = PlumbingCalledBy(stage);
        Assert.NotEmpty(calls);
        Assert.Empty(calls.Where(method => !IsPublic(method)).Select(method => method.Name));
    }

    [Fact]
    public void The_search_for_calls_finds_internal_ones_within_lambdas() =>
        Assert.Contains(PlumbingCalledBy("Relay"), method => method.Name == "Send" && !IsPublic(method));

    private static Agent Mixing(double start) => new([start], node => node.Mix().Select(at => at.Next(at.X)));

    private static (Vec State, long Messages, long Numbers) Play(Network network, long ticks)
    {
        var time = new VirtualTime();
        using var run = network.Start(time);
        time.AdvanceTo(ticks);
        return (run.State, run.MessagesSent, run.NumbersSent);
    }

    private static bool IsPublic(MethodBase method) => method.IsPublic && method.DeclaringType!.IsVisible;

    // Follows a stage through its lambdas and whatever else of the library is hidden, and stops at the network's own types.
    private static List<MethodBase> PlumbingCalledBy(string stage)
    {
        const BindingFlags Any = BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic;
        var seen = typeof(Stages).GetMethods(Any).Where(method => method.Name == stage).ToHashSet<MethodBase>();
        var open = new Queue<MethodBase>(seen);
        while (open.TryDequeue(out var method))
        {
            foreach (var called in Calls(method).Where(seen.Add))
            {
                if (called.Module == typeof(Stages).Module && !IsPublic(called) && !Plumbing.Contains(called.DeclaringType))
                {
                    open.Enqueue(called);
                }
            }
        }

        return [.. seen.Where(method => Plumbing.Contains(method.DeclaringType))];
    }

    private static IEnumerable<MethodBase> Calls(MethodBase method)
    {
        var il = method.GetMethodBody()?.GetILAsByteArray() ?? [];
        var ofType = method.DeclaringType!.GetGenericArguments();
        var ofMethod = method.IsGenericMethod ? method.GetGenericArguments() : null;
        for (var at = 0; at < il.Length;)
        {
            var code = Codes[il[at] == 0xFE ? (short)(0xFE00 | il[at + 1]) : il[at]];
            at += code.Size;
            if (code.OperandType == OperandType.InlineMethod)
            {
                yield return method.Module.ResolveMethod(BitConverter.ToInt32(il, at), ofType, ofMethod)!;
            }

            at += code.OperandType switch
            {
                OperandType.InlineNone => 0,
                OperandType.ShortInlineBrTarget or OperandType.ShortInlineI or OperandType.ShortInlineVar => 1,
                OperandType.InlineVar => 2,
                OperandType.InlineI8 or OperandType.InlineR => 8,
                OperandType.InlineSwitch => 4 + (4 * BitConverter.ToInt32(il, at)),
                _ => 4,
            };
        }
    }
}
