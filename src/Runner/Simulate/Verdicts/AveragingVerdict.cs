namespace Spsa.Rx.Runner;

/// <summary>Judges agents that are to agree on the mean of their starts, each coordinate in its own units.</summary>
internal static class AveragingVerdict
{
    // Shares of the starts' spread.
    private const double ClearShare = 0.03;
    private const double ClearShareUnderNoise = 0.1;

    private const double Rounding = 1e-12;
    private const int AgentsForNoise = 8;

    public static RunVerdict Of(Scenario scenario, IReadOnlyList<int> live, Vec state, Seed seed)
    {
        var length = scenario.Agents[0].Start.Length;
        var variance = live.AtMost(AgentsForNoise, seed).Average(agent => Sampling.NoiseVariance(scenario.Agents[agent], seed));
        var noise = Math.Sqrt(variance) + (scenario.Links.Quantum ?? 0);
        RunVerdict OfCoordinate(int i)
        {
            double[] starts = [.. scenario.Agents.Select(agent => agent.Start[i])];
            double[] ends = [.. live.Select(agent => state[(agent * length) + i])];
            var mean = starts.Average();
            var agreed = ends.Average();
            var share = noise > 0 ? ClearShareUnderNoise : ClearShare;
            var tolerance = Math.Max(share * Spread(starts, mean), noise) + (Rounding * Math.Abs(mean));

            // An agent that crashed has handed on some of its start, or all, or none.
            var survivors = live.Average(agent => starts[agent]);
            var nearestRight = Math.Clamp(agreed, Math.Min(mean, survivors), Math.Max(mean, survivors));
            if (Spread(ends, nearestRight) <= tolerance)
            {
                return RunVerdict.Settled;
            }

            return Spread(ends, agreed) > tolerance / 2 ? RunVerdict.Apart : RunVerdict.WrongMean;
        }

        return Enumerable.Range(0, length).Select(OfCoordinate).FirstOrDefault(verdict => verdict != RunVerdict.Settled);
    }

    private static double Spread(double[] values, double centre) =>
        Vec.Generate(values.Length, k => values[k] - centre).Norm() / Math.Sqrt(values.Length);
}
