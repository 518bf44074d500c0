using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>How an automatic gain must answer progress, a standstill and instability.</summary>
internal static class GainProgressLaws
{
    private const string Kesten = "Kesten (1958)";
    private const string Definition = "its definition";
    private const int Memory = 32;

    public static IReadOnlyList<Law> Of(Func<IObservable<Gradient>, IObservable<Iterate>> descend) =>
    [
        Law.Exact("with a curvature, the first step is a quarter of Newton's", Definition, Scaled(), one =>
        {
            var (start, curvature) = (Math.Pow(3, one.Item1), Math.Pow(5, one.Item2));
            var oracle = Oracle.From(x => curvature * x[0] * x[0] / 2);
            var first = Loop.From([start], iterates => descend(iterates.MeasureAlongAxes(oracle).Estimate())).Take(1).Wait();
            LawAssert.Same([1 - (0.25 * Decline(1))], first.X / start, "the first iterate, over the start,");
        }),
        Law.Exact("on a steady slope, the steps double in each window", Kesten, Slopes(), one =>
        {
            var (d, power) = one;
            var slope = Vec.Generate(d, i => Math.ScaleB(1 + (i % 3), power));
            var points = Path(descend, Vec.Repeat(power % 2 == 0 ? 2 : 0, d), _ => slope, steps: 600);
            var lengths = Enumerable.Range(1, 599).Select(n => (points[n] - points[n - 1]).Norm() / Math.Sqrt(d)).ToList();

            // The nth step is Δ(1 + k/M)^−p. From the second window on, Δ doubles at its end, and k keeps half its excess.
            var (trust, count, inWindow, windows) = (power % 2 == 0 ? 0.1 : 0.05, 0.0, 0, 0);
            for (var n = 1; n < points.Count; n++)
            {
                count++;
                inWindow++;
                if (inWindow >= Math.Max(Memory, 4 * d) + (count / 4))
                {
                    (trust, count) = windows++ == 0 ? (trust, count) : (2 * trust, Math.Max(0, count - inWindow) / 2);
                    inWindow = 0;
                }

                LawAssert.Same([1], [lengths[n - 1] / (trust * Decline(count))], $"step {n}, over its due length,");
            }
        }).WithCost(4),
        Law.Exact("a run that has converged stays", Kesten, Scaled(), one =>
        {
            var (start, curvature) = (Math.Pow(3, one.Item1), Math.Pow(5, one.Item2));
            var points = Path(descend, [start, start], x => [curvature * x[0], 2 * curvature * x[1]], steps: 2000);
            var furthest = points.Skip(1500).Max(x => x.Norm()) / start;
            LawAssert.That(furthest < 1e-9, $"after 1500 steps it still strays by {furthest:G3} of the start");
        }).WithCost(10),
        Law.Exact("steps keep their length where the slope fades", Kesten, Arbitraries.Counts(4, 8), power =>
        {
            var end = Path(descend, [1], x => x.Map(value => Math.Pow(value, (2 * power) - 1)), steps: 3000)[^1];
            LawAssert.That(end.IsWithin(0.1), $"on x^{2 * power} it has only come to {end}");
        }).WithCost(20),
        Law.Exact("progress along a valley earns longer steps", Kesten, Arbitraries.Counts(300, 600), steepness =>
        {
            // At a quarter of Newton's step in each variable, 6000 steps would leave over a hundredth. The third does nothing.
            var valley = Oracle.From(x => (steepness * Math.Pow(x[0] - x[1], 2)) + Math.Pow(x[0] + x[1], 2));
            var end = Loop.From([1, 1, 0], iterates => descend(iterates.MeasureAlongAxes(valley).Estimate())).Take(6000).Wait().X;
            LawAssert.That(end.IsWithin(1e-3), $"after 6000 steps it is at {end}, not near 0");
        }).WithCost(20),
        Law.Exact("steps that a delay makes unstable are cut", Kesten, Arbitraries.Counts(10, 40), delay =>
        {
            // A share s of Newton's step on news that is τ updates old is stable only if sτ < π/2.
            var bowl = Oracle.From(x => x.Dot(x));
            var run = Loop.From([1], iterates => descend(Late(iterates.MeasureAlongAxes(bowl).Estimate(), delay)));
            var points = run.Take(4000).Select(at => Math.Abs(at.X[0])).ToList().Wait();
            LawAssert.That(points[^1] < 1e-3, $"it swung out to {points.Max():G3}, and ended at {points[^1]:G3}");
        }).WithCost(20),
        Law.Exact("scaled steps follow each variable's units", Definition, Arbitraries.Counts(1, 20), power =>
        {
            Vec End(double unit)
            {
                var valley = Oracle.From(x => (99 * Math.Pow(x[0] - (x[1] / unit), 2)) + Math.Pow(x[0] + (3 * x[1] / unit), 2));
                var run = Loop.From([1, 3 * unit], iterates => descend(iterates.MeasureAlongAxes(valley).Estimate()));
                return run.Take(300).Wait().X is var x ? [x[0], x[1] / unit] : [];
            }

            LawAssert.Same(End(1), End(Math.ScaleB(1, power)), "in other units, the 300th iterate");
        }).WithCost(10),
        Law.Exact("a sudden slope moves a scaled run by little", Definition, Arbitraries.Counts(3, 9), power =>
        {
            // The mean square takes in one Mth of the new square, so the step is 2√M times that of the steepest window before.
            var still = Observable.Range(0, 201).Select(step => new Iterate([1], step));
            var gradients = still.MeasureAlongAxes(Oracle.From(x => x.Dot(x))).Estimate().Select(g => g with
            {
                Value = (g.At.Step switch { < 100 => 1, < 200 => 0.9, _ => Math.Pow(10, power) }) * g.Value,
            });
            var step = 1 - descend(gradients).Wait().X[0];
            var due = 0.25 * Decline(201) * 2 * Math.Sqrt(Memory);
            LawAssert.That(Math.Abs((step / due) - 1) < 0.01, $"it moves by {step:G3}, but should move by {due:G3}");
        }).WithCost(10),
        Law.Exact("a variable on a bound hides no progress of the others", Kesten, Arbitraries.Counts(10, 30), steepness =>
        {
            var box = new Box([1, double.NegativeInfinity], [2, 2]);
            var run = Loop.From([1, 1], iterates =>
                descend(iterates.Select(at => new Gradient(at, [steepness, 1]))).Project(box.Nearest));
            var end = run.Take(1000).Wait().X[1];
            LawAssert.That(end < -1000, $"on a steady slope, 1000 steps took it only to {end:G3}");
        }).WithCost(10),
    ];

