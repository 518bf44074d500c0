namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>At each tick, Σ(own − peer's + noise) over the peers heard since the last. A link that failed adds nothing.</summary>
    /// <remarks>All blocks must have the same length. At the first tick, every peer's start counts as heard.</remarks>
    public static IObservable<Gradient> Disagreement(this Node node, Noise? noise = null) => Observable.Defer(() =>
    {
        var (used, draws) = (node.Peers.Select(_ => long.MinValue).ToArray(), node.Seed.For("link noise"));
        return node.Sample((own, heard) =>
        {
            var sum = Vec.Repeat(0, own.X.Length);
            for (var i = 0; i < heard.Length; i++)
            {
                if (heard[i].Sent > used[i])
                {
                    var seed = draws.For(own.Step).For(heard[i].From);
                    sum += own.X - heard[i].Value;
                    sum = noise is null ? sum : sum + Vec.Generate(sum.Length, k => noise.Draw(seed.For(k)));
                    used[i] = heard[i].Sent;
                }
            }

            return new Gradient(own, sum);
        });
    });
}
