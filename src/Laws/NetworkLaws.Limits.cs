namespace Spsa.Rx.Laws;

// Where agents end. The documentation of the class describes the problems.
public static partial class NetworkLaws
{
    private const int RunCost = 10;

    /// <summary>
    /// On any graph, agents that each move their own block reach a minimiser that they share. If they share none, they reach
    /// the point at which none can do better alone, over perfect links and bad ones alike.
    /// </summary>
    /// <param name="agent">An agent, from the objective of its view and the start of its block.</param>
    /// <param name="ticks">How long they run.</param>
    /// <param name="tolerance">How far off each coordinate may end.</param>
    public static IReadOnlyList<Law> FindsCommonMinimum(
        Func<Oracle, Vec, Agent> agent, int ticks = 10_000, double tolerance = 0.1)
    {
        MethodLaws.Check(agent, ticks, tolerance);
        var common = Law.Exact("agents reach their common minimiser", "Ramaswamy (2019), 4", NetworkProblem.Any, one =>
        {
            var network = InBlocks(agent, one, SometimesRelayed(one.Topology, one), (_, _, block) => 0 * one.StartOf(block));
            AssertBlocksEnd(network, one, ticks, tolerance, "the state");
        });
        var unmoved = Law.Exact("the limit does not depend on loss or delay", "Ramaswamy (2019), 11", NetworkProblem.Any, one =>
        {
            // An objective slopes only in the peers' blocks.
            Vec Slopes(Topology _, int i, int block) => (i == block ? 0 : 0.5) * one.StartOf(block);
            var bad = InBlocks(agent, one, one.Topology, Slopes);
            AssertBlocksEnd(bad with { Channel = Channel.Perfect }, one, ticks, tolerance, "over perfect links, the state");
            AssertBlocksEnd(bad, one, ticks, tolerance, "over bad links, the state");
        });
        return [common.WithCost(RunCost), unmoved.WithCost(RunCost)];
    }

    /// <summary>Over two-way links, agents that each move their own block reach the minimiser of their objectives' sum.</summary>
    /// <param name="agent">An agent, from the objective of its view and the start of its block.</param>
    /// <param name="ticks">How long they run.</param>
    /// <param name="tolerance">How far off each coordinate may end.</param>
    public static Law FindsMinimumOfSum(Func<Oracle, Vec, Agent> agent, int ticks = 10_000, double tolerance = 0.1)
    {
        MethodLaws.Check(agent, ticks, tolerance);
        return Law.Exact("agents reach the minimiser of the sum", "Ramaswamy (2019), 18 and 19", NetworkProblem.Any, one =>
        {
            Vec Slopes(Topology graph, int i, int block) => one.CancellingSlopes(i, block, holders: graph.View(block));
            var network = InBlocks(agent, one, SometimesRelayed(AcceptedGraphs.BothWays(one.Topology), one), Slopes);
            AssertBlocksEnd(network, one, ticks, tolerance, "the state");
        }).WithCost(RunCost);
    }

    /// <summary>
    /// Where everyone's news can reach everyone, agents that each hold the whole vector all reach the minimiser of the sum.
    /// </summary>
    /// <param name="agent">An agent, from its objective and its start, which differs from its peers'.</param>
    /// <param name="balanced">Whether graphs and clocks must give all agents the same standing, as gossip needs.</param>
    /// <param name="ticks">How long they run.</param>
    /// <param name="tolerance">How far off each coordinate may end.</param>
    public static Law AgreesOnMinimumOfSum(
        Func<Oracle, Vec, Agent> agent, bool balanced = false, int ticks = 10_000, double tolerance = 0.1)
    {
        MethodLaws.Check(agent, ticks, tolerance);
        return Law.Exact("agents agree on the minimiser of the sum", "Tian, Sun and Scutari (2020)", NetworkProblem.Any, one =>
        {
            int[] blocks = one.Seed.For("blocks").Uniform(0) < 0.25 ? [0] : [0, 1];
            var start = Vec.Concat([.. blocks.Select(one.StartOf)]);
            Network Build(Topology graph)
            {
                var all = Enumerable.Range(0, graph.Count).ToArray();
                Oracle Objective(int i) => one.ObjectiveOf(i, blocks, block => 2 * one.CancellingSlopes(i, block, all));
                var agents = all.Select(i => agent(Objective(i), (1 + (i / 8.0)) * start));
                return new(balanced ? agents : WithUnequalClocks(agents), graph) { Channel = one.Channel, Seed = one.Seed };
            }

            var connected = AcceptedGraphs.Connected(one.Topology);
            var network = Build(AcceptedGraphs.Nearest(balanced ? AcceptedGraphs.Circulant(connected) : connected, Build));
            AssertAllEnd(network, Vec.Concat([.. blocks.Select(one.AnswerOf)]), ticks, tolerance);
        }).WithCost(RunCost);
    }

