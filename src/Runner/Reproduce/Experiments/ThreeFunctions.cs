using MathNet.Numerics.RootFinding;

namespace Spsa.Rx.Runner;

/// <summary>SPSA and gradient descent side by side, with the same constant gain of 0.03, from x = 4.</summary>
internal static class ThreeFunctions
{
    public const string Control = "every slope is taken 0.05 to one side of the iterate";

    private const int Steps = 1000;
    private const double Step = 0.03;
    private const double Root = 4.913180439434884;

    public static Findings Run(TrialSettings trials)
    {
        var aside = trials.Control ? 0.05 : 0;
        double[] Spsa(Func<double, double> f, double c) => Path(Methods.Spsa(Oracle.From(x => f(x[0] + aside)), [4.0], c, Step, trials.Seed));
        double[] Descent(Func<double, double> slope, double start = 4) => Path(Methods.RobbinsMonro((x, _) => [slope(x[0] + aside)], [start], Step, trials.Seed));
        static double[] Path(IObservable<Iterate> run) => run.Take(Steps).Select(at => at.X[0]).ToArray().Wait();

        (string Name, double Best, double[] Spsa, double[] Descent)[] cases =
        [
            ("x² + x + 2", -0.5, Spsa(x => (x * x) + x + 2, 0.1), Descent(x => (2 * x) + 1)),
            ("x·sin x", Root, Spsa(x => x * Math.Sin(x), 0.001), Descent(x => Math.Sin(x) + (x * Math.Cos(x)))),
            ("|x|", 0, Spsa(Math.Abs, 0.1), Descent(x => Math.Sign(x))),
        ];

        var (bowl, wave, kink) = (cases[0], cases[1], cases[2]);
        var root = Brent.FindRoot(x => Math.Sin(x) + (x * Math.Cos(x)), 4, 6, accuracy: 1e-13);

        // Subgradient descent ends up hopping across 0, at a distance that the start makes uniform between 0 and the step.
        var shortfalls = trials.Repeat(400, seed => Math.Abs(Descent(x => Math.Sign(x), 3 + (3 * seed.Uniform(1)))[^1]));
        var steps = Enumerable.Range(1, Steps).Select(n => (double)n).ToArray();
        return new(
        [
            new Claim("SPSA on x² + x + 2", "−0.5").Near(-0.5, 1e-12, bowl.Spsa[^1]),
            new Claim("Gradient descent on x² + x + 2", "−0.5").Near(-0.5, 1e-12, bowl.Descent[^1]),
            new Claim("SPSA on x·sin x", "4.91317").Near(Root, 1e-6, wave.Spsa[^1]),
            new Claim("Gradient descent on x·sin x", "4.91318").Near(Root, 1e-12, wave.Descent[^1]),
            new Claim("The value of x·sin x there", "−5, which is neither the point nor the value", true) { Arithmetic = true }.Near(-4.8145, 5e-5, root * Math.Sin(root)),
            new Claim("SPSA on |x|", "−9e-20").Near(0, 1e-15, kink.Spsa[^1]),
            new Claim("How far from 0 subgradient descent on |x| ends, from starts in 3 to 6", "it stops short, at 0.0086").Mean(Step / 2, Step / Math.Sqrt(12), shortfalls),
        ],
        [
            .. cases.Select(one => new Chart(one.Name, "An error of exactly zero lies at the foot of the axis.", new("step"), new("distance from the minimum", true),
            [
                new("SPSA", steps, Array.ConvertAll(one.Spsa, x => Math.Abs(x - one.Best))),
                new(one == kink ? "subgradient descent" : "gradient descent", steps, Array.ConvertAll(one.Descent, x => Math.Abs(x - one.Best)), Stroke.Dashed),
            ])),
        ]);
    }
}
