namespace Spsa.Rx.Runner;

/// <summary>Judges whether an agent's run went wrong, and says so in the same words for a simulation and a deployed agent.</summary>
internal static class RunHealth
{
    public const string DivergenceCure = "Lower the gain, and check that each objective is a number wherever it is probed.";

    // A variable this many radii from zero loses its probe to rounding. It then stands still for good, huge but finite.
    private const double RadiiResolved = 1L << 50;

    /// <summary>Whether it ran away, or has failed for most of its run. A tiny radius is not enough: it must also have left its start far behind.</summary>
    public static bool Diverged(Scenario scenario, int agent, Iterate last) => scenario.Agents[agent] is var settings
        && (2L * last.FailedInARow > last.Step
            || !last.X.IsWithin(Math.Min(scenario.Limit ?? double.MaxValue, Math.Max(RadiiResolved * LastRadius(scenario, settings), 1000 * (1 + (scenario.Method.SharesVector() ? scenario.Start : settings.Start).Norm())))));

    /// <summary>The silence, if it is longer than lost messages would explain and the scenario does not say what to do about it. Otherwise 0.</summary>
    public static long Stale(Scenario scenario, long longestSilence) => scenario.Forget is null && longestSilence >= Math.Clamp(scenario.Steps / 4, 20, 100) ? longestSilence : 0;

    public static IEnumerable<string> Warnings(long failed, long stale)
    {
        if (failed > 0)
        {
            yield return $"{failed} measurements failed, and each cost its agent one step. An objective is not a number somewhere that it is probed.";
        }

        if (stale > 0)
        {
            yield return $"What a silent peer last sent was still in use after {stale} ticks, and news so old can push the others anywhere. "
                + "To leave such a peer out, set 'forget' at the top of the file, such as forget = 50.";
        }
    }

    private static double LastRadius(Scenario scenario, AgentSettings settings) => settings.AgentOptions.Radius is { IsAuto: false } radius ? radius[new(settings.Start, scenario.Steps - 1)] : 1;
}
