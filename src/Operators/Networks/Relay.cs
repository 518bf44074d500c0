using System.Collections.Immutable;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Passes on, once each, the messages that a listener further away may need. Then it reads the item.</summary>
    internal static IObservable<TResult> Relay<T, TResult>(
        this IObservable<Heard<T>> items, Node node, string topic, Func<T, ReadOnlySpan<Message<Vec>>, TResult> read)
    {
        var outbox = node.Outbox(topic);
        var origins = node.Topology.RelayedBy(node.Index).ToHashSet();
        var relayed = Enumerable.Range(0, node.Peers.Count).Where(peer => origins.Contains(node.Peers[peer])).ToArray();
        ImmutableArray<Message<Vec>> starts = [.. node.Peers.Select(peer => new Message<Vec>(peer, node.Now, []))];
        var start = new Relaying<T>(starts, starts, default!);
        return items.Scan(start, (relaying, heard) => relaying.After(heard)).Select(relaying =>
        {
            foreach (var peer in relayed)
            {
                if (relaying.IsNews(peer))
                {
                    outbox.Send(relaying.Latest[peer]);
                }
            }

            return read(relaying.Item, relaying.Latest.AsSpan());
        });
    }

    private sealed record Relaying<T>(ImmutableArray<Message<Vec>> Before, ImmutableArray<Message<Vec>> Latest, T Item)
    {
        public Relaying<T> After(Heard<T> heard) => new(Latest, heard.Messages, heard.Item);

        public bool IsNews(int peer) => Latest[peer].Sent > Before[peer].Sent;
    }
}
