namespace Spsa.Rx.Laws;

/// <summary>What the theory assumes of a source of directions.</summary>
public static class PerturbationLaws
{
    private const string Assumption = "Lauand and Meyn, A3";
    private const string ZigZagAssumption = "Lauand and Meyn, A3ii";
    private const string AcrossSteps = "Spall (1992); Ramaswamy (2019), 4";

    private static readonly Arbitrary<SourceCase> Cases = Arbitraries.Counts(1, 3)
        .With(Generators.Seeds(), (d, seed) => new SourceCase(d, seed), one => (one.Dimension, one.Seed));

    // Long directions and late steps. A source that repeats is likely to do so after a power of 2 or of 10.
    private static readonly Arbitrary<FarCase> FarCases = Arbitraries.Counts(1, 300)
        .With(RoundSteps())
        .With(Generators.Seeds(), (at, seed) => new FarCase(at.Item1, at.Item2, seed), at => ((at.Dimension, at.Step), at.Seed));

    // Powers of √2, among which is the default scale.
    private static readonly Arbitrary<double> Scales =
        Arbitraries.Counts(-12, 12).Convert(k => Math.Sqrt(Math.ScaleB(1, k)), scale => (int)Math.Round(2 * Math.Log2(scale)));

    /// <summary>The laws of a source whose draws are independent.</summary>
    public static IReadOnlyList<Law> Independent(Func<Seed, Perturbation> source) =>
    [
        .. Common(source, stride: 1),
        Law.Sampled("perturbations are independent across steps", AcrossSteps, Cases, one =>
        {
            var made = source(one.Seed);
            var draws = Draws(source(one.Seed), one.Dimension, stride: 1, 3 * LawAssert.Samples);
            IEnumerable<Vec> EveryThird(int first) => draws.Where((_, n) => n % 3 == first);
            Uncorrelated(made, EveryThird(0), EveryThird(1), "one step apart");
            Uncorrelated(made, EveryThird(0), EveryThird(2), "two steps apart");
        }),
        Law.Sampled("long and late directions keep their moments", Assumption, FarCases, one =>
        {
            var made = source(one.Seed);
            var steps = Enumerable.Range(0, WorstCoordinates.Samples).Select(k => one.Step + k);
            var draws = steps.Select(n => made.Draw(n, one.Dimension)).ToList();
            Bounded(draws, made.Bound);
            WorstCoordinates.HaveTheMomentsOf(made, draws, i => $"ξ[{i}]");
        }),
        Law.Sampled("no coordinate repeats one of another step", AcrossSteps, Cases.With(RoundSteps()), one =>
        {
            var ((d, seed), far) = one;
            var made = source(seed);
            long[] lags = [0, 1, Math.Max(2, far)];

            // No two samples share a step.
            var stride = lags[^1] > 2 * WorstCoordinates.Samples ? 2 : lags[^1] + 1;
            Vec Joined(int k) => Vec.Concat([.. lags.Select(lag => made.Draw(1 + (k * stride) + lag, d))]);
            var draws = Enumerable.Range(0, WorstCoordinates.Samples).Select(Joined).ToList();
            WorstCoordinates.HaveTheMomentsOf(made, draws, i => $"ξ(n + {lags[i / d]})[{i % d}]");
        }),
    ];