    /// <summary>
    /// Agents that average all reach the mean of their starts, over two-way links that fail together and over balanced one-way
    /// links that do not fail.
    /// </summary>
    /// <param name="agent">An agent, from its start.</param>
    /// <param name="ticks">How long they run.</param>
    /// <param name="tolerance">How far off each coordinate may end.</param>
    public static Law AgreesOnMean(Func<Vec, Agent> agent, int ticks = 1000, double tolerance = 1e-6)
    {
        MethodLaws.Check(agent, ticks, tolerance);
        return Law.Exact("agents agree on the mean", "The chapter, 15.9", NetworkProblem.Any, one =>
        {
            Vec Start(int i) => MethodProblem.EitherSign(2, 0, 10, one.Seed.For(i));
            Network Build(Topology graph) => new(Enumerable.Range(0, graph.Count).Select(i => agent(Start(i))), graph)
            {
                Seed = one.Seed,
            };

            var connected = AcceptedGraphs.Connected(one.Topology);
            var twoWay = Build(AcceptedGraphs.Nearest(AcceptedGraphs.BothWays(connected), Build));
            var oneWay = Build(AcceptedGraphs.Nearest(AcceptedGraphs.Circulant(connected), Build));
            foreach (var network in new[] { twoWay with { Channel = Channel.Erasure(one.Loss), Symmetric = true }, oneWay })
            {
                var sum = Enumerable.Range(0, network.Agents.Count).Select(Start).Aggregate((total, x) => total + x);
                AssertAllEnd(network, sum / network.Agents.Count, ticks, tolerance);
            }
        }).WithCost(RunCost);
    }

    private static Topology SometimesRelayed(Topology topology, NetworkProblem one) =>
        topology.Relayed(one.Seed.For("hops").Uniform(0) < 0.25 ? 2 : 1);

    // The slopes at the answer are given for a graph, an agent and a block of its view.
    private static Network InBlocks(
        Func<Oracle, Vec, Agent> agent, NetworkProblem one, Topology topology, Func<Topology, int, int, Vec> slopes)
    {
        Network Build(Topology graph)
        {
            Oracle Objective(int i) => one.ObjectiveOf(i, graph.View(i), block => slopes(graph, i, block));
            var agents = Enumerable.Range(0, graph.Count).Select(i => agent(Objective(i), one.StartOf(i)));
            return new(WithUnequalClocks(agents), graph) { Channel = one.Channel, Seed = one.Seed };
        }

        return Build(AcceptedGraphs.Nearest(topology, Build));
    }

    private static void AssertBlocksEnd(Network network, NetworkProblem one, int ticks, double tolerance, string what)
    {
        var answer = Vec.Concat([.. Enumerable.Range(0, network.Agents.Count).Select(one.AnswerOf)]);
        MethodProblem.AssertNear(answer, network.Simulate(ticks).Wait().X, tolerance, what);
    }

    private static void AssertAllEnd(Network network, Vec answer, int ticks, double tolerance)
    {
        var copies = Vec.Concat([.. network.Agents.Select(_ => answer)]);
        MethodProblem.AssertNear(copies, network.Simulate(ticks).Wait().X, tolerance, $"on {network.Topology}, the state");
    }
}
