namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Gives this agent's share of the sum of all agents' gradients, by push-sum with running sums (Hadjicostis, Vaidya and Domínguez-García, 2016).</summary>
    /// <remarks>
    /// It holds z = its gradient + all that it has been sent − all that it has sent. It splits z evenly with its listeners, and
    /// sends the running sum of their parts, so that a later message makes up for those that were lost. After
    /// <see cref="Network.ForgetAfter"/>, both ends of a silent link leave its running sum out, until it is heard again. Such a change
    /// upsets the shares for a while, so it gives zero for as many ticks more.
    /// An update whose measurement failed keeps the gradient before.
    /// </remarks>
    public static IObservable<Gradient> TrackSum(this IObservable<Gradient> gradients, Node node)
    {
        const string Topic = "running sum";
        Require.That(Require.NotNull(node).Topology.Hops == 1, node.Topology.Hops, "1, since a running sum is not relayed", "hops");
        return Observable.Defer(() =>
        {
            var (silences, links, outbox) = (node.Silences(learns: true), new LinkStates(node), node.Outbox(Topic));
            (Vec Own, Vec Sent) held = default;
            return node.Hear(Topic, links.Flooding(gradients), _ => node.Block.Length, (g, all) =>
            {
                var heard = silences.WithoutGone(all);
                var listeners = links.Listeners(silences);
                held = (g.At.FailedInARow > 0 && g.Value.IsFinite && held.Own.Length > 0 ? held.Own : g.Value, held.Sent.Length > 0 ? held.Sent : Vec.Repeat(0, g.Value.Length));
                var share = Arena.Current.Allocate(g.Value.Length, out var z);
                Kernels.AddScaled(held.Own.AsSpan(), -listeners, held.Sent.AsSpan(), z);
                foreach (var one in heard)
                {
                    Kernels.AddScaled(z, 1, one.Value.AsSpan(), one.Value.Length == 0 ? [] : z[..share.LengthSharedWith(one.Value)]);
                }

                Kernels.Scale(1.0 / (listeners + 1), z, z);
                var sent = Arena.Current.Lasting.Allocate(z.Length, out var sum);
                Kernels.AddScaled(held.Sent.AsSpan(), Math.Min(listeners, 1), z, sum);
                outbox.Send(node.Stamped(held.Sent = sent));
                return g with { Value = links.Unsettled ? 0 * share : share, Curvature = g.Curvature / (listeners + 1) };
            });
        });
    }
}
