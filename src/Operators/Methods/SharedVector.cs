namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>An agent that holds the whole vector, mixes it with its peers', and steps on its own estimate.</summary>
    /// <remarks>
    /// It is from Nedić and Ozdaglar (2009). Where the objectives differ and links are one-way, the agents agree on the minimum
    /// of an unevenly weighted mean. <see cref="Tracking"/> does not.
    /// </remarks>
    public static Agent Gossip(
        Oracle oracle, Vec start, Radius radius, Gain gain, Exploration exploration = Exploration.Pairs) =>
        new(start, node => node.Mix()
            .Explore(oracle, radius, gain, exploration, node.Seed)
            .Estimate()
            .SkipFailures(MostFailuresInARow)
            .ShareCurvature(node, gain)
            .Descend(gain));

    /// <summary>An agent that helps minimise the mean of all objectives, by tracking the sum of their gradients.</summary>
    /// <remarks>
    /// It is from Tian, Sun and Scutari (2020). Each holds the whole vector. Links may be one-way, if every agent's news can
    /// reach every other.
    /// </remarks>
    public static Agent Tracking(
        Oracle oracle, Vec start, Radius radius, Gain gain, Exploration exploration = Exploration.Pairs) =>
        new(start, node => node.Mix()
            .Explore(oracle, radius, gain, exploration, node.Seed)
            .EstimateWithMemory()
            .SkipFailures(MostFailuresInARow)
            .ShareCurvature(node, gain)
            .TrackSum(node)
            .Descend(gain));
}
