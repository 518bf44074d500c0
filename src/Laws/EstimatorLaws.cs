namespace Spsa.Rx.Laws;

/// <summary>The stages from an iterate to a gradient, built from the parts that a law hands them.</summary>
public delegate IObservable<Gradient> Estimator(IObservable<Iterate> iterates, Perturbation source, double radius, Oracle oracle);

/// <summary>What the theory assumes of a gradient estimate. Each law but that of duels is exact: it goes through all 2ᵈ sign vectors.</summary>
public static class EstimatorLaws
{
    private const double C = 0.5;

    /// <summary>The laws of any estimator that is meant to be unbiased to second order.</summary>
    /// <param name="estimator">The estimator.</param>
    /// <param name="evaluations">What one estimate costs, by the dimension.</param>
    public static IReadOnlyList<Law> Of(Estimator estimator, Func<int, int> evaluations) =>
    [
        Law.Exact("estimates are unbiased on quadratics", "Ramaswamy (2019), 8", Generators.Quadratics(), f =>
            LawAssert.Same(f.Gradient, Mean(Estimates(estimator, f.Value, f.At, C)), "the mean estimate")),
        Law.Exact("the bias of an estimate is of order c²", "Ramaswamy (2019), 8; Lauand and Meyn, A.1", Generators.Quadratics(), f =>
        {
            Vec Bias(double c) => Mean(Estimates(estimator, x => f.Value(x) + x.Sum(v => v * v * v), f.At, c)) - f.Gradient - f.At.Map(v => 3 * v * v);
            LawAssert.Same(Bias(C) / 4, Bias(C / 2), $"with Σx³ added, the bias at half the radius");
        }),
        Law.Exact("an estimate costs the declared evaluations", "Spall (1992)", Generators.Quadratics(), f =>
        {
            var calls = 0;
            var count = Estimates(estimator, x => f.Value(x) + (0 * calls++), f.At, C).Count;
            LawAssert.That(calls == count * evaluations(f.At.Length), $"an estimate took {(double)calls / count} evaluations, but {evaluations(f.At.Length)} are declared");
        }),
    ];

    /// <summary>The variance of an estimator that probes one direction with this stencil.</summary>
    /// <remarks>In coordinate i it is Σⱼ≠ᵢ(∂ⱼf)², plus the mean square over c² of whatever even part the stencil leaves.</remarks>
    public static Law Variance(Estimator estimator, Stencil stencil) =>
        Law.Exact("an estimate has the exact variance", "Ramaswamy (2019), 10, corrected", Generators.Quadratics(), f =>
        {
            var (g, signs) = (f.Gradient, new EverySign());
            var level = stencil == Stencil.OneSide ? f.Value(f.At) : 0;
            var even = stencil is not (Stencil.OneSide or Stencil.Once) ? 0 : Enumerable.Range(1, 1 << g.Length).Select(n => C * signs.Draw(n, g.Length))
                .Average(move => Math.Pow((((f.Value(f.At + move) + f.Value(f.At - move)) / 2) - level) / C, 2));
            var squares = Estimates(estimator, f.Value, f.At, C).ConvertAll(estimate => (estimate - g).Map(error => error * error));
            LawAssert.Same(g.Map(own => g.Dot(g) - (own * own) + even), Mean(squares), "the mean square error");
        });

    /// <summary>The laws of a stage that measures by duels. The games give only 1 or −1, and favour whoever goes first.</summary>
    /// <param name="measure">The stage, given probes, a duel and a seed.</param>
    public static IReadOnlyList<Law> Duels(Func<IObservable<Probe>, Func<Vec, Vec, Seed, double>, Seed, IObservable<Measurement>> measure) =>
    [
        Law.Sampled("estimates from duels are unbiased on quadratics", "Spall (1992)", Generators.Quadratics(), f =>
        {
            // No pair differs by more than this, so the chance of a win is linear in the difference.
            var scale = 1 + (4 * C * f.Gradient.Sum(Math.Abs));
            double Game(Vec first, Vec second, Seed seed) => (2 * seed.Uniform(0)) - 1 < ((f.Value(first) - f.Value(second)) / scale) + 0.25 ? 1 : -1;
            var probes = LawAssert.Visiting(Enumerable.Repeat(f.At, LawAssert.Samples)).Select(at => new Direction(at, new EverySign().Draw(at.Step, at.X.Length), 1)).ProbeBothSides(C);
            var estimates = measure(probes, Game, BitConverter.DoubleToInt64Bits(f.Level + f.B.Sum())).Estimate().Items();
            for (var i = 0; i < f.At.Length; i++)
            {
                LawAssert.Mean(f.Gradient[i] / scale, estimates.Select(g => g.Value[i]), 1 / C, $"the mean estimate of coordinate {i}");
            }
        }),
    ];

    private static List<Vec> Estimates(Estimator estimator, Func<Vec, double> f, Vec at, double c) =>
        estimator(LawAssert.Visiting(Enumerable.Repeat(at, 1 << at.Length)), new EverySign(), c, Oracle.From(f)).Select(g => g.Value).Items();

    private static Vec Mean(List<Vec> sample) => sample.Aggregate((a, b) => a + b) / sample.Count;

    // Any 2ᵈ draws in a row are all the sign vectors.
    private sealed class EverySign : Perturbation
    {
        public override double Variance => 1;

        public override double Bound => 1;

        protected override void Fill(long n, Span<double> direction)
        {
            for (var i = 0; i < direction.Length; i++)
            {
                direction[i] = 1 - (2 * ((n >> i) & 1));
            }
        }
    }
}
