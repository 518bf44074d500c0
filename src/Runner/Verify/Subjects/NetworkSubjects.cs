using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in agents and their stages, with their laws.</summary>
internal static class NetworkSubjects
{
    private static readonly Oracle Bowl = Oracle.From(x => x.Dot(x)).WithNoise(Noise.Normal(0.1), 1);

    public static IEnumerable<Subject> All()
    {
        const double C = 0.5;
        static Agent Dspg(Oracle f, Vec start, Gain gain) => Methods.Dspg(f, start, C, gain);
        static Agent Averaging(Oracle _, Vec start, Gain gain) => Methods.Averaging(start, gain);

        // xᵢ ← xᵢ − a·(f(x + cΔ) − f(x − cΔ))/(2cΔᵢ).
        static double Equation4(Func<Vec, double> f, Vec view, int own, long n, double gain, Seed seed)
        {
            var delta = Perturbation.Bernoulli(seed).Draw(n, view.Length);
            var rise = f(view + (C * delta)) - f(view - (C * delta));
            var distance = 2 * C * delta[own];
            return view[own] - (gain * rise / distance);
        }

        // xᵢ ← xᵢ + a·Σⱼ(xⱼ − xᵢ).
        static double TowardsPeers(Func<Vec, double> f, Vec view, int own, long n, double gain, Seed seed) =>
            view[own] + (gain * view.Sum(x => x - view[own]));

        static Agent Consensus(Oracle f, Vec start, Gain gain) => Methods.DspgConsensus(f, start, C, gain);

        // A sum of up to four curvatures from 1 to 3, heard some ticks late, is stable under this gain from the first update.
        var falling = Gain.Power(1, 1, 50);
        return
        [
            new("Dspg",
                [
                    NetworkLaws.Synchronous(Dspg, Equation4),
                    NetworkLaws.OrderIsIrrelevant(Dspg),
                    PlainAgent.Follows(Exploring(Methods.Dspg, Methods.Dspg), AgentRecursions.Dspg, sameLength: false),
                    .. NetworkLaws.FindsCommonMinimum((f, start) => Dspg(f, start, 1.5 * falling)),
                ],
                "Methods.Dspg",
                "Stages.Explore"),
            new("DspgConsensus",
                [
                    NetworkLaws.OrderIsIrrelevant(Consensus),
                    PlainAgent.Follows(
                        Exploring(Methods.DspgConsensus, Methods.DspgConsensus),
                        AgentRecursions.Consensus,
                        sameLength: false,
                        twoWay: true),
                    NetworkLaws.FindsMinimumOfSum((f, start) => Consensus(f, start, falling), ticks: 25_000),
                    PeerLaws.Forgets(node => PeerLaws.Summed(node, gradients => gradients.SumWithPeers(node)), Enumerable.Sum),
                ],
                "Methods.DspgConsensus",
                "Stages.SumWithPeers"),
            new("Averaging",
                [
                    NetworkLaws.Synchronous(Averaging, TowardsPeers),
                    NetworkLaws.OrderIsIrrelevant(Averaging),
                    NetworkLaws.KeepsTheSum(Averaging),
                    PlainAgent.Follows(NoisyAveraging, AgentRecursions.Averaging, sameLength: true),
                    NetworkLaws.AgreesOnMean(start => Methods.Averaging(start, 0.2)),
                    PeerLaws.FreshNoise((start, noise) => Methods.Averaging(start, 0.1, noise)),
                ],
                "Methods.Averaging",
                "Stages.Disagreement"),
            new("Gossip",
                [
                    NetworkLaws.OrderIsIrrelevant((_, start, gain) => Methods.Gossip(Bowl, start, C, gain)),
                    PlainAgent.Follows(Exploring(Methods.Gossip), AgentRecursions.Gossip, sameLength: true),
                    NetworkLaws.AgreesOnMinimumOfSum((f, x) => Methods.Gossip(f, x, C, 3 * falling), balanced: true, 20_000),
                    PeerLaws.Forgets(node => node.Mix(), Enumerable.Average),
                ],
                "Methods.Gossip",
                "Stages.Mix"),
            new("Tracking",
                [
                    NetworkLaws.OrderIsIrrelevant((_, start, gain) => Methods.Tracking(Bowl, start, C, gain)),
                    PlainAgent.Follows(Exploring(Methods.Tracking), AgentRecursions.Tracking, sameLength: true),
                    NetworkLaws.AgreesOnMinimumOfSum((f, x) => Methods.Tracking(f, x, C, 0.05), ticks: 5000, tolerance: 0.01),
                ],
                "Methods.Tracking"),
            new("TrackSum", TrackingLaws.Of((gradients, node) => gradients.TrackSum(node)), "Stages.TrackSum"),
            new("ShareCurvature", [PeerLaws.AllowsForSteepPeers(Stages.ShareCurvature)], "Stages.ShareCurvature"),
            new("Network", [NetworkLaws.LinksHaveTheirOwnSeeds(network => network)]),
            .. NodeSubjects.All(),
            .. NewtonSubjects.All(),
            .. Shapes(),
        ];
    }

