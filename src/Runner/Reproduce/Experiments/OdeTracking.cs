using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>Lemma 15.3.1 on a noisy spiral, and the chapter's other recursions on problems with known answers.</summary>
internal static class OdeTracking
{
    public const string Control = "gains stop falling, projection is left out, and both players get the same payoffs";

    private const int Steps = Recursion.Steps;
    private const int Windows = 12;

    // What is left of the start, and the bias from curvature, are of order 1/n.
    private const double Bias = 2.0 / Steps;

    public static Findings Run(TrialSettings trials)
    {
        var runs = trials.Full ? 200 : 30;
        var distances = DistancesFromOde(trials, runs);
        var gaps = trials.Repeat(runs, seed => GapFromEquilibrium(zeroSum: !trials.Control, seed));
        var others = Array.ConvertAll(Recursion.All(trials), recursion => Check(recursion, trials, runs));
        return new(
        [
            new Claim("The distance from the ODE in the twelfth window, over that in the first", "it tends to zero")
                .AtMost(0.2, distances.Y[^1] / distances.Y[0]),
            new Claim("Robbins–Monro with gain 1/n, less the mean of the draws", "they are equal")
                .Near(0, 1e-13, GapFromSampleMean(trials)),
            new Claim("Fictitious play's largest gap from the mixes 2/3 and 7/9", "a Nash equilibrium")
                .AtMost(2 / Math.Sqrt(Steps), gaps.Max()),
            .. others.Select(other => other.Verdict),
        ],
        [
            new Chart(
                "Tracking the mean ODE",
                "The largest distance from the solution that starts at each window's first iterate.",
                new("window of 2 units of the ODE's time"),
                new("distance", Logarithmic: true),
                [distances]),
            new Chart(
                "The other recursions",
                "The error in the first coordinate, as a root mean square over the runs.",
                new("step", Logarithmic: true),
                new("error", Logarithmic: true),
                [.. others.Select(other => other.Errors)]),
        ]);
    }

    // The ODE is dx/dt = Spiral(x).
    private static Vec Spiral(Vec x) => [-x[0] - (2 * x[1]), (2 * x[0]) - x[1]];

    private static Curve DistancesFromOde(TrialSettings trials, int runs)
    {
        var gain = trials.Falling(Gain.Power(0.5, 0.7));
        var tracked = trials.Repeat(runs, seed => Methods
            .RobbinsMonro((x, draw) => Recursion.Noisy(-Spiral(x), draw), [2, 0], gain, seed)
            .DistanceFromOde(Spiral, gain, window: 2)
            .Take(Windows)
            .ToArray()
            .Wait());
        var windows = Enumerable.Range(0, Windows);
        var means = windows.Select(k => tracked.Average(run => run[k].Distance));
        return new("mean over the runs", [.. windows], [.. means], Stroke.LineAndPoints);
    }

    // x ← x − (x − zₙ)/n is the mean of the draws z, whatever the start.
    private static double GapFromSampleMean(TrialSettings trials)
    {
        var draws = new List<double>();
        Vec Residual(Vec x, Seed draw)
        {
            draws.Add(Recursion.UnitNoise.Draw(draw));
            return [x[0] - draws[^1]];
        }

        var last = Methods.RobbinsMonro(Residual, [9.0], trials.Falling(Gain.Power(1, 1)), trials.Seed).Take(Steps).Wait();
        return last.X[0] - draws.Average();
    }

    // Play starts from even mixes, so the game's equilibrium must lie elsewhere. Its cycles shrink as 1/√n.
    private static double GapFromEquilibrium(bool zeroSum, Seed seed)
    {
        var payoffs = CreateMatrix.DenseOfRowArrays<double>([1, -2], [-1, 5]);
        Vec equilibrium = [2.0 / 3, 1.0 / 3, 7.0 / 9, 2.0 / 9];
        var mixes = Methods.FictitiousPlay(payoffs, zeroSum ? -payoffs : payoffs, seed).Take(Steps).Wait().X;
        return (mixes - equilibrium).Max(Math.Abs);
    }

    private static (Verdict Verdict, Curve Errors) Check(Recursion recursion, TrialSettings trials, int runs)
    {
        var paths = trials.Repeat(runs, seed => TrialSettings.Thin(recursion.Run(seed), Steps));
        var ends = Array.ConvertAll(paths, path => path[^1].X[0]);
        var shortName = recursion.Claim.Text.Split(',')[0];
        var verdict = recursion.Claim.Mean(recursion.Answer, recursion.Sd, ends, precision: Bias);
        return (verdict, TrialSettings.Rms(shortName, paths, x => x[0] - recursion.Answer));
    }
}
