namespace Spsa.Rx;

public static partial class Methods
{
    /// <summary>Second-order SPSA: Newton steps on a running estimate of the Hessian (Spall, 2000).</summary>
    /// <remarks>A step costs four evaluations. The gain is free of units. About 1/d is safe at first.</remarks>
    public static IObservable<Iterate> SecondOrderSpsa(Oracle oracle, Vec start, Radius radius, Gain gain, Seed seed) =>
        Loop.From(start, iterates => iterates
            .Perturb(Perturbation.Bernoulli(seed))
            .ProbeBothSides(radius)
            .Measure(oracle)
            .EstimateNewtonStep(oracle, Perturbation.Bernoulli(seed.For("second")))
            .SkipFailures(MostFailuresInARow)
            .Descend(gain));
}
