namespace Spsa.Rx.Laws;

/// <summary>What the theory assumes of a source of directions.</summary>
public static class PerturbationLaws
{
    private const string Assumption = "Lauand and Meyn, A3";

    private static readonly Arbitrary<SourceCase> Cases = Arbitraries.Counts(1, 3)
        .With(Generators.Seeds(), (d, seed) => new SourceCase(d, seed), one => (one.Dimension, one.Seed));

    /// <summary>The laws of a source whose draws are independent.</summary>
    public static IReadOnlyList<Law> Independent(Func<Seed, Perturbation> source) =>
    [
        .. Common(source, stride: 1),
        Law.Sampled("perturbations are independent across steps", "Spall (1992); Ramaswamy (2019), 4", Cases, one =>
        {
            var made = source(one.Seed);
            var draws = Draws(source(one.Seed), one.Dimension, stride: 1, 3 * LawAssert.Samples);
            IEnumerable<Vec> EveryThird(int first) => draws.Where((_, n) => n % 3 == first);
            Uncorrelated(made, EveryThird(0), EveryThird(1), "one step apart");
            Uncorrelated(made, EveryThird(0), EveryThird(2), "two steps apart");
        }),
    ];

    /// <summary>The laws of zig-zag exploration, given as the function from a source W and a scale ς to the source ξ.</summary>
    public static IReadOnlyList<Law> ZigZag(Func<Perturbation, double, Perturbation> zigZag)
    {
        const double Scale = 0.7071067811865476;
        var runs = Arbitraries.Counts(1, 2000)
            .With(Cases, (steps, one) => new StepsCase(steps, one), run => (run.Steps, run.Source));
        IEnumerable<Vec> Sums(StepsCase run, Perturbation w)
        {
            var sum = Vec.Repeat(0, run.Source.Dimension);
            return Draws(zigZag(w, Scale), sum.Length, stride: 1, run.Steps).Select(xi => sum += xi);
        }

        return
        [
            .. Common(seed => zigZag(Perturbation.Uniform(seed), Scale), stride: 2),
            Law.Exact("zig-zag sums telescope", "Lauand and Meyn, A3ii", runs, run =>
            {
                // ξₙ = ς(Wₙ − Wₙ₋₁), so ξ₁ + … + ξₙ = ς(Wₙ − W₀).
                var w = Perturbation.Uniform(run.Source.Seed);
                var d = run.Source.Dimension;
                var expected = Scale * (w.Draw(run.Steps, d) - w.Draw(0, d));
                LawAssert.Same(expected, Sums(run, w).ToList()[^1], "the sum");
            }),

            // A sum that is bounded whatever N has a variance over N that tends to zero.
            Law.Exact("zig-zag has zero long-run variance", "Lauand and Meyn, 5b", runs, run =>
            {
                var largest = Sums(run, Perturbation.Bernoulli(run.Source.Seed)).Max(sum => sum.Max(Math.Abs));
                LawAssert.That(
                    largest <= (2 * Scale) + 1e-9, $"a partial sum of signs reaches {largest:G3}, beyond 2ς = {2 * Scale:G3}");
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
            {
                var bound = source(one.Seed).Bound;
                var draws = Draws(source(one.Seed), one.Dimension, 1, 2000);
                var largest = draws.Max(xi => xi.Select(Math.Abs).Aggregate(Math.Max));
                LawAssert.That(
                    double.IsFinite(bound) && largest <= bound * (1 + 1e-12),
                    $"a coordinate has size {largest:G4}, but the declared bound is {bound:G4}");
            }),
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

    private sealed record StepsCase(int Steps, SourceCase Source)
    {
        public override string ToString() => $"{Steps} steps, {Source}";
    }
}
