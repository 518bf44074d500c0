using System.Collections.Immutable;

namespace Spsa.Rx;

public static partial class Stages
{
    private const string RunningSumTopic = "running sum";

    /// <summary>Gives this agent's share of the sum of all agents' gradients, by push-sum with running sums.</summary>
    /// <remarks>
    /// It holds z = its gradient + all that it has been sent − all that it has sent. It splits z evenly with its listeners, and
    /// sends the running sum of their parts, so that a later message makes up for those that were lost (Hadjicostis, Vaidya and
    /// Domínguez-García, 2016). After <see cref="Network.ForgetAfter"/>, both ends of a silent link leave its running sum out,
    /// until it is heard again. Such a change upsets the shares for a while, so it gives zero for as many ticks more.
    /// An update whose measurement failed keeps the gradient before.
    /// </remarks>
    public static IObservable<Gradient> TrackSum(this IObservable<Gradient> gradients, Node node) =>
        gradients.TrackSum(node, Require.NotNull(node).Block.Length);

    /// <summary>The same for vectors of any one length, which a transport must be told.</summary>
    internal static IObservable<Gradient> TrackSum(this IObservable<Gradient> gradients, Node node, int length)
    {
        var hops = Require.NotNull(node).Topology.Hops;
        Require.That(hops == 1, hops, "1, since a running sum is not relayed");
        return new DirectObservable<Gradient>(observer => Shares(gradients, node, length).Subscribe(observer));
    }

    // One subscription's scan of a PushSum. Rx's Scan cannot take a span: it would need a copy of the inbox and two more
    // observers, which show in a tracking agent's speed.
    private static IObservable<Gradient> Shares(IObservable<Gradient> gradients, Node node, int length)
    {
        var sums = node.Topic(RunningSumTopic, length: _ => length, adaptiveTimeout: true);
        var announcements = node.ForgetAfter is null ? null : node.Topic(LinkStates.Topic, exact: true);
        var state = new PushSum(new(node.Topology, node.Index, node.Listeners, node.ForgetAfter));
        Gradient Update(
            Gradient g, ImmutableArray<Message<Vec>> announced, ReadOnlySpan<Message<Vec>> received, ReadOnlySpan<bool> gone)
        {
            (state, var share) = state.After(g, received, announced, gone, node.Now);
            if (state.Links.Announcement.Length > 0)
            {
                announcements?.Send(state.Links.Announcement);
            }

            sums.Send(state.Sent);
            return share;
        }

        if (announcements is null)
        {
            return sums.Hear(gradients, (g, heard, gone) => Update(g, [], heard, gone));
        }

        var withLinks = announcements.Hear(gradients, Heard<Gradient>.Copy);
        return sums.Hear(withLinks, (links, heard, gone) => Update(links.Item, links.Messages, heard, gone));
    }

    /// <param name="Links">Which listeners remain.</param>
    /// <param name="Own">The agent's last gradient that was measured.</param>
    /// <param name="Sent">The running sum of the parts that it has sent to each listener.</param>
    private readonly record struct PushSum(LinkStates Links, Vec Own = default, Vec Sent = default)
    {
        public (PushSum Next, Gradient Share) After(
            Gradient g,
            ReadOnlySpan<Message<Vec>> received,
            ImmutableArray<Message<Vec>> announcements,
            ReadOnlySpan<bool> gone,
            long now)
        {
            var links = Links.After(announcements, gone, now);
            var skipped = g.At.FailedInARow > 0 && g.Value.IsFinite;
            var own = skipped && Own.Length > 0 ? Own : g.Value;
            var sentBefore = Sent.Length > 0 ? Sent : Vec.Repeat(0, own.Length);
            var share = ShareOf(own, sentBefore, received, gone, links.Listeners);

            // With nobody listening, nothing is sent.
            var sent = Arena.Current.Lasting.Allocate(share.Length, out var into);
            Kernels.AddScaled(sentBefore.AsSpan(), Math.Min(links.Listeners, 1), share.AsSpan(), into);

            var value = links.IsUnsettled(now) ? 0 * share : share;
            var curvature = g.Curvature?.Over(links.Listeners + 1);
            return (new(links, own, sent), g with { Value = value, Curvature = curvature });
        }

        /// <summary>(own − listeners·sent + Σ received) / (listeners + 1).</summary>
        private static Vec ShareOf(Vec own, Vec sent, ReadOnlySpan<Message<Vec>> received, ReadOnlySpan<bool> gone, int listeners)
        {
            var share = Arena.Current.Allocate(own.LengthSharedWith(sent), out var z);
            Kernels.AddScaled(own.AsSpan(), -listeners, sent.AsSpan(), z);
            AddHeard(received, gone, share, z);
            Kernels.Scale(1.0 / (listeners + 1), z, z);
            return share;
        }
    }
}