    /// <summary>The laws of zig-zag exploration, given as the function from a source W and a scale ς to the source ξ.</summary>
    /// <remarks>The scales that are tried run from 1/64 to 64.</remarks>
    public static IReadOnlyList<Law> ZigZag(Func<Perturbation, double, Perturbation> zigZag)
    {
        var runs = Arbitraries.Counts(1, 2000)
            .With(Cases, (steps, one) => new StepsCase(steps, one, 1), run => (run.Steps, run.Source))
            .With(Scales, (run, scale) => run with { Scale = scale }, run => (run, run.Scale));
        IEnumerable<Vec> Sums(StepsCase run, Perturbation w)
        {
            var sum = Vec.Repeat(0, run.Source.Dimension);
            return Draws(zigZag(w, run.Scale), sum.Length, stride: 1, run.Steps).Select(xi => sum += xi);
        }

        return
        [
            .. Law.ForEvery(Scales, scale => Common(seed => zigZag(Perturbation.Uniform(seed), scale), stride: 2)),
            Law.Exact("zig-zag sums telescope", ZigZagAssumption, runs, run =>
            {
                // ξₙ = ς(Wₙ − Wₙ₋₁), so ξ₁ + … + ξₙ = ς(Wₙ − W₀).
                var w = Perturbation.Uniform(run.Source.Seed);
                var d = run.Source.Dimension;
                var expected = run.Scale * (w.Draw(run.Steps, d) - w.Draw(0, d));
                LawAssert.Same(expected, Sums(run, w).ToList()[^1], "the sum");
            }),

            // A sum that is bounded whatever N has a variance over N that tends to zero.
            Law.Exact("zig-zag has zero long-run variance", "Lauand and Meyn, 5b", runs, run =>
            {
                var largest = Sums(run, Perturbation.Bernoulli(run.Source.Seed)).Max(sum => sum.Max(Math.Abs));
                var most = 2 * run.Scale;
                LawAssert.That(largest <= most + 1e-9, $"a partial sum of signs reaches {largest:G3}, beyond 2ς = {most:G3}");
            }),
            Law.Exact("a zig-zag direction is a scaled difference", ZigZagAssumption, FarCases.With(Scales), one =>
            {
                var ((d, n, seed), scale) = one;
                foreach (var w in new[] { Perturbation.Bernoulli(seed), Perturbation.Uniform(seed), new WideSigns(seed) })
                {
                    var made = zigZag(w, scale);
                    var direction = made.Draw(n, d);
                    LawAssert.Same(scale * (w.Draw(n, d) - w.Draw(n - 1, d)), direction, "the direction");
                    LawAssert.Same([2 * w.Variance], [made.Variance / (scale * scale)], "the declared variance over ς²");
                    Bounded([direction], made.Bound);
                }
            }),
        ];
    }

    // Draws that are a stride apart are independent, which the margins need.
    private static Law[] Common(Func<Seed, Perturbation> source, int stride)
    {
        // The mean of each product of so many coordinates, which lies within ±bound^order.
        Law Moments(string name, int order, Func<Perturbation, int[], double> expected) =>
            Law.Sampled(name, Assumption, Cases, one =>
            {
                var made = source(one.Seed);
                LawAssert.That(order != 2 || made.Variance > 0, $"the declared variance is {made.Variance}, not above 0");
                var draws = Draws(source(one.Seed), one.Dimension, stride);
                var range = 2 * Math.Pow(made.Bound, order);
                foreach (var indices in Tuples(order, one.Dimension))
                {
                    var products = draws.Select(xi => Product(xi, indices));
                    var factors = string.Join('·', indices.Select(i => $"ξ[{i}]"));
                    LawAssert.Mean(expected(made, indices), products, range, $"the mean of {factors}");
                }
            });

        static double Covariance(Perturbation made, int[] indices) => indices[0] == indices[1] ? made.Variance : 0;

        return
        [
            Law.Exact("perturbations are a function of seed and step", "Spsa.Rx, replay", Cases, one =>
            {
                var made = source(one.Seed);
                var first = Draws(made, one.Dimension, 1, 20);
                var repeats = first.SequenceEqual(Draws(made, one.Dimension, 1, 20));
                var needsNoEarlierDraws = first[^1] == source(one.Seed).Draw(20, one.Dimension);
                LawAssert.That(repeats && needsNoEarlierDraws, $"drawing the same steps again gave other directions");
            }),
            Law.Exact("perturbations have bounded support", Assumption, Cases, one =>
                Bounded(Draws(source(one.Seed), one.Dimension, 1, 2000), source(one.Seed).Bound)),
            Moments("perturbations have zero mean", 1, (_, _) => 0),
            Moments("perturbations have the declared covariance", 2, Covariance),
            Moments("perturbations have vanishing third moments", 3, (_, _) => 0),
            Law.Sampled("perturbations are independent across agents", "Walrand (2021), 4", Cases, one =>
            {
                List<Vec> OfAgent(int agent) => Draws(source(one.Seed.For(agent)), one.Dimension, stride);
                Uncorrelated(source(one.Seed), OfAgent(0), OfAgent(1), "of two agents");
            }),
        ];
    }

