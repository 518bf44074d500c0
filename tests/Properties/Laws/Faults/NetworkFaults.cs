using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong operators, each with a part of the name of a law that must catch it.</summary>
internal static class NetworkFaults
{
    private static readonly Gain Falling = Gain.Power(1.5, 1, 50);

    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("DSPG that goes uphill", "common minimiser", () =>
            NetworkLaws.FindsCommonMinimum((f, x) => Methods.Dspg(f.Negated(), x, 0.5, Falling), ticks: 300)),
        ("DSPG that takes old news for zero", "loss or delay", () => NetworkLaws.FindsCommonMinimum(ZeroForOldNews, ticks: 3000)),
        ("DSPG passed off as consensus", "reach the minimiser of the sum", () =>
            [NetworkLaws.FindsMinimumOfSum((f, x) => Methods.Dspg(f, x, 0.5, Falling), ticks: 2000)]),
        ("gossip on unbalanced links", "agree on the minimiser", () =>
            [NetworkLaws.AgreesOnMinimumOfSum((f, x) => Methods.Gossip(f, x, 0.5, 2 * Falling), ticks: 3000)]),
        ("averaging that never moves", "agree on the mean", () => [NetworkLaws.AgreesOnMean(x => Methods.Averaging(x, 0), 50)]),
        ("averaging that weighs an agent by its peers", "agree on the mean", () =>
            [NetworkLaws.AgreesOnMean(x => new(x, node => node.Mix().Select(at => at.Next(at.X))), ticks: 200)]),
        ("a method that refuses every graph", "wiring order", () =>
            [NetworkLaws.OrderIsIrrelevant((_, x, _) => new(x, _ => throw new NotSupportedException("No.")))]),
        ("a tracker that keeps its own gradient", "point along the sum", () => TrackingLaws.Of((gradients, _) => gradients)),
        ("gossip passed off as tracking", "agents follow their recursion", () =>
            [PlainAgent.Follows(Gossip, AgentRecursions.Tracking, sameLength: true)]),
        ("a mean that never forgets", "until it is forgotten", () =>
            [PeerLaws.Forgets(node => node.Views.Select(view => view with { X = [view.X.Average()] }), Enumerable.Average)]),
        ("links without their noise", "noise of its own", () => [PeerLaws.FreshNoise((x, _) => Methods.Averaging(x, 0.1))]),
        ("curvature that is not shared", "steep peer", () => [PeerLaws.AllowsForSteepPeers((gradients, _, _) => gradients)]),
        ("a grid that ignores its width", "links of its shape", () =>
            [TopologyLaws.Shape((n, _) => Topology.Grid(n), (_, width, link) => TopologyLaws.AreBeside(link, width))]),
        ("relays that stop at four hops", "within the hops", () =>
            [TopologyLaws.Relays((topology, hops) => topology.Relayed(Math.Min(hops, 4)))]),
        ("a reach that is a fifth too long", "within reach", () =>
            [TopologyLaws.Geometric((n, reach, seed) => Topology.Geometric(n, 1.2 * reach, seed))]),
    ];

    private static Agent Gossip(RecursionCase one, Oracle f, Vec start) =>
        Methods.Gossip(f, start, one.GivenRadius, one.GivenGain, AgentRecursions.ExplorationOf(one));

    // It is right whenever it has heard all its peers within the last two ticks, as over perfect links it nearly always has.
    private static Agent ZeroForOldNews(Oracle f, Vec start) => new(start, node => node
        .Sample((own, heard) =>
        {
            Vec Fresh(Message<Vec> message) => node.Scheduler.Now.Ticks - message.Sent > 2 ? 0 * message.Value : message.Value;
            var blocks = heard.ToArray().Select(message => (message.From, X: Fresh(message))).Append((From: node.Index, own.X));
            return own with { X = Vec.Concat([.. blocks.OrderBy(block => block.From).Select(block => block.X)]) };
        })
        .Explore(f, 0.5, Falling, Exploration.Pairs, node.Seed)
        .Estimate()
        .Only(node.Block)
        .Descend(Falling));
}