    private static IEnumerable<Subject> Shapes()
    {
        static Subject Of(string name, params Law[] laws) => new($"Topology.{name}", laws, $"Topology.{name}");
        static int NearSquare(int agents) => Enumerable.Range(1, agents).First(width => width * width >= agents);
        static bool IsOnRing(int agents, Link link) => (link.From + 1) % agents == link.To || (link.To + 1) % agents == link.From;
        static bool IsChosen(int seed, Link link) => new Seed(seed).For(link.From).Uniform(link.To) < 0.5;
        static Vec Place(int agent, Seed seed) => Vec.Generate(2, axis => seed.For("place").For(agent).Uniform(axis));
        static double Apart(Link link, Seed seed) => (Place(link.From, seed) - Place(link.To, seed)).Norm();
        static Topology Chosen(int agents, int seed)
        {
            var links = TopologyLaws.Pairs(agents).Where(link => IsChosen(seed, link));
            return Topology.Directed(agents, links.Reverse().Concat(links));
        }

        return
        [
            Of("Complete", TopologyLaws.Shape((n, _) => Topology.Complete(n), (_, _, _) => true)),
            Of("Ring", TopologyLaws.Shape((n, _) => Topology.Ring(n), (n, _, link) => IsOnRing(n, link))),
            Of("Star", TopologyLaws.Shape((n, _) => Topology.Star(n), (_, _, link) => link.From == 0 || link.To == 0)),
            Of(
                "Grid",
                TopologyLaws.Shape((n, k) => Topology.Grid(n, k), (_, k, link) => TopologyLaws.AreBeside(link, k)),
                TopologyLaws.Shape((n, _) => Topology.Grid(n), (n, _, link) => TopologyLaws.AreBeside(link, NearSquare(n)))),
            Of("Directed", TopologyLaws.Shape(Chosen, (_, seed, link) => IsChosen(seed, link))),
            Of(
                "Geometric",
                TopologyLaws.Geometric(Topology.Geometric),
                TopologyLaws.Shape((n, k) => Topology.Geometric(n, k / 12.0, n), (n, k, link) => Apart(link, n) <= k / 12.0)),
            Of("Relayed", TopologyLaws.Relays((topology, hops) => topology.Relayed(hops))),
        ];
    }

    // A method that has an overload for pairs is called through it in half of the cases that use them.
    private static Func<RecursionCase, Oracle, Vec, Agent> Exploring(
        Func<Oracle, Vec, Radius, Gain, Exploration, Agent> method, Func<Oracle, Vec, Radius, Gain, Agent>? inPairs = null) =>
        (one, f, start) =>
        {
            var exploration = AgentRecursions.ExplorationOf(one);
            return inPairs is not null && exploration == Exploration.Pairs && one.Below(2, "overload") == 0
                ? inPairs(f, start, one.GivenRadius, one.GivenGain)
                : method(f, start, one.GivenRadius, one.GivenGain, exploration);
        };

    private static Agent NoisyAveraging(RecursionCase one, Oracle unused, Vec start)
    {
        var noise = AgentRecursions.LinkNoiseOf(one);
        return Methods.Averaging(start, one.GivenGain, noise == 0 ? null : Noise.From(_ => noise));
    }
}
