namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>An agent that helps minimise the sum of all objectives (Ramaswamy, 2019, equations 18 and 19).</summary>
    /// <remarks>As <c>Dspg</c>, but it also sends its peers its estimate and steps on the sum. Links must go both ways.</remarks>
    public static Agent DspgConsensus(Oracle oracle, Vec start, Radius radius, Gain gain) =>
        DspgConsensus(oracle, start, radius, gain, Exploration.Pairs);

    /// <summary>The same, with a choice of how it explores.</summary>
    public static Agent DspgConsensus(Oracle oracle, Vec start, Radius radius, Gain gain, Exploration exploration) =>
        new(start, node => node.Views
            .Explore(oracle, radius, gain, exploration, node.Seed)
            .Estimate()
            .SkipFailures(MostFailuresInARow)
            .ShareCurvature(node, gain)
            .SumWithPeers(node)
            .Descend(gain));

    /// <summary>An agent that moves towards its peers: x ← x + a(n)·Σ(xⱼ − x + noise), over the links that worked.</summary>
    /// <remarks>
    /// Without noise or delay, on a <see cref="Network.Symmetric"/> network, the sum is kept and all end at the mean.
    /// </remarks>
    public static Agent Averaging(Vec start, Gain gain, Noise? noise = null) =>
        new(start, node => node.Disagreement(noise).Descend(gain));
}
