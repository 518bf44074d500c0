namespace Spsa.Rx;

/// <summary>How an agent measures a slope.</summary>
public enum Exploration
{
    /// <summary>On both sides of its iterate.</summary>
    Pairs,

    /// <summary>Once in each update, along zig-zag directions (Lauand and Meyn).</summary>
    ZigZag,
}

public static partial class Stages
{
    /// <summary>Perturbs, probes and measures, as the named methods' agents do.</summary>
    /// <remarks>
    /// Pairs lie along random signs. If one of the radius and the gain is automatic, they lie along orthogonal ones, for
    /// <c>MeasureAdaptively</c>. If both are, it is <c>MeasureAlongAxes</c>.
    /// </remarks>
    /// <param name="iterates">The iterates.</param>
    /// <param name="oracle">What to measure.</param>
    /// <param name="radius">The radius.</param>
    /// <param name="gain">The gain with which a later stage will step.</param>
    /// <param name="exploration">The kind of probe.</param>
    /// <param name="seed">The seed of the directions.</param>
    public static IObservable<Measurement> Explore(
        this IObservable<Iterate> iterates, Oracle oracle, Radius radius, Gain gain, Exploration exploration, Seed seed) =>
        iterates.Explore(oracle, radius, gain, exploration, seed, moved: null);

    /// <summary>The same for an agent that moves only one block, which is then all that automatic settings need probe.</summary>
    internal static IObservable<Measurement> Explore(
        this IObservable<Iterate> iterates,
        Oracle oracle,
        Radius radius,
        Gain gain,
        Exploration exploration,
        Seed seed,
        Block? moved)
    {
        var auto = Require.NotNull(gain).IsAuto || Require.NotNull(radius).IsAuto;
        if (exploration == Exploration.ZigZag)
        {
            return iterates.Perturb(Perturbation.Uniform(seed).ZigZag()).MeasureOnce(oracle, radius, gain);
        }

        if (gain.IsAuto && Require.NotNull(radius).IsAuto)
        {
            return iterates.MeasureAlongAxes(oracle, moved);
        }

        return auto
            ? iterates.Perturb(Perturbation.Orthogonal(seed)).MeasureAdaptively(oracle, radius)
            : iterates.Perturb(Perturbation.Bernoulli(seed)).ProbeBothSides(radius).Measure(oracle);
    }

    // The objective's level cancels only under a gain that ignores the estimates, so an automatic one needs it taken out.
    internal static IObservable<Measurement> MeasureOnce(
        this IObservable<Direction> directions, Oracle oracle, Radius radius, Gain gain)
    {
        const double BaselineRate = 0.2;
        var measured = directions.ProbeOnce(radius).Measure(oracle);
        return Require.NotNull(gain).IsAuto ? measured.SubtractBaseline(BaselineRate) : measured;
    }
}
