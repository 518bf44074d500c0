using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in probes and estimators, with their laws.</summary>
internal static class EstimatorSubjects
{
    public static IEnumerable<Subject> All()
    {
        static IEnumerable<Law> Single(Estimator estimator, int evaluations, Stencil stencil) =>
            [.. EstimatorLaws.Of(estimator, _ => evaluations), EstimatorLaws.Variance(estimator, stencil)];
        static Estimator By(Func<IObservable<Iterate>, Perturbation, double, IObservable<Probe>> probe) =>
            (iterates, source, c, f) => probe(iterates, source, c).Measure(f).Estimate();
        var bothSides = By((iterates, source, c) => iterates.Perturb(source).ProbeBothSides(c));
        var oneSide = By((iterates, source, c) => iterates.Perturb(source).ProbeOneSide(c));
        var once = By((iterates, source, c) => iterates.Perturb(source).ProbeOnce(c));
        var batch = By((iterates, source, c) => iterates.Perturb(source, 3).ProbeBothSides(c));
        var oneSidedBatch = By((iterates, source, c) => iterates.Perturb(source, 3).ProbeOneSide(c));
        var eachAxis = By((iterates, _, c) => iterates.PerturbEachAxis().ProbeBothSides(c));
        return
        [
            new("ProbeBothSides", Single(bothSides, 2, Stencil.BothSides)),
            new("ProbeOneSide", Single(oneSide, 2, Stencil.OneSide)),
            new("ProbeOnce", Single(once, 1, Stencil.Once)),
            new("a batch of 3 pairs", EstimatorLaws.Of(batch, _ => 6)),
            new("a one-sided batch of 3", EstimatorLaws.Of(oneSidedBatch, _ => 4)),
            new("MeasureDuels", EstimatorLaws.Duels((probes, duel, seed) => probes.MeasureDuels(duel, seed))),
            new("PerturbEachAxis", EstimatorLaws.Of(eachAxis, d => 2 * d)),
        ];
    }
}
