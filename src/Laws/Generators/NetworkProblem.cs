namespace Spsa.Rx.Laws;

/// <summary>A graph of two to four agents with bad links, on which to set problems whose answer is known.</summary>
/// <param name="Topology">The graph, before a law adds the links that its conditions need.</param>
/// <param name="Loss">The share of messages that is lost.</param>
/// <param name="Delay">The mean of the geometric delays.</param>
/// <param name="Seed">The seed of all its other numbers.</param>
internal sealed record NetworkProblem(Topology Topology, double Loss, double Delay, Seed Seed)
{
    public static Arbitrary<NetworkProblem> Any { get; } = SmallGraphs().With(
        Arbitraries.Reals(0, 0.5).With(Arbitraries.Reals(0, 2)).With(Generators.Seeds()),
        (topology, rest) => new NetworkProblem(topology, rest.Item1.Item1, rest.Item1.Item2, rest.Item2),
        one => (one.Topology, ((one.Loss, one.Delay), one.Seed)));

    public Channel Channel => Channel.Erasure(Loss).Then(Channel.Delay(Latency.Geometric(Delay)));

    /// <summary>An agent's first block, of one or two variables.</summary>
    public Vec StartOf(int agent) => MethodProblem.EitherSign(1 + (agent % 2), 0.5, 1.5, Seed.For("start").For(agent));

    /// <summary>Where an agent's block should end.</summary>
    public Vec AnswerOf(int agent) =>
        StartOf(agent) + MethodProblem.EitherSign(StartOf(agent).Length, 0.5, 1.5, Seed.For("answer").For(agent));

    /// <summary>An agent's slopes in a block at the answer. Over all who hold that block, they add up to zero.</summary>
    public Vec CancellingSlopes(int agent, int block, IReadOnlyList<int> holders)
    {
        var length = StartOf(block).Length;
        Vec Drawn(int holder) => MethodProblem.EitherSign(length, 0.5, 1, Seed.For("slope").For(holder).For(block));
        return Drawn(agent) - (holders.Select(Drawn).Aggregate((sum, one) => sum + one) / holders.Count);
    }

    /// <summary>An agent's quadratic in these blocks, with the given slopes in each at the answer.</summary>
    public Oracle ObjectiveOf(int agent, IReadOnlyList<int> blocks, Func<int, Vec> slopes)
    {
        var answer = Vec.Concat([.. blocks.Select(AnswerOf)]);
        var slope = Vec.Concat([.. blocks.Select(slopes)]);
        return Oracle.From(MethodProblem.Quadratic(answer, slope, Seed.For("objective").For(agent)));
    }

    public override string ToString() =>
        FormattableString.Invariant($"{Topology}, loss {Loss}, mean delay {Delay}, seed {Seed.Value}");

    private static Arbitrary<Topology> SmallGraphs() => Arb.From(
        from n in Gen.Elements(2, 3, 3, 4, 4)
        from links in Gen.SubListOf(Topology.Complete(n).Links)
        select Topology.Directed(n, links),
        topology => Generators.Topologies().Shrinker(topology).Where(less => less.Count > 1));
}
