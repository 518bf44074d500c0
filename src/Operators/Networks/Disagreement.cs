using System.Collections.Immutable;

namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>At each tick, Σ(own − peer's + noise) over the peers heard since the last. A failed link adds nothing.</summary>
    /// <remarks>All blocks must have the same length. At the first tick, every peer's start counts as heard.</remarks>
    public static IObservable<Gradient> Disagreement(this Node node, Noise? noise = null) => Require.NotNull(node)
        .Sample(Heard<Iterate>.Copy)
        .Scan(new Disagreeing(noise, node.Seed.For("link noise")), (disagreeing, heard) => disagreeing.After(heard))
        .Select(disagreeing => disagreeing.Sum);

    private sealed record Disagreeing(
        Noise? Noise, Seed Draws, ImmutableArray<Message<Vec>> Used = default, Gradient Sum = default)
    {
        public Disagreeing After(Heard<Iterate> heard)
        {
            var own = heard.Item;
            var sum = Vec.Repeat(0, own.X.Length);
            for (var peer = 0; peer < heard.Messages.Length; peer++)
            {
                var message = heard.Messages[peer];
                if (Used.IsDefault || message.Sent > Used[peer].Sent)
                {
                    sum = WithNoise(sum + (own.X - message.Value), Draws.For(own.Step).For(message.From));
                }
            }

            return this with { Used = heard.Messages, Sum = new(own, sum) };
        }

        private Vec WithNoise(Vec sum, Seed seed) =>
            Noise is null ? sum : sum + Vec.Generate(sum.Length, k => Noise.Draw(seed.For(k)));
    }
}
