using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Spsa.Rx;

/// <summary>Who hears whom.</summary>
public sealed class Topology
{
    private const int Nobody = -1;

    private readonly ImmutableArray<int>[] senders;

    private ImmutableArray<int>[]? listeners;

    private Topology(ImmutableArray<int>[] senders, int hops) => (this.senders, Hops) = (senders, hops);

    /// <summary>The most links that a message crosses. It is 1 unless agents relay.</summary>
    public int Hops { get; }

    /// <summary>The number of agents.</summary>
    public int Count => senders.Length;

    /// <summary>Every link, by listener and then by sender.</summary>
    public IEnumerable<Link> Links
    {
        get
        {
            for (var to = 0; to < Count; to++)
            {
                foreach (var from in senders[to])
                {
                    yield return new(from, to);
                }
            }
        }
    }

    /// <summary>Everyone hears everyone.</summary>
    public static Topology Complete(int agents) => Build(agents, _ => Enumerable.Range(0, agents));

    /// <summary>Each hears the one before and the one after, around a circle.</summary>
    public static Topology Ring(int agents) => Build(agents, i => [(i + agents - 1) % agents, (i + 1) % agents]);

    /// <summary>Agent 0 hears everyone, and everyone hears agent 0.</summary>
    public static Topology Star(int agents) => Build(agents, i => i == 0 ? Enumerable.Range(0, agents) : [0]);

    /// <summary>Agents fill rows, and each hears those above, below and beside it. By default the grid is near square.</summary>
    public static Topology Grid(int agents, int? columns = null)
    {
        var nearSquare = (int)Math.Ceiling(Math.Sqrt(agents));
        var width = columns is { } given ? (int)Require.AtLeast(given, 1, nameof(columns)) : nearSquare;
        int Left(int i) => i % width > 0 ? i - 1 : Nobody;
        int Right(int i) => (i + 1) % width > 0 ? i + 1 : Nobody;
        return Build(agents, i => [i - width, i + width, Left(i), Right(i)]);
    }

    /// <summary>Agents at random places in a square of side 1, each hearing those within <paramref name="reach"/>.</summary>
    /// <remarks>This is the random geometric graph (Gilbert, 1961).</remarks>
    public static Topology Geometric(int agents, double reach, Seed seed)
    {
        Require.Positive(reach);
        var draws = Enumerable.Range(0, agents).Select(i => seed.For("place").For(i));
        var places = draws.Select(draw => (X: draw.Uniform(0), Y: draw.Uniform(1))).ToArray();
        double Distance(int i, int j) => double.Hypot(places[i].X - places[j].X, places[i].Y - places[j].Y);

        // In cells as wide as the reach, an agent's peers lie in the nine around it.
        (double Column, double Row) Cell(int i) => (Math.Floor(places[i].X / reach), Math.Floor(places[i].Y / reach));
        var cells = Enumerable.Range(0, agents).ToLookup(Cell);
        return Build(agents, i => Enumerable.Range(0, 9)
            .SelectMany(k => cells[(Cell(i).Column + (k % 3) - 1, Cell(i).Row + (k / 3) - 1)])
            .Where(j => Distance(i, j) <= reach));
    }

    /// <summary>Any directed graph. A repeated link counts once.</summary>
    public static Topology Directed(int agents, IEnumerable<Link> links)
    {
        var heard = Require.NotNull(links)
            .Select(link => Require.That(
                link.From != link.To && (uint)link.From < agents && (uint)link.To < agents,
                link,
                $"between two different agents from 0 to {agents - 1}",
                nameof(links)))
            .ToLookup(link => link.To, link => link.From);
        return Build(agents, i => heard[i]);
    }

    /// <summary>The same links, with agents passing news on, so that it travels up to <paramref name="hops"/> links.</summary>
    /// <remarks>An agent passes news on once, when it next acts, and each link may lose or delay it like any message.</remarks>
    public Topology Relayed(int hops) => new(senders, (int)Require.AtLeast(hops, 1));

