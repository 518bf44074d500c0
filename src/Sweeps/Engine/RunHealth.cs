namespace Spsa.Rx.Sweeps;

/// <summary>Judges whether an agent's run went wrong, in the same words for a simulation and a deployed agent.</summary>
internal static class RunHealth
{
    public const string DivergenceCure = "Lower the gain, and check that each objective is a number wherever it is probed.";

    // A variable this many radii from zero loses its probe to rounding. It then stands still for good, huge but finite.
    private const double RadiiResolved = 1L << 50;

    // A tiny radius is not enough: a run must also have left its start this many times its size behind.
    private const double FarFromStart = 1000;

    // Lost messages explain a silence of up to a quarter of the run, within these ticks.
    private const long ShortestStale = 20;
    private const long AlwaysStale = 100;

    /// <summary>Whether it ran away from its start, or has failed for most of its run.</summary>
    public static bool Diverged(Iterate last, Vec start, double lastRadius, double? limit)
    {
        var probeLost = RadiiResolved * lastRadius;
        var startLeftBehind = FarFromStart * (1 + start.Norm());
        var largestSound = Math.Min(limit ?? double.MaxValue, Math.Max(probeLost, startLeftBehind));
        return 2L * last.FailedInARow > last.Step || !last.X.IsWithin(largestSound);
    }

    /// <summary>The silence, if lost messages would not explain it and the run has no rule for it. Otherwise 0.</summary>
    public static long Stale(long steps, long? forget, long longestSilence)
    {
        var suspicious = Math.Clamp(steps / 4, ShortestStale, AlwaysStale);
        return forget is null && longestSilence >= suspicious ? longestSilence : 0;
    }

    public static IEnumerable<string> Warnings(long failed, long stale, string howToForget)
    {
        if (failed > 0)
        {
            yield return $"{failed} measurements failed, and each cost its agent one step. "
                + "An objective is not a number somewhere that it is probed.";
        }

        if (stale > 0)
        {
            yield return $"What a silent peer last sent was still in use after {stale} ticks, "
                + "and news so old can push the others anywhere. "
                + $"To leave such a peer out, {howToForget}.";
        }
    }
}
