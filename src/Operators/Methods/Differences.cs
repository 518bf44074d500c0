namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>Descent on central differences along every axis: 2d evaluations a step (Kiefer and Wolfowitz, 1952).</summary>
    public static IObservable<Iterate> KieferWolfowitz(Oracle oracle, Vec start, Radius radius, Gain gain) =>
        Loop.From(start, iterates => iterates
            .PerturbEachAxis()
            .ProbeBothSides(radius)
            .Measure(oracle)
            .Estimate()
            .SkipFailures(MostFailuresInARow)
            .Descend(gain));

    /// <summary>Descent on forward differences along every axis: d + 1 evaluations a step, with a bias of order c.</summary>
    public static IObservable<Iterate> OneSidedKieferWolfowitz(Oracle oracle, Vec start, Radius radius, Gain gain) =>
        Loop.From(start, iterates => iterates
            .PerturbEachAxis()
            .ProbeOneSide(radius)
            .Measure(oracle)
            .Estimate()
            .SkipFailures(MostFailuresInARow)
            .Descend(gain));

    /// <summary>One-sided SPSA: x ← x − a(n)·(y(x + cΔ) − y(x)) / (cΔ). One of its two evaluations is at x itself.</summary>
    public static IObservable<Iterate> OneSidedSpsa(Oracle oracle, Vec start, Radius radius, Gain gain, Seed seed) =>
        Loop.From(start, iterates => iterates
            .Perturb(Perturbation.Bernoulli(seed))
            .ProbeOneSide(radius)
            .Measure(oracle)
            .Estimate()
            .SkipFailures(MostFailuresInARow)
            .Descend(gain));
}
