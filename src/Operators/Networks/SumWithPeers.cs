namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Trades estimates with the peers, and sums the newest of each for this agent's block.</summary>
    /// <remarks>
    /// This is equation 19 of Ramaswamy (2019), and takes the place of <c>Only</c>. Links must go both ways. A peer gets only its
    /// own part of an estimate, unless it is to relay it. It counts as zero until it is first heard, and after
    /// <see cref="Network.ForgetAfter"/>.
    /// </remarks>
    public static IObservable<Gradient> SumWithPeers(this IObservable<Gradient> gradients, Node node)
    {
        return Require.NotNull(node).ExchangeParts("gradient", gradients, g => g.Value, (g, heard) =>
        {
            var sum = node.Block.Of(g.Value);
            foreach (var theirs in heard)
            {
                if (theirs.Value.Length > 0)
                {
                    sum += theirs.Value;
                }
            }

            var at = g.At with { X = node.Block.Of(g.At.X) };
            return g with { At = at, Value = sum, Curvature = g.Curvature?.Of(node.Block) };
        });
    }
}