    private static void Bounded(IEnumerable<Vec> draws, double bound)
    {
        LawAssert.That(double.IsFinite(bound), $"the declared bound is {bound}");
        foreach (var xi in draws.Where(xi => !(xi.IsFinite && xi.IsWithin(bound * (1 + 1e-12)))))
        {
            var largest = xi.Select(Math.Abs).Aggregate(Math.Max);
            LawAssert.That(false, $"a coordinate has size {largest:G4}, but the declared bound is {bound:G4}");
        }
    }

    // The powers of 2 and of 10 up to about a billion, so that every step that is drawn fits in 32 bits.
    private static Arbitrary<long> RoundSteps()
    {
        var ofTwo = Enumerable.Range(0, 31).Select(power => 1L << power);
        var ofTen = Enumerable.Range(1, 9).Select(power => (long)Math.Pow(10, power));
        long[] steps = [.. ofTwo.Concat(ofTen).Order()];
        return Arbitraries.Counts(0, steps.Length - 1).Convert(k => steps[k], step => Array.IndexOf(steps, step));
    }

    // Independent ξ and η have E[ξη] = 0 and E[ξ²η²] = σ⁴. The second finds a dependence that the signs hide.
    private static void Uncorrelated(Perturbation source, IEnumerable<Vec> left, IEnumerable<Vec> right, string which)
    {
        var pairs = Enumerable.Zip(left, right).ToList();
        var largestProduct = source.Bound * source.Bound;
        var meanSquare = source.Variance * source.Variance;
        for (var i = 0; i < pairs[0].First.Length; i++)
        {
            var products = pairs.Select(pair => pair.First[i] * pair.Second[i]);
            var squares = products.Select(product => Math.Pow(product, 2));
            LawAssert.Mean(0, products, 2 * largestProduct, $"the mean product of ξ[{i}] {which}");
            LawAssert.Mean(meanSquare, squares, largestProduct * largestProduct, $"the mean product of ξ[{i}]² {which}");
        }
    }

    private static double Product(Vec xi, int[] indices)
    {
        var product = 1.0;
        foreach (var i in indices)
        {
            product *= xi[i];
        }

        return product;
    }

    // Every list of so many coordinates i ≤ j ≤ ….
    private static IEnumerable<int[]> Tuples(int order, int dimension) => order == 0
        ? [[]]
        : from head in Tuples(order - 1, dimension)
          from i in Enumerable.Range(0, dimension).Skip(head.LastOrDefault())
          select (int[])[.. head, i];

    private static List<Vec> Draws(Perturbation source, int dimension, int stride, int count = LawAssert.Samples) =>
        [.. Enumerable.Range(0, count).Select(k => source.Draw(1 + (k * stride), dimension))];

    private sealed record SourceCase(int Dimension, Seed Seed)
    {
        public override string ToString() => $"dimension {Dimension}, seed {Seed.Value}";
    }

    private sealed record StepsCase(int Steps, SourceCase Source, double Scale)
    {
        public override string ToString() => FormattableString.Invariant($"{Steps} steps, {Source}, scale {Scale:G3}");
    }

    private sealed record FarCase(int Dimension, long Step, Seed Seed)
    {
        public override string ToString() => $"dimension {Dimension}, from step {Step}, seed {Seed.Value}";
    }

    // A source whose variance and bound are above 1.
    private sealed class WideSigns(Seed seed) : Perturbation
    {
        public override double Variance => Bound * Bound;

        public override double Bound => 3;

        protected override void Fill(long n, Span<double> direction) =>
            (Bound * Bernoulli(seed).Draw(n, direction.Length)).AsSpan().CopyTo(direction);
    }
}
