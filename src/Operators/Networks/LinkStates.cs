namespace Spsa.Rx;

/// <summary>Tells an agent how many of its listeners still take what it sends. On a one-way link, only others can.</summary>
/// <remarks>
/// It is link-state flooding. A listener counts the times that it has given a link up and taken it back, so an odd count means
/// down, and everybody passes on the highest counts. A listener is gone if no path of links that are up leads from it to the
/// agent. Nothing is sent until a link is first given up.
/// </remarks>
internal sealed class LinkStates(Node node)
{
    private const string Topic = Outbox.Exact + "links";

    // Once a change has had time to spread, it is repeated at every so many updates, for a peer that missed it or has restarted.
    private const int Repeat = 16;

    private readonly Dictionary<Link, long> counts = [];
    private readonly Vec[] merged = new Vec[node.Peers.Count];
    private int listeners = node.ListenerCount;
    private long updates;
    private bool changed;
    private Vec news;
    private long? changedAt;

    /// <summary>Whether a link has changed so lately that its two ends may not yet agree, or the shares not have evened out.</summary>
    public bool Unsettled => node.Scheduler.Now.UtcTicks - changedAt < node.ForgetAfter;

    /// <summary>The same items. With each, it takes in what the peers know and passes on what it does.</summary>
    public IObservable<T> Flooding<T>(IObservable<T> items)
    {
        var outbox = node.ForgetAfter is not null ? node.Outbox(Topic) : null;
        return outbox is null ? items : node.Hear(Topic, items, null, (item, heard) =>
        {
            for (var i = 0; i < heard.Length; i++)
            {
                Merge(heard[i].Value == merged[i] ? [] : merged[i] = heard[i].Value);
            }

            if (news.Length > 0 && (Unsettled || ++updates % Repeat == 0))
            {
                outbox.Send(node.Stamped(news));
            }

            return item;
        });
    }

    /// <summary>Notes which of the agent's own peers are gone, and counts the listeners that remain.</summary>
    public int Listeners(SilenceDetector silences)
    {
        // After a restart the network may know a higher count than the agent does. It then counts on from there.
        for (var i = 0; node.ForgetAfter is not null && i < merged.Length; i++)
        {
            var link = new Link(node.Peers[i], node.Index);
            if (IsDown(link) != silences.IsGone(i))
            {
                (counts[link], changed) = (counts.GetValueOrDefault(link) + 1, true);
            }
        }

        if (changed)
        {
            (var topology, changedAt) = (node.Topology, node.Scheduler.Now.UtcTicks);
            listeners = topology.Reaching(node.Index, link => !IsDown(link)).Count(agent => topology.Senders(agent).Contains(node.Index) && !IsDown(new(node.Index, agent)));
            (news, changed) = ([.. counts.SelectMany(one => (double[])[one.Key.From, one.Key.To, one.Value])], false);
        }

        return listeners;
    }

    private bool IsDown(Link link) => counts.Count > 0 && counts.GetValueOrDefault(link) % 2 == 1;

    private void Merge(Vec triples)
    {
        for (var k = 0; k + 2 < triples.Length; k += 3)
        {
            var (link, count) = (new Link((int)triples[k], (int)triples[k + 1]), (long)triples[k + 2]);
            if (count > counts.GetValueOrDefault(link))
            {
                (counts[link], changed) = (count, true);
            }
        }
    }
}