    /// <summary>The agents that have a link to <paramref name="agent"/>, in order.</summary>
    public IReadOnlyList<int> Senders(int agent) => senders[agent];

    /// <summary>The agents whose blocks make up an agent's view: itself and those it hears, in order.</summary>
    public IReadOnlyList<int> View(int agent) => Within(agent, Hops);

    /// <summary>Two agents of which the first's news can never reach the second, by any path.</summary>
    /// <remarks>There are none if the graph is strongly connected.</remarks>
    /// <param name="among">The agents that count, and that may pass news on. By default, all.</param>
    public LanguageExt.Option<(int From, int To)> UnreachablePair(Func<int, bool>? among = null)
    {
        var counted = Enumerable.Range(0, Count).Where(among ?? (_ => true)).ToHashSet();
        if (counted.Count == 0)
        {
            return LanguageExt.Prelude.None;
        }

        var first = counted.Min();
        var reaching = Reaching(first, link => counted.Contains(link.From));
        var reached = Spread(first, int.MaxValue, near => Listeners(near).Where(counted.Contains));
        var unheard = counted.Except(reaching).Select(from => (from, first));
        var unreached = counted.Except(reached).Select(to => (first, to));
        return unheard.Concat(unreached).HeadOrNone();
    }

    /// <summary>The number of agents, and the first links.</summary>
    public override string ToString() =>
        $"{Count} agents, links [{string.Join(", ", Links.Take(50).Select(link => $"{link.From}→{link.To}"))}]";

    /// <summary>The agent and those whose news can reach it over at most <paramref name="hops"/> links, in order.</summary>
    internal ImmutableArray<int> Within(int agent, int hops) => hops switch
    {
        0 => [agent],
        1 => senders[agent].Insert(~senders[agent].BinarySearch(agent), agent),
        _ => [.. Spread(agent, hops, near => senders[near]).Order()],
    };

    /// <summary>The agent and those whose news it passes on, in order.</summary>
    internal ImmutableArray<int> RelayedBy(int agent) => Within(agent, Hops - 1);

    /// <summary>The agents to which an agent has a link, in order.</summary>
    internal ImmutableArray<int> Listeners(int agent) => (listeners ??= ListenersOfAll())[agent];

    /// <summary>The agent and those whose news can reach it over links that are up.</summary>
    internal HashSet<int> Reaching(int agent, Func<Link, bool> isUp) =>
        Spread(agent, int.MaxValue, near => senders[near].Where(from => isUp(new(from, near))));

    private static HashSet<int> Spread(int agent, int hops, Func<int, IEnumerable<int>> next)
    {
        HashSet<int> reached = [agent];
        List<int> edge = [agent];
        for (var hop = 0; hop < hops && edge.Count > 0; hop++)
        {
            edge = [.. edge.SelectMany(next).Where(reached.Add)];
        }

        return reached;
    }

    private static Topology Build(int agents, Func<int, IEnumerable<int>> heard)
    {
        var senders = new ImmutableArray<int>[Require.AtLeast(agents, 1)];
        List<int> peers = [];
        for (var agent = 0; agent < agents; agent++)
        {
            peers.Clear();
            foreach (var peer in heard(agent).Order())
            {
                var repeats = peers is [.., var last] && last == peer;
                if (peer != agent && (uint)peer < agents && !repeats)
                {
                    peers.Add(peer);
                }
            }

            senders[agent] = [.. peers];
        }

        return new(senders, hops: 1);
    }

    private ImmutableArray<int>[] ListenersOfAll()
    {
        var left = new int[Count];
        foreach (var link in Links)
        {
            left[link.From]++;
        }

        var all = Array.ConvertAll(left, count => new int[count]);
        foreach (var link in Links)
        {
            all[link.From][^left[link.From]--] = link.To;
        }

        return Array.ConvertAll(all, ImmutableCollectionsMarshal.AsImmutableArray);
    }
}
