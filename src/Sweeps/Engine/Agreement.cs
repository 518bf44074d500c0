namespace Spsa.Rx.Sweeps;

/// <summary>What agents that share a vector hold between them.</summary>
internal static class Agreement
{
    /// <summary>The mean of their vectors, and the furthest that one is from it. Both are NaN unless the run is sound.</summary>
    public static (Vec State, double Disagreement) Of(IReadOnlyList<Vec> held, bool sound)
    {
        var mean = sound ? held.Aggregate((sum, x) => sum + x) / held.Count : Vec.Repeat(double.NaN, held[0].Length);
        return (mean, held.Max(x => (x - mean).Norm()));
    }
}
