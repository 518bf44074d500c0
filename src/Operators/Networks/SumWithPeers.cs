namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Trades estimates with the peers, and sums the newest of each for this agent's block (Ramaswamy, 2019, 19).</summary>
    /// <remarks>
    /// It takes the place of <c>Only</c>. Links must go both ways. A peer gets only its own part of an estimate, unless it is to
    /// relay it. It counts as zero until it is first heard, and after <see cref="Network.ForgetAfter"/>.
    /// </remarks>
    public static IObservable<Gradient> SumWithPeers(this IObservable<Gradient> gradients, Node node)
    {
        var blocks = Require.NotNull(node).Peers.Select(node.BlockIn).ToArray();
        return node.ExchangeParts("gradient", gradients, g => g.Value, (g, heard) =>
        {
            var sum = node.Block.Of(g.Value);
            for (var i = 0; i < heard.Length; i++)
            {
                sum = heard[i].Value.Length == 0 ? sum : sum + (heard[i].Value.Length == sum.Length ? heard[i].Value : blocks[i].Of(heard[i].Value));
            }

            return g with { At = g.At with { X = node.Block.Of(g.At.X) }, Value = sum };
        });
    }
}
