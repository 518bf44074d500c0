namespace Spsa.Rx.Laws;

/// <summary>The stages from an iterate to a gradient, built from the parts that a law hands them.</summary>
public delegate IObservable<Gradient> Estimator(IObservable<Iterate> iterates, Perturbation source, double radius, Oracle oracle);

/// <summary>
/// What the theory assumes of a gradient estimate. Each law but that of duels is exact: it goes through all 2ᵈ sign vectors.
/// </summary>
public static class EstimatorLaws
{
    private const string OnBias = "Ramaswamy (2019), 8; Lauand and Meyn, A.1";

    // The radius of the probes.
    private const double C = 0.5;

    // What going first adds to a game's mean result.
    private const double FirstMoveAdvantage = 0.25;

    /// <summary>The laws of any estimator that is meant to be unbiased to second order.</summary>
    /// <param name="estimator">The estimator.</param>
    /// <param name="evaluations">What one estimate costs, by the dimension.</param>
    public static IReadOnlyList<Law> Of(Estimator estimator, Func<int, int> evaluations) =>
    [
        Law.Exact("estimates are unbiased on quadratics", "Ramaswamy (2019), 8", Generators.Quadratics(), f =>
            LawAssert.Same(f.Gradient, Mean(Estimates(estimator, f.Value, f.At, C)), "the mean estimate")),
        Law.Exact("the bias of an estimate is of order c²", OnBias, Generators.Quadratics(), f =>
        {
            // A quadratic leaves no bias, so Σx³ is added. Its gradient is 3x², and bias(c/2) = bias(c)/4.
            double WithCubes(Vec x) => f.Value(x) + x.Sum(v => v * v * v);
            var slopeOfCubes = f.At.Map(v => 3 * v * v);
            Vec Bias(double c) => Mean(Estimates(estimator, WithCubes, f.At, c)) - f.Gradient - slopeOfCubes;
            LawAssert.Same(Bias(C) / 4, Bias(C / 2), $"with Σx³ added, the bias at half the radius");
        }),
        Law.Exact("an estimate costs the declared evaluations", "Spall (1992)", Generators.Quadratics(), f =>
        {
            var calls = 0;
            double Counted(Vec x)
            {
                calls++;
                return f.Value(x);
            }

            var count = Estimates(estimator, Counted, f.At, C).Count;
            var declared = evaluations(f.At.Length);
            LawAssert.That(
                calls == count * declared, $"an estimate took {(double)calls / count} evaluations, but {declared} are declared");
        }),
    ];

    /// <summary>The variance of an estimator that probes one direction with this stencil.</summary>
    /// <remarks>
    /// In coordinate i it is Σⱼ≠ᵢ(∂ⱼf)², plus the mean square over c² of whatever even part the stencil leaves.
    /// </remarks>
    public static Law Variance(Estimator estimator, Stencil stencil) =>
        Law.Exact("an estimate has the exact variance", "Ramaswamy (2019), 10, corrected", Generators.Quadratics(), f =>
        {
            var g = f.Gradient;
            var even = MeanSquareOfEvenPart(f, stencil);
            var expected = g.Map(own => g.Dot(g) - (own * own) + even);
            var errors = Estimates(estimator, f.Value, f.At, C).ConvertAll(estimate => estimate - g);
            var squares = errors.ConvertAll(error => error.Map(e => e * e));
            LawAssert.Same(expected, Mean(squares), "the mean square error");
        });

    /// <summary>The laws of a stage that measures by duels. The games give only 1 or −1, and favour whoever goes first.</summary>
    /// <param name="measure">The stage, given probes, a duel and a seed.</param>
    public static IReadOnlyList<Law> Duels(
        Func<IObservable<Probe>, Func<Vec, Vec, Seed, double>, Seed, IObservable<Measurement>> measure) =>
    [
        Law.Sampled("estimates from duels are unbiased on quadratics", "Spall (1992)", Generators.Quadratics(), f =>
        {
            // No pair differs by more than this, so the chance of a win is linear in the difference.
            var scale = 1 + (4 * C * f.Gradient.Sum(Math.Abs));
            double Game(Vec first, Vec second, Seed seed)
            {
                var meanResult = ((f.Value(first) - f.Value(second)) / scale) + FirstMoveAdvantage;
                var draw = (2 * seed.Uniform(0)) - 1;
                return draw < meanResult ? 1 : -1;
            }

            var probes = LawAssert.Visiting(Enumerable.Repeat(f.At, LawAssert.Samples))
                .Select(at => new Direction(at, new EverySign().Draw(at.Step, at.X.Length), 1))
                .ProbeBothSides(C);
            Seed seedOfCase = BitConverter.DoubleToInt64Bits(f.Level + f.B.Sum());
            var estimates = measure(probes, Game, seedOfCase).Estimate().Items();
            for (var i = 0; i < f.At.Length; i++)
            {
                var slopes = estimates.Select(g => g.Value[i]);
                LawAssert.Mean(f.Gradient[i] / scale, slopes, 1 / C, $"the mean estimate of coordinate {i}");
            }
        }),
    ];

    // The mean over all sign vectors ξ of (e/c)², where e = (f(x + cξ) + f(x − cξ))/2, less f(x) if the stencil subtracts it.
    private static double MeanSquareOfEvenPart(Quadratic f, Stencil stencil)
    {
        if (stencil is not (Stencil.OneSide or Stencil.Once))
        {
            return 0;
        }

        var d = f.At.Length;
        var baseline = stencil == Stencil.OneSide ? f.Value(f.At) : 0;
        double EvenPart(Vec move) => ((f.Value(f.At + move) + f.Value(f.At - move)) / 2) - baseline;
        var signs = new EverySign();
        var moves = Enumerable.Range(1, 1 << d).Select(n => C * signs.Draw(n, d));
        return moves.Average(move => Math.Pow(EvenPart(move) / C, 2));
    }

    // One estimate for each sign vector.
    private static List<Vec> Estimates(Estimator estimator, Func<Vec, double> f, Vec at, double c)
    {
        var iterates = LawAssert.Visiting(Enumerable.Repeat(at, 1 << at.Length));
        return estimator(iterates, new EverySign(), c, Oracle.From(f)).Select(g => g.Value).Items();
    }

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
