using System.Collections.Immutable;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Gives this agent's share of the sum of all agents' gradients, by push-sum with running sums.</summary>
    /// <remarks>
    /// It holds z = its gradient + all that it has been sent − all that it has sent. It splits z evenly with its listeners, and
    /// sends the running sum of their parts, so that a later message makes up for those that were lost (Hadjicostis, Vaidya and
    /// Domínguez-García, 2016). After <see cref="Network.ForgetAfter"/>, both ends of a silent link leave its running sum out,
    /// until it is heard again. Such a change upsets the shares for a while, so it gives zero for as many ticks more.
    /// An update whose measurement failed keeps the gradient before.
    /// </remarks>
    public static IObservable<Gradient> TrackSum(this IObservable<Gradient> gradients, Node node)
    {
        const string Topic = "running sum";
        var hops = Require.NotNull(node).Topology.Hops;
        Require.That(hops == 1, hops, "1, since a running sum is not relayed");
        var sums = node.Outbox(Topic);
        var announcements = node.ForgetAfter is null ? null : node.Outbox(LinkStates.Topic);
        var withLinks = announcements is null
            ? gradients.Select(g => new Heard<Gradient>(g, [], 0))
            : node.Hear(LinkStates.Topic, gradients, null);
        var start = new PushSum(SilenceDetector.Of(node, learns: true), new(node.Topology, node.Index, node.ForgetAfter));
        return node.Hear(Topic, withLinks, _ => node.Block.Length)
            .Scan(start, (sum, heard) => sum.After(heard.Item.Item, heard.Messages, heard.Item.Messages, heard.Now))
            .Do(sum =>
            {
                node.ReportSilence(sum.Silences.LongestSilence);
                if (sum.Links.Announcement.Length > 0)
                {
                    announcements?.Send(node.Stamped(sum.Links.Announcement));
                }

                sums.Send(node.Stamped(sum.Sent));
            })
            .Select(sum => sum.Share);
    }

    /// <param name="Silences">Which peers are gone.</param>
    /// <param name="Links">Which listeners remain.</param>
    /// <param name="Own">The agent's last gradient that was measured.</param>
    /// <param name="Sent">The running sum of the parts that it has sent to each listener.</param>
    /// <param name="Share">What it gives at this update.</param>
    private sealed record PushSum(
        SilenceDetector Silences, LinkStates Links, Vec Own = default, Vec Sent = default, Gradient Share = default)
    {
        public PushSum After(Gradient g, ImmutableArray<Message<Vec>> sums, ImmutableArray<Message<Vec>> announcements, long now)
        {
            var silences = Silences.After(sums.AsSpan(), now);
            var links = Links.After(announcements, silences, now);
            var skipped = g.At.FailedInARow > 0 && g.Value.IsFinite;
            var own = skipped && Own.Length > 0 ? Own : g.Value;
            var sentBefore = Sent.Length > 0 ? Sent : Vec.Repeat(0, own.Length);
            var share = ShareOf(own, sentBefore, silences.WithoutGone(sums.AsSpan()), links.Listeners);

            // With nobody listening, nothing is sent.
            var sent = Arena.Current.Lasting.Allocate(share.Length, out var into);
            Kernels.AddScaled(sentBefore.AsSpan(), Math.Min(links.Listeners, 1), share.AsSpan(), into);

            var value = links.IsUnsettled(now) ? 0 * share : share;
            return new(silences, links, own, sent, g with { Value = value, Curvature = g.Curvature / (links.Listeners + 1) });
        }

        /// <summary>(own − listeners·sent + Σ received) / (listeners + 1).</summary>
        private static Vec ShareOf(Vec own, Vec sent, ReadOnlySpan<Message<Vec>> received, int listeners)
        {
            var share = Arena.Current.Allocate(own.LengthSharedWith(sent), out var z);
            Kernels.AddScaled(own.AsSpan(), -listeners, sent.AsSpan(), z);
            AddHeard(received, share, z);
            Kernels.Scale(1.0 / (listeners + 1), z, z);
            return share;
        }
    }
}
