using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>Lemma 15.3.1 on a noisy spiral, and each of the chapter's other recursions on a problem with a known answer.</summary>
internal static class OdeTracking
{
    public const string Control = "gains stop falling, projection is left out, and both players get the same payoffs";

    private const int Steps = 10_000;

    private static readonly Noise Unit = Noise.Normal(1);

    public static Findings Run(TrialSettings trials)
    {
        var runs = trials.Full ? 200 : 30;
        var harmonic = trials.Falling(Gain.Power(1, 1, offset: 5));
        static Vec Spiral(Vec x) => [-x[0] - (2 * x[1]), (2 * x[0]) - x[1]];
        var gain = trials.Falling(Gain.Power(0.5, 0.7));
        var tracked = trials.Repeat(runs, seed =>
            Methods.RobbinsMonro((x, draw) => Shake(-Spiral(x), draw), [2, 0], gain, seed).DistanceFromOde(Spiral, gain, window: 2).Take(12).ToArray().Wait());
        var distances = Curve.Of("mean over the runs", Enumerable.Range(0, 12).Select(k => (double)k), k => tracked.Average(run => run[(int)k].Distance), Stroke.LineAndPoints);

        static Oracle Bowl(Seed seed) => Oracle.From(x => Math.Pow(x[0] - 1, 2) + Math.Pow(x[1] + x[0], 2)).WithNoise(Noise.Normal(0.1), seed);
        var box = new Box([-5, -5], [trials.Control ? 5 : 0.5, 5]);

        // The bowl's Hessian, and the variance and covariance of an estimate at the answer.
        static double InBowl(double variance, double covariance) => PredictedSpread.After(
            Steps, 2, CreateMatrix.DenseOfRowArrays<double>([4, 2], [2, 2]), CreateMatrix.Dense(2, 2, (i, j) => i == j ? variance : covariance))[0];
        (string Name, string Paper, double Answer, double Sd, Func<Seed, IObservable<Iterate>> Run)[] recursions =
        [
            ("Robbins–Monro, the root of x³ + x − 2", "the root", 1, PredictedSpread.After(Steps, 0.5, 4, 1), seed => Methods.RobbinsMonro((x, draw) => Shake(x.Map(v => (v * v * v) + v - 2), draw), [0.0], 0.5 * harmonic, seed)),
            ("Noisy gradient descent on (x − 1)²", "the minimum", 1, PredictedSpread.After(Steps, 1, 2, 1), seed => Methods.RobbinsMonro((x, draw) => Shake([2 * (x[0] - 1)], draw), [0.0], harmonic, seed)),
            ("Kiefer–Wolfowitz", "near the minimum", 1, InBowl(0.125, 0), seed => Methods.KieferWolfowitz(Bowl(seed), [0, 0], 0.2, 2 * harmonic)),
            ("One-sided Kiefer–Wolfowitz, whose bias here is −c/2", "near the minimum", 0.9, InBowl(0.5, 0.25), seed => Methods.OneSidedKieferWolfowitz(Bowl(seed), [0, 0], 0.2, 2 * harmonic)),
            ("One-sided SPSA", "near the minimum", 1, InBowl(1.02, 0.48), seed => Methods.OneSidedSpsa(Bowl(seed), [0, 0], 0.2, 2 * harmonic, seed)),
            ("Projection on x ≤ 0.5", "the boundary", 0.5, Math.Sqrt(0.125) / Steps, seed => Loop.From([0, 0], iterates => iterates.PerturbEachAxis().ProbeBothSides(0.2).Measure(Bowl(seed)).Estimate().Descend(harmonic).Project(box.Nearest))),
            ("The fixed point of cos x", "the fixed point", 0.7390851332, PredictedSpread.After(Steps, 1, 1 + Math.Sin(0.7390851332), 1), seed => Methods.FixedPoint((x, draw) => Shake(x.Map(Math.Cos), draw), [0.0], harmonic, seed)),
            ("Likelihood ratio, on E(X − 1)² with X normal about θ", "as printed it climbs; its sign must be flipped", 1, PredictedSpread.After(Steps, 1, 2, 15), seed => Methods.LikelihoodRatio(
                (theta, draw) => Unit.Draw(draw) is var z ? (Math.Pow(theta[0] + z - 1, 2), [z]) : default, [0.0], trials.Falling(Gain.Power(1, 1, offset: 100)), seed)),
        ];
        var paths = Array.ConvertAll(recursions, recursion => trials.Repeat(runs, seed => TrialSettings.Thin(recursion.Run(seed), Steps)));

        // Play starts from even mixes, so the game's equilibrium must lie elsewhere. Its cycles shrink as 1/√n.
        var game = CreateMatrix.DenseOfRowArrays<double>([1, -2], [-1, 5]);
        Vec equilibrium = [2.0 / 3, 1.0 / 3, 7.0 / 9, 2.0 / 9];
        var gaps = trials.Repeat(runs, seed => (Methods.FictitiousPlay(game, trials.Control ? game : -game, seed).Take(Steps).Wait().X - equilibrium).Max(Math.Abs));

        var draws = new List<double>();
        var mean = Methods.RobbinsMonro((x, draw) => { draws.Add(Unit.Draw(draw)); return [x[0] - draws[^1]]; }, [9.0], trials.Falling(Gain.Power(1, 1)), trials.Seed).Take(Steps).Wait();
        return new(
        [
            new Claim("The distance from the ODE in the twelfth window, over that in the first", "it tends to zero").AtMost(0.2, distances.Y[^1] / distances.Y[0]),
            new Claim("Robbins–Monro with gain 1/n, less the mean of the draws", "they are equal").Near(0, 1e-13, mean.X[0] - draws.Average()),
            new Claim("Fictitious play's largest gap from the mixes 2/3 and 7/9", "a Nash equilibrium").AtMost(2 / Math.Sqrt(Steps), gaps.Max()),

            // What is left of the start, and the bias from curvature, are of order 1/n.
            .. recursions.Select((recursion, k) => new Claim(recursion.Name, recursion.Paper, PaperIsWrong: k == recursions.Length - 1)
                .Mean(recursion.Answer, recursion.Sd, [.. paths[k].Select(run => run[^1].X[0])], precision: 2.0 / Steps)),
        ],
        [
            new Chart("Tracking the mean ODE", "The largest distance from the solution that starts at each window's first iterate.",
                new("window of 2 units of the ODE's time"), new("distance", true), [distances]),
            new Chart("The other recursions", "The error in the first coordinate, as a root mean square over the runs.", new("step", true), new("error", true),
                [.. recursions.Select((recursion, k) => TrialSettings.Rms(recursion.Name.Split(',')[0], paths[k], x => x[0] - recursion.Answer))]),
        ]);
    }

    private static Vec Shake(Vec value, Seed draw) => Vec.Generate(value.Length, i => value[i] + Unit.Draw(draw.For(i)));
}
