namespace Spsa.Rx.Runner;

/// <summary>The samples that keep a verdict cheap.</summary>
internal static class Sampling
{
    private const int NoiseDraws = 32;

    /// <summary>All the items if they are few, or else one at random from each of so many equal stretches.</summary>
    public static T[] AtMost<T>(this IReadOnlyList<T> items, int most, Seed seed)
    {
        int Edge(int k) => (int)((long)k * items.Count / most);
        T Pick(int k) => items[Edge(k) + (int)(seed.Uniform(k) * (Edge(k + 1) - Edge(k)))];
        return items.Count <= most ? [.. items] : [.. Enumerable.Range(0, most).Select(Pick)];
    }

    /// <summary>The variance of the noise on what an agent measures or hears.</summary>
    public static double NoiseVariance(AgentSettings agent, Seed seed) => agent.AgentOptions.Noise is { } noise
        ? Enumerable.Range(0, NoiseDraws).Average(k => Math.Pow(noise.Draw(seed.For(k)), 2))
        : 0;
}
