namespace Spsa.Rx;

/// <summary>The methods of the literature, each a short composition of public stages.</summary>
/// <remarks>
/// A failed measurement costs one update, and is counted in <see cref="Iterate.Failed"/>. After 100 in a row the iterate
/// becomes NaN.
/// </remarks>
public static partial class Methods
{
    // Even if nine updates in ten fail at random, so long a run of them is rare.
    private const int MostFailuresInARow = 100;

    /// <summary>Two-sided SPSA: x ← x − a(n)·(y(x + cΔ) − y(x − cΔ)) / (2cΔ), with random signs Δ (Spall, 1992).</summary>
    /// <remarks>If the radius and the gain are both automatic, the pairs are those of <c>MeasureAlongAxes</c>.</remarks>
    /// <example><c>Methods.Spsa(f, [1, 1], Gain.Power(0.1, 0.101), Gain.Power(0.1, 0.602, 10), seed: 1).Take(1000)</c></example>
    public static IObservable<Iterate> Spsa(Oracle oracle, Vec start, Radius radius, Gain gain, Seed seed) =>
        Loop.From(start, iterates => iterates
            .MeasurePairs(oracle, radius, gain, seed)
            .Estimate()
            .SkipFailures(MostFailuresInARow)
            .Descend(gain));

    // Simultaneous perturbations need one radius for all variables. If nothing says that they share units, each gets its own.
    private static IObservable<Measurement> MeasurePairs(
        this IObservable<Iterate> iterates, Oracle oracle, Radius radius, Gain gain, Seed seed) =>
        radius is { IsAuto: true } && gain is { IsAuto: true }
            ? iterates.MeasureAlongAxes(oracle)
            : iterates.Perturb(Perturbation.Bernoulli(seed)).ProbeBothSides(radius).Measure(oracle);
}
