using System.Collections.Immutable;

namespace Spsa.Rx;

/// <summary>Tells an agent how many of its listeners still take what it sends. On a one-way link, only others can.</summary>
/// <remarks>
/// It is link-state flooding. A listener counts the times that it has given a link up and taken it back, so an odd count means
/// down, and everybody passes on the highest counts. A listener is gone if no path of links that are up leads from it to the
/// agent. Nothing is sent until a link is first given up.
/// </remarks>
/// <param name="Topology">The links.</param>
/// <param name="Agent">The agent.</param>
/// <param name="AllListeners">The agents to which it has a link.</param>
/// <param name="SettleTicks">How long a change takes to spread. Null if no link is ever given up.</param>
internal sealed record LinkStates(Topology Topology, int Agent, IReadOnlyList<int> AllListeners, long? SettleTicks)
{
    public const string Topic = "links";

    // Once a change has had time to spread, it is repeated at every so many updates, for a peer that missed it or has restarted.
    private const int UpdatesPerRepeat = 16;

    /// <summary>The number of listeners that remain.</summary>
    public int Listeners { get; private init; } = AllListeners.Count;

    /// <summary>What to tell the listeners at this update, if it is not empty.</summary>
    public Vec Announcement { get; private init; }

    private ImmutableDictionary<Link, long> Counts { get; init; } = [];

    /// <summary>The counts as they are sent: sender, listener and count, for each link.</summary>
    private Vec Triples { get; init; }

    /// <summary>The peers' announcements that the counts already allow for.</summary>
    private ImmutableArray<Message<Vec>> Merged { get; init; }

    private long SettledUpdates { get; init; }

    private long? ChangedAt { get; init; }

    /// <summary>Whether a link changed so lately that its two ends may not yet agree, or the shares not be even.</summary>
    public bool IsUnsettled(long now) => now - ChangedAt < SettleTicks;

    /// <summary>Takes in what the peers announced, and which of them the agent itself counts as gone.</summary>
    public LinkStates After(ImmutableArray<Message<Vec>> announcements, ReadOnlySpan<bool> gone, long now)
    {
        if (SettleTicks is null)
        {
            return this;
        }

        var counts = Counts;
        for (var peer = 0; peer < announcements.Length; peer++)
        {
            if (Merged.IsDefault || announcements[peer].Value != Merged[peer].Value)
            {
                counts = Highest(counts, announcements[peer].Value);
            }
        }

        // After a restart the network may know a higher count than the agent does. It then counts on from there.
        for (var peer = 0; peer < announcements.Length; peer++)
        {
            var link = new Link(announcements[peer].From, Agent);
            if (IsDown(counts, link) != gone[peer])
            {
                counts = counts.SetItem(link, counts.GetValueOrDefault(link) + 1);
            }
        }

        var announced = Announcing(announcements, now);
        return counts == Counts ? announced : announced.ChangedTo(counts, now);
    }

    private static bool IsDown(ImmutableDictionary<Link, long> counts, Link link) =>
        !counts.IsEmpty && counts.GetValueOrDefault(link) % 2 == 1;

    private static ImmutableDictionary<Link, long> Highest(ImmutableDictionary<Link, long> counts, Vec triples)
    {
        for (var k = 0; k + 2 < triples.Length; k += 3)
        {
            var link = new Link((int)triples[k], (int)triples[k + 1]);
            var count = (long)triples[k + 2];
            if (count > counts.GetValueOrDefault(link))
            {
                counts = counts.SetItem(link, count);
            }
        }

        return counts;
    }

    private LinkStates Announcing(ImmutableArray<Message<Vec>> merged, long now)
    {
        var settled = Triples.Length > 0 && !IsUnsettled(now);
        var updates = settled ? SettledUpdates + 1 : SettledUpdates;
        var due = !settled || updates % UpdatesPerRepeat == 0;
        return this with { Merged = merged, SettledUpdates = updates, Announcement = due ? Triples : [] };
    }

    private LinkStates ChangedTo(ImmutableDictionary<Link, long> counts, long now)
    {
        bool IsUp(Link link) => !IsDown(counts, link);
        var reaching = Reaching(IsUp);
        var listeners = AllListeners.Count(listener => reaching.Contains(listener) && IsUp(new(Agent, listener)));
        Vec triples = [.. counts.SelectMany(one => (double[])[one.Key.From, one.Key.To, one.Value])];
        return this with { Counts = counts, Triples = triples, Listeners = listeners, ChangedAt = now };
    }

    /// <summary>The agent and those whose news can reach it over links that are up.</summary>
    private HashSet<int> Reaching(Func<Link, bool> isUp)
    {
        HashSet<int> reaching = [Agent];
        var edge = new Queue<int>(reaching);
        while (edge.TryDequeue(out var near))
        {
            foreach (var sender in Topology.Senders(near))
            {
                if (isUp(new(sender, near)) && reaching.Add(sender))
                {
                    edge.Enqueue(sender);
                }
            }
        }

        return reaching;
    }
}
