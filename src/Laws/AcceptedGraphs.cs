namespace Spsa.Rx.Laws;

/// <summary>Finds a graph within a method's conditions. A case that is refused moves to another, and is never skipped.</summary>
internal static class AcceptedGraphs
{
    /// <summary>The first that the method accepts of: this graph, without relays, two-way, connected, and complete.</summary>
    public static Topology Nearest(Topology topology, Func<Topology, Network> build)
    {
        var direct = topology.Relayed(1);
        Topology[] graphs =
        [
            topology, direct, BothWays(direct), BothWays(Connected(direct)), Topology.Complete(topology.Count),
            Topology.Complete(3),
        ];
        var refusal = "";
        foreach (var graph in graphs)
        {
            var network = build(graph);
            try
            {
                using var run = network.Start(new VirtualTime());
                _ = run.State;
                return graph;
            }
            catch (Exception error) when (IsRefusal(error.GetBaseException()))
            {
                refusal = error.Message;
            }
        }

        throw new LawException($"it refuses every graph, even a complete one: {refusal}");
    }

    /// <summary>With the link back added to each.</summary>
    public static Topology BothWays(Topology topology) =>
        Topology.Directed(topology.Count, topology.Links.SelectMany(link => new[] { link, new(link.To, link.From) }));

    /// <summary>With a one-way ring added, so that everyone's news can reach everyone.</summary>
    public static Topology Connected(Topology topology) =>
        Topology.Directed(topology.Count, topology.Links.Concat(Around(topology.Count, 1)));

    /// <summary>With each link repeated all round the circle of agents, so that they all have the same standing.</summary>
    public static Topology Circulant(Topology topology) =>
        Topology.Directed(topology.Count, topology.Links.SelectMany(link => Around(topology.Count, link.To - link.From)));

    private static IEnumerable<Link> Around(int agents, int ahead) => Enumerable.Range(0, agents)
        .Select(i => new Link(i, (i + ahead + agents) % agents))
        .Where(link => link.From != link.To);

    // A list's indexer and LINQ throw these types too, but that is a fault in the method and no choice of its own.
    private static bool IsRefusal(Exception error)
    {
        var thrower = error.TargetSite?.DeclaringType;
        var isGuard = thrower == typeof(ArgumentOutOfRangeException);
        var isRuntime = thrower?.Namespace?.Split('.')[0] == nameof(System);
        var isOfKind = error is (ArgumentException and not ArgumentNullException) or InvalidOperationException
            or NotSupportedException;
        return isOfKind && (isGuard || !isRuntime);
    }
}
