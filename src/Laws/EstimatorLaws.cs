using System.Numerics;

namespace Spsa.Rx.Laws;

/// <summary>The stages from an iterate to a gradient, built from the parts that a law hands them.</summary>
public delegate IObservable<Gradient> Estimator(IObservable<Iterate> iterates, Perturbation source, double radius, Oracle oracle);

/// <summary>
/// What the theory assumes of a gradient estimate. Each law but that of duels is exact: it goes through all 2ᵈ sign vectors,
/// or in many dimensions through fewer that have the same first three moments. The radius and the first step are generated.
/// </summary>
public static class EstimatorLaws
{
    private const string OnBias = "Ramaswamy (2019), 8; Lauand and Meyn, A.1";

    // What going first adds to a game's mean result.
    private const double FirstMoveAdvantage = 0.25;

    // The radius is a multiple of 1/16, so that arithmetic on it is exact.
    private static readonly Arbitrary<Setting> Settings = Arbitraries.Counts(1, 64).With(
        Arb.From(Gen.OneOf(Gen.Constant(0), Gen.Choose(0, 10_000)), Arbitraries.Counts(0, 10_000).Shrinker),
        (sixteenths, step) => new Setting(sixteenths / 16.0, step),
        setting => ((int)(16 * setting.Radius), setting.FirstStep));

    private static readonly Arbitrary<(Quadratic, Setting)> Cases = Generators.Quadratics().With(Settings);

    private static readonly Arbitrary<(int Dimension, Setting)> LargeCases = Arbitraries.Counts(7, 160).With(Settings);

    /// <summary>The laws of any estimator that is meant to be unbiased to second order.</summary>
    /// <param name="estimator">The estimator.</param>
    /// <param name="evaluations">What one estimate costs, by the dimension.</param>
    public static IReadOnlyList<Law> Of(Estimator estimator, Func<int, int> evaluations) =>
    [
        Law.Exact("estimates are unbiased on quadratics", "Ramaswamy (2019), 8", Cases, one =>
        {
            var (f, setting) = one;
            LawAssert.Same(f.Gradient, Mean(Estimates(estimator, f.Value, f.At, setting)), "the mean estimate");
        }),
        Law.Exact("the bias of an estimate is of order c²", OnBias, Cases, one =>
        {
            var (f, setting) = one;
            // A quadratic leaves no bias, so Σx³ is added. Its gradient is 3x², and bias(c/2) = bias(c)/4.
            double WithCubes(Vec x) => f.Value(x) + x.Sum(v => v * v * v);
            var slopeOfCubes = f.At.Map(v => 3 * v * v);
            Vec Bias(Setting at) => Mean(Estimates(estimator, WithCubes, f.At, at)) - f.Gradient - slopeOfCubes;
            var halved = setting with { Radius = setting.Radius / 2 };
            LawAssert.Same(Bias(setting) / 4, Bias(halved), $"with Σx³ added, the bias at half the radius");
        }),
        Law.Exact("an estimate costs the declared evaluations", "Spall (1992)", Cases, one =>
        {
            var (f, setting) = one;
            var calls = 0;
            double Counted(Vec x)
            {
                calls++;
                return f.Value(x);
            }

            var count = Estimates(estimator, Counted, f.At, setting).Count;
            var declared = evaluations(f.At.Length);
            LawAssert.That(
                calls == count * declared, $"an estimate took {(double)calls / count} evaluations, but {declared} are declared");
        }),
        Law.Exact("estimates follow the iterate", "Spall (1992)", Cases, one =>
        {
            var (f, setting) = one;
            Vec[] points = [f.At, f.At + f.B.Map(b => 1 + Math.Abs(b))];
            var visits = points.SelectMany(x => Enumerable.Repeat(x, 1 << x.Length));
            var estimates = estimator(setting.Visiting(visits), new EverySign(), setting.Radius, Oracle.From(f.Value)).Items();
            foreach (var x in points)
            {
                var there = estimates.Where(g => g.At.X == x).Select(g => g.Value);
                LawAssert.Same((f with { At = x }).Gradient, Mean([.. there]), $"the mean estimate at {x}");
            }
        }),
        Law.Exact("the mean estimate is right in many dimensions", "Ramaswamy (2019), 8", LargeCases, one =>
        {
            // f(x) = b·x + (a·x)², whose gradient is b + 2(a·x)a.
            var (d, setting) = one;
            Vec Pattern(int period) => Vec.Generate(d, i => (i % period) - (period / 2));
            var (a, b, x) = (Pattern(3), Pattern(7), Pattern(5));
            var oracle = Oracle.From(point => b.Dot(point) + Math.Pow(a.Dot(point), 2));
            var visits = setting.Visiting(Enumerable.Repeat(x, WalshSigns.CycleLength(d)));
            var estimates = estimator(visits, new WalshSigns(), setting.Radius, oracle).Select(g => g.Value).Items();
            LawAssert.Same(b + (2 * a.Dot(x) * a), Mean(estimates), "the mean estimate");
        }).WithCost(5),
    ];

