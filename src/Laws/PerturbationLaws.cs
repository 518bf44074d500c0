namespace Spsa.Rx.Laws;

/// <summary>What the theory assumes of a source of directions.</summary>
public static class PerturbationLaws
{
    private const string Assumption = "Lauand and Meyn, A3";

    private static readonly Arbitrary<SourceCase> Cases = Generators.Counts(1, 3).With(Generators.Seeds(), (d, seed) => new SourceCase(d, seed), one => (one.Dimension, one.Seed));

    /// <summary>The laws of a source whose draws are independent.</summary>
    public static IReadOnlyList<Law> Independent(Func<Seed, Perturbation> source) =>
    [
        .. Common(source, stride: 1),
        Law.Sampled("perturbations are independent across steps", "Spall (1992); Ramaswamy (2019), 4", Cases, one =>
        {
            var (made, draws) = (source(one.Seed), Draws(source(one.Seed), one.Dimension, stride: 1, 3 * LawAssert.Samples));
            Uncorrelated(made, draws.Where((_, n) => n % 3 == 0), draws.Where((_, n) => n % 3 == 1), "one step apart");
            Uncorrelated(made, draws.Where((_, n) => n % 3 == 0), draws.Where((_, n) => n % 3 == 2), "two steps apart");
        }),
    ];

    /// <summary>The laws of zig-zag exploration, given as the function from a source W and a scale ς to the source ξ.</summary>
    public static IReadOnlyList<Law> ZigZag(Func<Perturbation, double, Perturbation> zigZag)
    {
        const double Scale = 0.7071067811865476;
        var runs = Generators.Counts(1, 2000).With(Cases, (steps, one) => new StepsCase(steps, one), run => (run.Steps, run.Source));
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
                var (w, d) = (Perturbation.Uniform(run.Source.Seed), run.Source.Dimension);
                LawAssert.Same(Scale * (w.Draw(run.Steps, d) - w.Draw(0, d)), Sums(run, w).ToList()[^1], "the sum");
            }),

            // A sum that is bounded whatever N has a variance over N that tends to zero.
            Law.Exact("zig-zag has zero long-run variance", "Lauand and Meyn, 5b", runs, run =>
            {
                var largest = Sums(run, Perturbation.Bernoulli(run.Source.Seed)).Max(sum => sum.Max(Math.Abs));
                LawAssert.That(largest <= (2 * Scale) + 1e-9, $"a partial sum of signs reaches {largest:G3}, beyond 2ς = {2 * Scale:G3}");
            }),
        ];
    }

    // Draws that are a stride apart are independent, which the margins need.
    private static Law[] Common(Func<Seed, Perturbation> source, int stride)
    {
        Law Moments(string name, int order, Func<Perturbation, int[], double> expected) => Law.Sampled(name, Assumption, Cases, one =>
        {
            var (made, draws) = (source(one.Seed), Draws(source(one.Seed), one.Dimension, stride));
            foreach (var indices in Tuples(order, one.Dimension))
            {
                var products = draws.Select(xi => xi[indices[0]] * (order > 1 ? xi[indices[1]] : 1) * (order > 2 ? xi[indices[2]] : 1));
                LawAssert.Mean(expected(made, indices), products, 2 * Math.Pow(made.Bound, order), $"the mean of {string.Join('·', indices.Select(i => $"ξ[{i}]"))}");
            }
        });

        return
        [
            Law.Exact("perturbations are a function of seed and step", "Spsa.Rx, replay", Cases, one =>
            {
                var made = source(one.Seed);
                var first = Draws(made, one.Dimension, 1, 20);
                LawAssert.That(first.SequenceEqual(Draws(made, one.Dimension, 1, 20)) && first[^1] == source(one.Seed).Draw(20, one.Dimension), $"drawing the same steps again gave other directions");
            }),
            Law.Exact("perturbations have bounded support", Assumption, Cases, one =>
            {
                var (bound, largest) = (source(one.Seed).Bound, Draws(source(one.Seed), one.Dimension, 1, 2000).Max(xi => xi.Select(Math.Abs).Aggregate(Math.Max)));
                LawAssert.That(double.IsFinite(bound) && largest <= bound * (1 + 1e-12), $"a coordinate has size {largest:G4}, but the declared bound is {bound:G4}");
            }),
            Moments("perturbations have zero mean", 1, (_, _) => 0),
            Moments("perturbations have the declared covariance", 2, (made, indices) => indices[0] == indices[1] ? made.Variance : 0),
            Moments("perturbations have vanishing third moments", 3, (_, _) => 0),
            Law.Sampled("perturbations are independent across agents", "Walrand (2021), 4", Cases, one => Uncorrelated(
                source(one.Seed), Draws(source(one.Seed.For(0)), one.Dimension, stride), Draws(source(one.Seed.For(1)), one.Dimension, stride), "of two agents")),
        ];
    }

    // The squares too, which finds a dependence that the signs hide.
    private static void Uncorrelated(Perturbation source, IEnumerable<Vec> left, IEnumerable<Vec> right, string which)
    {
        var (pairs, square) = (Enumerable.Zip(left, right).ToList(), source.Bound * source.Bound);
        for (var i = 0; i < pairs[0].First.Length; i++)
        {
            LawAssert.Mean(0, pairs.Select(pair => pair.First[i] * pair.Second[i]), 2 * square, $"the mean product of ξ[{i}] {which}");
            LawAssert.Mean(source.Variance * source.Variance, pairs.Select(pair => Math.Pow(pair.First[i] * pair.Second[i], 2)), square * square, $"the mean product of ξ[{i}]² {which}");
        }
    }

    private static IEnumerable<int[]> Tuples(int order, int dimension) => order == 0
        ? [[]]
        : Tuples(order - 1, dimension).SelectMany(head => Enumerable.Range(0, dimension).Skip(head.LastOrDefault()).Select(i => (int[])[.. head, i]));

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