    /// <summary>
    /// With one curvature h for all variables, the gain is the lesser of 1/4h and Δ/√v, and a past h fades slowly.
    /// </summary>
    public static Law OneCurvature(Func<double, double, int, Gain> automatic) =>
        Law.Exact("the gain follows the largest recent curvature", Definition, Arbitraries.Counts(16, 64), memory =>
        {
            // From the hundredth update on, the objective is a thousand times flatter.
            IList<double> Gains(double firstStep)
            {
                var still = Observable.Range(0, 300).Select(step => new Iterate([3], step));
                var gradients = still.Perturb(Perturbation.Orthogonal(1)).MeasureAdaptively(new Flattening(), 0.5).Estimate();
                var steps = gradients.Descend(automatic(firstStep, 0, memory));
                return gradients.Zip(steps, (g, next) => (g.At.X[0] - next.X[0]) / g.Value[0]).ToList().Wait();
            }

            var (newton, trusted) = (Gains(firstStep: 1e6), Gains(firstStep: 0.01));
            LawAssert.Same([0.25 / 2, 0.03 / 6], [newton[0], trusted[0]], "[Newton's first gain, the trusted one]");
            LawAssert.Same([1 - (1.0 / (8 * memory))], [newton[298] / newton[299]], "the ratio of two late gains");
        }).WithCost(10);

    private static double Decline(double count) => Math.Pow(1 + (count / Memory), -0.75);

    private static FsCheck.Arbitrary<(int, int)> Scaled() => Arbitraries.Counts(-9, 9).With(Arbitraries.Counts(-9, 9));

    private static FsCheck.Arbitrary<(int, int)> Slopes() => Arbitraries.Counts(1, 20).With(Arbitraries.Counts(-30, 30));

    private static IObservable<Gradient> Late(IObservable<Gradient> gradients, int delay) => gradients
        .Scan(Array.Empty<Gradient>(), (recent, g) => [.. recent.TakeLast(delay), g])
        .Select(recent => recent[^1] with { Value = recent[0].Value });

    private static IList<Vec> Path(
        Func<IObservable<Gradient>, IObservable<Iterate>> descend, Vec start, Func<Vec, Vec> gradient, int steps) => Loop
        .From(start, iterates => descend(iterates.Select(at => new Gradient(at, gradient(at.X)))))
        .Select(at => at.X)
        .StartWith(start)
        .Take(steps)
        .ToList()
        .Wait();

    private sealed class Flattening : Oracle
    {
        public override double Measure(in Trial trial) => trial.X.Dot(trial.X) * (trial.Step < 100 ? 1 : 1e-3);
    }
}
