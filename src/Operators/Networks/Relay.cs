using System.Collections.Immutable;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Passes on, once each, the messages that a listener further away may need.</summary>
    internal static IObservable<Heard<T>> Relay<T>(this IObservable<Heard<T>> items, Node node, string topic)
    {
        var outbox = node.Outbox(topic);
        var relayed = node.Topology.RelayedBy(node.Index).ToHashSet();
        var now = node.Scheduler.Now.UtcTicks;
        ImmutableArray<bool> relays = [.. node.Peers.Select(relayed.Contains)];
        ImmutableArray<Message<Vec>> starts = [.. node.Peers.Select(peer => new Message<Vec>(peer, now, []))];
        return items
            .Scan(new Relaying<T>(starts, new(default!, starts, now)), (relaying, heard) => relaying.After(heard))
            .Do(relaying =>
            {
                for (var peer = 0; peer < relays.Length; peer++)
                {
                    if (relays[peer] && relaying.IsNews(peer))
                    {
                        outbox.Send(relaying.Latest.Messages[peer]);
                    }
                }
            })
            .Select(relaying => relaying.Latest);
    }

    private sealed record Relaying<T>(ImmutableArray<Message<Vec>> Before, Heard<T> Latest)
    {
        public Relaying<T> After(Heard<T> heard) => new(Latest.Messages, heard);

        public bool IsNews(int peer) => Latest.Messages[peer].Sent > Before[peer].Sent;
    }
}