    /// <summary>The variance of an estimator that probes one direction with this stencil.</summary>
    /// <remarks>
    /// In coordinate i it is Σⱼ≠ᵢ(∂ⱼf)², plus the mean square over c² of whatever even part the stencil leaves.
    /// </remarks>
    public static Law Variance(Estimator estimator, Stencil stencil) =>
        Law.Exact("an estimate has the exact variance", "Ramaswamy (2019), 10, corrected", Cases, one =>
        {
            var (f, setting) = one;
            var g = f.Gradient;
            var even = MeanSquareOfEvenPart(f, stencil, setting.Radius);
            var expected = g.Map(own => g.Dot(g) - (own * own) + even);
            var errors = Estimates(estimator, f.Value, f.At, setting).ConvertAll(estimate => estimate - g);
            var squares = errors.ConvertAll(error => error.Map(e => e * e));
            LawAssert.Same(expected, Mean(squares), "the mean square error");
        });

    /// <summary>The laws of a stage that measures by duels. The games give only 1 or −1, and favour whoever goes first.</summary>
    /// <param name="measure">The stage, given probes, a duel and a seed.</param>
    public static IReadOnlyList<Law> Duels(
        Func<IObservable<Probe>, Func<Vec, Vec, Seed, double>, Seed, IObservable<Measurement>> measure) =>
    [
        Law.Sampled("estimates from duels are unbiased on quadratics", "Spall (1992)", Cases, one =>
        {
            var (f, setting) = one;
            // No pair differs by more than this, so the chance of a win is linear in the difference.
            var scale = 1 + (4 * setting.Radius * f.Gradient.Sum(Math.Abs));
            double Game(Vec first, Vec second, Seed seed)
            {
                var meanResult = ((f.Value(first) - f.Value(second)) / scale) + FirstMoveAdvantage;
                var draw = (2 * seed.Uniform(0)) - 1;
                return draw < meanResult ? 1 : -1;
            }

            var cycle = 1 << f.At.Length;
            var wholeCycles = LawAssert.Samples / cycle * cycle;
            var probes = setting.Visiting(Enumerable.Repeat(f.At, wholeCycles))
                .Select(at => new Direction(at, new EverySign().Draw(at.Step, at.X.Length), 1))
                .ProbeBothSides(setting.Radius);
            Seed seedOfCase = BitConverter.DoubleToInt64Bits(f.Level + f.B.Sum());
            var estimates = measure(probes, Game, seedOfCase).Estimate().Items();
            for (var i = 0; i < f.At.Length; i++)
            {
                var slopes = estimates.Select(g => g.Value[i]);
                LawAssert.Mean(f.Gradient[i] / scale, slopes, 1 / setting.Radius, $"the mean estimate of coordinate {i}");
            }
        }),
    ];

    // The mean over all sign vectors ξ of (e/c)², where e = (f(x + cξ) + f(x − cξ))/2, less f(x) if the stencil subtracts it.
    private static double MeanSquareOfEvenPart(Quadratic f, Stencil stencil, double c)
    {
        if (stencil is not (Stencil.OneSide or Stencil.Once))
        {
            return 0;
        }

        var d = f.At.Length;
        var baseline = stencil == Stencil.OneSide ? f.Value(f.At) : 0;
        double EvenPart(Vec move) => ((f.Value(f.At + move) + f.Value(f.At - move)) / 2) - baseline;
        var signs = new EverySign();
        var moves = Enumerable.Range(1, 1 << d).Select(n => c * signs.Draw(n, d));
        return moves.Average(move => Math.Pow(EvenPart(move) / c, 2));
    }

    // One estimate for each sign vector.
    private static List<Vec> Estimates(Estimator estimator, Func<Vec, double> f, Vec at, Setting setting)
    {
        var iterates = setting.Visiting(Enumerable.Repeat(at, 1 << at.Length));
        return estimator(iterates, new EverySign(), setting.Radius, Oracle.From(f)).Select(g => g.Value).Items();
    }

    private static Vec Mean(List<Vec> sample)
    {
        LawAssert.That(sample.Count > 0, $"it gave no estimate at an iterate");
        return sample.Aggregate((a, b) => a + b) / sample.Count;
    }

    private sealed record Setting(double Radius, int FirstStep)
    {
        public IObservable<Iterate> Visiting(IEnumerable<Vec> points) =>
            LawAssert.Visiting(points).Select(at => at with { Step = FirstStep + at.Step });
    }

    // Walsh functions whose numbers have an odd count of bits. Over a cycle, a product of one, two or three has mean zero.
    private sealed class WalshSigns : Perturbation
    {
        public override double Variance => 1;

        public override double Bound => 1;

        public static int CycleLength(int dimension) => 2 * (int)BitOperations.RoundUpToPowerOf2((uint)dimension);

        protected override void Fill(long n, Span<double> direction)
        {
            static int Parity(long bits) => BitOperations.PopCount((ulong)bits) & 1;
            for (var i = 0; i < direction.Length; i++)
            {
                var function = (2 * i) + 1 - Parity(i);
                direction[i] = 1 - (2 * Parity(n & function));
            }
        }
    }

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
