using FsCheck;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>What each built-in source of directions is, beyond what the theory assumes of any.</summary>
internal static class DirectionLaws
{
    private const string Cycles = "Bhatnagar, Fu, Marcus and Wang (2003)";

    private static readonly Arbitrary<((int Dimension, long Step), Seed Seed)> Draws = Arbitraries.Counts(1, 300)
        .With(Among(1, 2, 7, 1000, 1_000_000, 1L << 31, 1L << 40))
        .With(Generators.Seeds());

    public static Law Signs(Func<Seed, Perturbation> source) => Law.Exact("every coordinate is a sign", Definition, Draws, one =>
    {
        var ((d, n), seed) = one;
        var made = source(seed);
        LawAssert.Same(Vec.Repeat(1, d), made.Draw(n, d).Map(Math.Abs), "the size of the coordinates");
        LawAssert.Same([1, 1], [made.Variance, made.Bound], "the declared variance and bound");
    });

    // Pooling the coordinates shows a bias ten times smaller than the law of zero mean does.
    public static Law Fair(Func<Seed, Perturbation> source) => Law.Sampled("signs are fair", Definition, Draws, one =>
    {
        var ((d, n), seed) = one;
        var made = source(seed);
        var signs = Enumerable.Range(0, 2_000_000 / d).SelectMany(k => made.Draw(n + k, d));
        LawAssert.Mean(0, signs, 2, "the mean of the signs");
    }).WithCost(25);

    public static Law Uniform(Func<Seed, Perturbation> source) =>
        Law.Sampled("coordinates are uniform from −1 to 1", Definition, Draws, one =>
        {
            var ((d, n), seed) = one;
            var made = source(seed);
            LawAssert.Same([1.0 / 3, 1], [made.Variance, made.Bound], "the declared variance and bound");
            var values = Enumerable.Range(0, 200_000 / d).SelectMany(k => made.Draw(n + k, d)).ToList();
            foreach (var x in new[] { -1, -0.9, -0.6, -0.3, 0, 0.3, 0.6, 0.9, 1 })
            {
                Chance((x + 1) / 2, values.Select(value => value < x), FormattableString.Invariant($"the share below {x}"));
            }
        }).WithCost(20);

    public static Law DefaultZigZag(Func<Perturbation, Perturbation> zigZag) =>
        Law.Exact("the default zig-zag keeps the variance", Definition, Draws, one =>
        {
            var ((d, n), seed) = one;
            var w = Perturbation.Uniform(seed);
            var made = zigZag(w);
            LawAssert.Same((w.Draw(n, d) - w.Draw(n - 1, d)) / Math.Sqrt(2), made.Draw(n, d), "the direction");
            LawAssert.Same([1.0 / 3, Math.Sqrt(2)], [made.Variance, made.Bound], "the declared variance and bound");
        });

    // A loop takes another way to a long direction than Draw does.
    public static Law ReadByNumber(Func<Seed, Perturbation> source) =>
        Law.Exact("a loop and a stream read directions by number", Definition, Draws, one =>
        {
            var ((d, n), seed) = one;
            var made = source(seed);
            var start = new Iterate(Vec.Generate(d, i => i), n - 1);
            var probe = Observable.Return(start).Perturb(made).ProbeBothSides(0.5).Wait();
            var half = made.Draw(n, d) / 2;
            LawAssert.Same(start.X + half, probe[0].X, "the first point of the probe");
            LawAssert.Same(start.X - half, probe[1].X, "the second point of the probe");
            LawAssert.Same(2 * half, probe.Direction.Value, "the loop's direction");
            var streamed = made.ToObservable(d).Take(3).ToList().Wait();
            SameItems(Enumerable.Range(1, 3).Select(k => made.Draw(k, d)), streamed, "the stream");
        });

    public static Law CycleLength(Func<int, int> length) =>
        Law.Exact("a cycle is as short as Paley's matrix allows", Definition, Arbitraries.Counts(1, 400), most =>
        {
            static bool IsPrime(int number) => Enumerable.Range(2, number - 2).All(divisor => number % divisor != 0);
            static bool IsOrder(int size) => size <= 2 || (size % 4 == 0 && IsPrime(size - 1));
            foreach (var d in new[] { 1, 2, 3, 4, most })
            {
                var least = Enumerable.Range(d, d + 4).First(IsOrder);
                LawAssert.That(length(d) == least, $"a cycle in {d} dimensions has {length(d)} directions, not {least}");
            }
        });

    public static Law EveryCycle(Func<Seed, Perturbation> source) => Law.Exact(
        "long and late cycles are orthogonal",
        Cycles,
        Arbitraries.Counts(1, 200).With(Among(0, 1, 1000, 1L << 32)).With(Generators.Seeds()),
        one =>
        {
            var ((most, before), seed) = one;
            var made = source(seed);
            foreach (var d in new[] { 1, 2, 3, most })
            {
                // Over a cycle of length L, Σξξᵀ = L·I.
                var length = Perturbation.OrthogonalCycleLength(d);
                var cycle = Enumerable.Range(1, length).Select(row => made.Draw((before * length) + row, d)).ToList();
                var columns = Enumerable.Range(0, d).Select(i => Vec.Generate(length, row => cycle[row][i])).ToList();
                foreach (var (i, column) in columns.Index())
                {
                    var expected = Vec.Generate(d, k => k == i ? length : 0);
                    LawAssert.Same(expected, Vec.Generate(d, k => column.Dot(columns[k])), $"row {i} of Σξξᵀ");
                }
            }
        }).WithCost(2);

    /// <summary>Each cycle has signs of its own, so the directions at one place in successive cycles are independent.</summary>
    public static IEnumerable<Law> AcrossCycles(Func<Seed, Perturbation> source) => Law.ForEvery(
        Arbitraries.Counts(0, 11), place => PerturbationLaws.Independent(seed => new OncePerCycle(source(seed), place)));

    private sealed class OncePerCycle(Perturbation source, int place) : Perturbation
    {
        public override double Variance => source.Variance;

        public override double Bound => source.Bound;

        protected override void Fill(long n, Span<double> direction)
        {
            var length = OrthogonalCycleLength(direction.Length);
            var step = ((n - 1) * length) + (place % length) + 1;
            source.Draw(step, direction.Length).AsSpan().CopyTo(direction);
        }
    }
}
