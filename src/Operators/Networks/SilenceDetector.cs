using System.Collections.Immutable;
using System.Runtime.InteropServices;

namespace Spsa.Rx;

/// <summary>How long each peer has said nothing new on a topic, and so which of them count as gone.</summary>
/// <param name="ForgetAfter">The ticks of silence after which a peer counts as gone.</param>
/// <param name="Learns">
/// Whether it waits twice as long for a peer each time that it gave up on it too soon (Chandra and Toueg, 1996).
/// </param>
internal readonly record struct SilenceDetector(long ForgetAfter, bool Learns)
{
    /// <summary>The longest silence of a peer whose last word is still in use.</summary>
    public long LongestSilence { get; private init; }

    private ImmutableArray<Peer> Peers { get; init; }

    private long Now { get; init; }

    public static SilenceDetector Of(Node node, bool learns = false) => new(node.ForgetAfter ?? long.MaxValue, learns);

    public bool IsGone(int peer) => IsGone(Peers[peer], Now);

    public SilenceDetector After(ReadOnlySpan<Message<Vec>> messages, long now)
    {
        var peers = new Peer[messages.Length];
        var longest = 0L;
        for (var i = 0; i < peers.Length; i++)
        {
            var message = messages[i];
            peers[i] = Peers.IsDefault ? new(message.Sent, now, 0) : After(Peers[i], message.Sent, now);
            if (message.Value.Length > 0 && !IsGone(peers[i], now))
            {
                longest = Math.Max(longest, now - peers[i].HeardAt);
            }
        }

        return this with { Peers = ImmutableCollectionsMarshal.AsImmutableArray(peers), Now = now, LongestSilence = longest };
    }

    /// <summary>The messages, with an empty value for each peer that is gone.</summary>
    public ReadOnlySpan<Message<Vec>> WithoutGone(ReadOnlySpan<Message<Vec>> messages)
    {
        Message<Vec>[]? kept = null;
        for (var i = 0; i < messages.Length; i++)
        {
            if (IsGone(i))
            {
                kept ??= messages.ToArray();
                kept[i] = messages[i] with { Value = [] };
            }
        }

        return kept is null ? messages : kept;
    }

    private Peer After(Peer peer, long sent, long now)
    {
        if (sent == peer.Sent)
        {
            return peer;
        }

        var mistaken = Learns && IsGone(peer, Now);
        return new(sent, now, peer.Mistakes + (mistaken ? 1 : 0));
    }

    private bool IsGone(Peer peer, long now) => (now - peer.HeardAt) >> peer.Mistakes >= ForgetAfter;

    private readonly record struct Peer(long Sent, long HeardAt, int Mistakes);
}
