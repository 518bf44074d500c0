using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>One of the chapter's recursions, on a problem with a known answer.</summary>
/// <param name="Claim">What is claimed of it.</param>
/// <param name="Answer">Where its first coordinate should end.</param>
/// <param name="Sd">How widely theory says that this scatters after <see cref="Steps"/> steps.</param>
/// <param name="Run">A run from a seed.</param>
internal sealed record Recursion(Claim Claim, double Answer, double Sd, Func<Seed, IObservable<Iterate>> Run)
{
    public const int Steps = 10_000;

    private const double ProbeRadius = 0.2;
    private const double CosineFixedPoint = 0.7390851332;

    // Two readings with noise of sd 0.1 give a central difference a variance of 2·0.1²/(2·0.2)².
    private const double CentralVariance = 0.125;

    public static Noise UnitNoise { get; } = Noise.Normal(1);

    public static Vec Noisy(Vec value, Seed draw) => Vec.Generate(value.Length, i => value[i] + UnitNoise.Draw(draw.For(i)));

    public static Recursion[] All(TrialSettings trials)
    {
        var harmonic = trials.Falling(Gain.Power(1, 1, offset: 5));
        var box = new Box([-5, -5], [trials.Control ? 5 : 0.5, 5]);
        return
        [
            new(
                new("Robbins–Monro, the root of x³ + x − 2", "the root"),
                Answer: 1,
                PredictedSpread.After(Steps, a: 0.5, h: 4, q: 1),
                seed => Methods.RobbinsMonro((x, draw) => Noisy(x.Map(Cubic), draw), [0.0], 0.5 * harmonic, seed)),
            new(
                new("Noisy gradient descent on (x − 1)²", "the minimum"),
                Answer: 1,
                PredictedSpread.After(Steps, a: 1, h: 2, q: 1),
                seed => Methods.RobbinsMonro((x, draw) => Noisy([2 * (x[0] - 1)], draw), [0.0], harmonic, seed)),
            new(
                new("Kiefer–Wolfowitz", "near the minimum"),
                Answer: 1,
                SpreadInBowl(CentralVariance, covariance: 0),
                seed => Methods.KieferWolfowitz(Bowl(seed), [0, 0], ProbeRadius, 2 * harmonic)),
            new(
                new("One-sided Kiefer–Wolfowitz, whose bias here is −c/2", "near the minimum"),
                Answer: 1 - (ProbeRadius / 2),
                SpreadInBowl(variance: 0.5, covariance: 0.25),
                seed => Methods.OneSidedKieferWolfowitz(Bowl(seed), [0, 0], ProbeRadius, 2 * harmonic)),
            new(
                new("One-sided SPSA", "near the minimum"),
                Answer: 1,
                SpreadInBowl(variance: 1.02, covariance: 0.48),
                seed => Methods.OneSidedSpsa(Bowl(seed), [0, 0], ProbeRadius, 2 * harmonic, seed)),
            new(
                new("Projection on x ≤ 0.5", "the boundary"),
                Answer: 0.5,
                Math.Sqrt(CentralVariance) / Steps,
                seed => Projected(Bowl(seed), harmonic, box)),
            new(
                new("The fixed point of cos x", "the fixed point"),
                CosineFixedPoint,
                PredictedSpread.After(Steps, a: 1, h: 1 + Math.Sin(CosineFixedPoint), q: 1),
                seed => Methods.FixedPoint((x, draw) => Noisy(x.Map(Math.Cos), draw), [0.0], harmonic, seed)),
            new(
                new(
                    "Likelihood ratio, on E(X − 1)² with X normal about θ",
                    "as printed it climbs; its sign must be flipped",
                    PaperIsWrong: true),
                Answer: 1,
                PredictedSpread.After(Steps, a: 1, h: 2, q: 15),
                seed => Methods.LikelihoodRatio(CostAndScore, [0.0], trials.Falling(Gain.Power(1, 1, offset: 100)), seed)),
        ];
    }

    private static double Cubic(double x) => (x * x * x) + x - 2;

    private static Oracle Bowl(Seed seed) =>
        Oracle.From(x => Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] + x[0], 2)).WithNoise(Noise.Normal(0.1), seed);

    // With a gain of 2/n, from the variance and covariance of an estimate at the answer.
    private static double SpreadInBowl(double variance, double covariance)
    {
        var hessian = CreateMatrix.DenseOfRowArrays<double>([4, 2], [2, 2]);
        var noise = CreateMatrix.DenseOfRowArrays<double>([variance, covariance], [covariance, variance]);
        return PredictedSpread.After(Steps, a: 2, hessian, noise)[0];
    }

    private static IObservable<Iterate> Projected(Oracle oracle, Gain gain, Box box) => Loop.From([0, 0], iterates => iterates
        .PerturbEachAxis()
        .ProbeBothSides(ProbeRadius)
        .Measure(oracle)
        .Estimate()
        .Descend(gain)
        .Project(box.Nearest));

    // For X = θ + z, the score ∂ ln p(X)/∂θ is z.
    private static (double Cost, Vec Score) CostAndScore(Vec theta, Seed draw)
    {
        var z = UnitNoise.Draw(draw);
        return (Math.Pow(theta[0] + z - 1, 2), [z]);
    }
}
