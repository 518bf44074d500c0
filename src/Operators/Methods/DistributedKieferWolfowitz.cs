namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>An agent that maximises a shared plant without a word to the others (Walrand, 2021, equations 1 to 8).</summary>
    /// <remarks>It nudges its controls by ±ε(n), sees how the plant's output changed, and moves γ(n) times that slope.</remarks>
    /// <example>
    /// <c>Methods.DistributedKieferWolfowitz(f, [0.0], Gain.Power(1, 0.2), Gain.Power(1, 0.75), Timing.Moving(3))</c>
    /// </example>
    public static Experimenter DistributedKieferWolfowitz(Oracle oracle, Vec start, Radius radius, Gain gain, Timing timing) =>
        new(start, timing, station => station.Turns
            .Perturb(Perturbation.Bernoulli(station.Seed))
            .ProbeOneSide(radius)
            .MeasureOn(station, oracle)
            .Estimate()
            .SkipFailures(MostFailuresInARow)
            .Ascend(gain));
}
