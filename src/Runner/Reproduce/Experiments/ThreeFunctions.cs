using MathNet.Numerics.RootFinding;

namespace Spsa.Rx.Runner;

/// <summary>SPSA and gradient descent side by side, with the same constant gain of 0.03, from x = 4.</summary>
internal static class ThreeFunctions
{
    public const string Control = "every slope is taken 0.05 to one side of the iterate";

    private const int Steps = 1000;
    private const double Start = 4;
    private const double Step = 0.03;
    private const double Root = 4.913180439434884;

    public static Findings Run(TrialSettings trials)
    {
        var aside = trials.Control ? 0.05 : 0;
        double[] Spsa(Func<double, double> f, double radius) =>
            Path(Methods.Spsa(Oracle.From(x => f(x[0] + aside)), [Start], radius, Step, trials.Seed));
        double[] Descent(Func<double, double> slope, double start = Start) =>
            Path(Methods.RobbinsMonro((x, _) => [slope(x[0] + aside)], [start], Step, trials.Seed));

        var bowl = new Case("x² + x + 2", -0.5, Spsa(x => (x * x) + x + 2, radius: 0.1), Descent(x => (2 * x) + 1));
        var wave = new Case("x·sin x", Root, Spsa(Wave, radius: 0.001), Descent(WaveSlope));
        var kink = new Case("|x|", 0, Spsa(Math.Abs, radius: 0.1), Descent(KinkSlope));
        var root = Brent.FindRoot(WaveSlope, 4, 6, accuracy: 1e-13);

        // Subgradient descent ends up hopping across 0, at a distance that the start makes uniform between 0 and the step.
        var shortfalls = trials.Repeat(400, seed => Math.Abs(Descent(KinkSlope, start: 3 + (3 * seed.Uniform(1)))[^1]));
        return new(
        [
            new Claim("SPSA on x² + x + 2", "−0.5").Near(-0.5, 1e-12, bowl.Spsa[^1]),
            new Claim("Gradient descent on x² + x + 2", "−0.5").Near(-0.5, 1e-12, bowl.Descent[^1]),
            new Claim("SPSA on x·sin x", "4.91317").Near(Root, 1e-6, wave.Spsa[^1]),
            new Claim("Gradient descent on x·sin x", "4.91318").Near(Root, 1e-12, wave.Descent[^1]),
            new Claim("The value of x·sin x there", "−5, which is neither the point nor the value", PaperIsWrong: true)
            {
                Arithmetic = true,
            }.Near(-4.8145, 5e-5, Wave(root)),
            new Claim("SPSA on |x|", "−9e-20").Near(0, 1e-15, kink.Spsa[^1]),
            new Claim("How far from 0 subgradient descent on |x| ends, from starts in 3 to 6", "it stops short, at 0.0086")
                .Mean(Step / 2, sd: Step / Math.Sqrt(12), shortfalls),
        ],
        [Errors(bowl, "gradient descent"), Errors(wave, "gradient descent"), Errors(kink, "subgradient descent")]);
    }

    private static double Wave(double x) => x * Math.Sin(x);

    private static double WaveSlope(double x) => Math.Sin(x) + (x * Math.Cos(x));

    private static double KinkSlope(double x) => Math.Sign(x);

    private static double[] Path(IObservable<Iterate> run) => run.Take(Steps).Select(at => at.X[0]).ToArray().Wait();

    private static Chart Errors(Case one, string descent)
    {
        double[] steps = [.. Enumerable.Range(1, Steps)];
        double[] Distances(double[] path) => Array.ConvertAll(path, x => Math.Abs(x - one.Best));
        return new(
            one.Name,
            "An error of exactly zero lies at the foot of the axis.",
            new("step"),
            new("distance from the minimum", Logarithmic: true),
            [new("SPSA", steps, Distances(one.Spsa)), new(descent, steps, Distances(one.Descent), Stroke.Dashed)]);
    }

    /// <summary>A function's minimiser, and the two methods' paths to it.</summary>
    private sealed record Case(string Name, double Best, double[] Spsa, double[] Descent);
}
