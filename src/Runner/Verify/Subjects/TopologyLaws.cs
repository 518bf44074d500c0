using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>Who should hear whom in each shape of graph.</summary>
internal static class TopologyLaws
{
    private const string Definition = "its definition";

    /// <summary>The graph, of so many agents and with a setting from 1 to 12, has just the links that a rule names.</summary>
    public static Law Shape(Func<int, int, Topology> shape, Func<int, int, Link, bool> isLinked) => Law.Exact(
        "a graph has just the links of its shape", Definition, Arbitraries.Counts(1, 40).With(Arbitraries.Counts(1, 12)), one =>
        {
            var (agents, setting) = one;
            var topology = shape(agents, setting);
            var expected = Pairs(agents).Where(link => isLinked(agents, setting, link)).ToList();
            LawAssert.Same([agents, 1], [topology.Count, topology.Hops], "the count of agents and of hops");
            LawAssert.That(topology.Links.SequenceEqual(expected), $"it has {topology}, but should have {expected.Count} links");
        });

    /// <summary>Whether two agents are next to each other, when they fill rows of this width.</summary>
    public static bool AreBeside(Link link, int width)
    {
        var rowsApart = Math.Abs((link.From / width) - (link.To / width));
        var columnsApart = Math.Abs((link.From % width) - (link.To % width));
        return rowsApart + columnsApart == 1;
    }

    /// <summary>Every link between so many agents, by listener and then by sender.</summary>
    public static IEnumerable<Link> Pairs(int agents) =>
        from to in Enumerable.Range(0, agents)
        from sender in Enumerable.Range(0, agents)
        where sender != to
        select new Link(sender, to);

    /// <summary>A view holds the agents with a path of at most so many links, and no link changes.</summary>
    public static Law Relays(Func<Topology, int, Topology> relay)
    {
        var cases = Generators.Topologies().With(Arbitraries.Counts(1, 8));
        return Law.Exact("a view holds the agents within the hops", Definition, cases, one =>
        {
            var (drawn, hops) = one;

            // A one-way tail makes for long paths.
            var count = drawn.Count + 6;
            var links = drawn.Links.Concat(Enumerable.Range(drawn.Count, 6).Select(i => new Link(i, i - 1))).ToHashSet();
            var relayed = relay(Topology.Directed(count, links), hops);
            LawAssert.That(links.SetEquals(relayed.Links), $"it has {relayed}");
            foreach (var agent in Enumerable.Range(0, count))
            {
                SortedSet<int> within = [agent];
                for (var hop = 0; hop < hops; hop++)
                {
                    within.UnionWith([.. links.Where(link => within.Contains(link.To)).Select(link => link.From)]);
                }

                LawAssert.Same([.. within], [.. relayed.View(agent)], $"the view of agent {agent}");
            }
        });
    }

    /// <summary>Two even draws from a unit square lie within r ≤ 1 with the chance πr² − 8r³/3 + r⁴/2.</summary>
    public static Law Geometric(Func<int, double, Seed, Topology> draw)
    {
        var cases = Arbitraries.Counts(2, 4).With(Arbitraries.Reals(0.1, 1)).With(Generators.Seeds());
        void Check(((int, double), Seed) one)
        {
            var ((agents, r), seed) = one;
            var graphs = Enumerable.Range(0, 5000).Select(k => draw(agents, r, seed.For(k)).Links.ToHashSet()).ToList();
            var twoWay = graphs.All(links => links.All(link => links.Contains(new(link.To, link.From))));
            LawAssert.That(twoWay, $"a link goes one way only");
            var pairs = agents * (agents - 1.0);
            LawAssert.Same([pairs], [draw(agents, Math.Sqrt(2) + r, seed).Links.Count()], "the links with a reach beyond √2");
            var chance = (Math.PI * r * r) - (8 * Math.Pow(r, 3) / 3) + (Math.Pow(r, 4) / 2);
            LawAssert.Mean(chance, graphs.Select(links => links.Count / pairs), 1, "the share of pairs that are linked");
        }

        return Law.Sampled("agents within reach are linked", "Gilbert (1961)", cases, Check, means: 1).WithCost(10);
    }
}
