namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>An agent of DSPG: SPSA on its view, moving only its own block (Ramaswamy, 2019, equation 4).</summary>
    /// <remarks>It reads the radius and the gain by its own count of updates, and uses each peer's last value.</remarks>
    /// <param name="oracle">A function of the agent's view: its block and its peers', in the order of the agents.</param>
    /// <param name="start">The agent's own block.</param>
    /// <param name="radius">c. The paper keeps it constant.</param>
    /// <param name="gain">The step size.</param>
    public static Agent Dspg(Oracle oracle, Vec start, Radius radius, Gain gain) =>
        Dspg(oracle, start, radius, gain, Exploration.Pairs);

    /// <summary>The same, with a choice of how it explores.</summary>
    public static Agent Dspg(Oracle oracle, Vec start, Radius radius, Gain gain, Exploration exploration) =>
        new(start, node => node.Views
            .Explore(oracle, radius, gain, exploration, node.Seed, node.Block)
            .Estimate()
            .Only(node.Block)
            .SkipFailures(MostFailuresInARow)
            .Descend(gain));
}
