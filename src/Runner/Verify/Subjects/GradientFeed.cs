using FsCheck;
using FsCheck.Fluent;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>Some gradients in a row, as a case of a law. The coordinates are whole numbers, and many slopes are 0.</summary>
/// <param name="Dimension">The number of coordinates.</param>
/// <param name="Count">The number of gradients.</param>
/// <param name="FirstStep">The step of the first.</param>
/// <param name="Seed">The seed of the points and slopes.</param>
internal sealed record GradientFeed(int Dimension, int Count, int FirstStep, Seed Seed)
{
    public static Arbitrary<GradientFeed> Any { get; } = Mostly(1, 4, 40)
        .With(Mostly(1, 12, 120))
        .With(Mostly(0, 1, 100_000).With(Generators.Seeds()))
        .Convert(
            all => new GradientFeed(all.Item1.Item1, all.Item1.Item2, all.Item2.Item1, all.Item2.Item2),
            feed => ((feed.Dimension, feed.Count), (feed.FirstStep, feed.Seed)));

    public List<Iterate> Iterates() => [.. Enumerable.Range(0, Count).Select(IterateAt)];

    public List<Gradient> Gradients(double unit = 1) =>
        [.. Iterates().Select(at => new Gradient(at, unit * Numbers("slope", at.Step, most: 3)))];

    /// <summary>Whole numbers from −most to most, which depend on the name and the step.</summary>
    public Vec Numbers(string name, long step, int most)
    {
        var seed = Seed.For(name).For(step);
        return Vec.Generate(Dimension, i => Math.Floor(((2 * most) + 1) * seed.Uniform(i)) - most);
    }

    /// <summary>Counts from the least to the most, of which three in four are at most the usual.</summary>
    public static Arbitrary<int> Mostly(int least, int usual, int most)
    {
        var any = Arbitraries.Counts(least, most);
        return Arb.From(Gen.Frequency((3, Gen.Choose(least, usual)), (1, any.Generator)), any.Shrinker);
    }

    /// <summary>A stream has these iterates, with their steps and their counts of failures.</summary>
    public static void AssertSame(IEnumerable<Iterate> expected, IObservable<Iterate> actual)
    {
        foreach (var (wanted, given) in Paired(expected, actual))
        {
            AssertSame(wanted, given);
        }
    }

    /// <summary>A stream has these gradients, at these iterates.</summary>
    public static void AssertSame(IEnumerable<Gradient> expected, IObservable<Gradient> actual)
    {
        foreach (var (wanted, given) in Paired(expected, actual))
        {
            AssertSame(wanted.At, given.At);
            LawAssert.Same(wanted.Value, given.Value, $"the value at step {wanted.At.Step}");
        }
    }

    /// <summary>Each expected item with the stream's, of which there must be as many.</summary>
    public static IEnumerable<(T Expected, T Actual)> Paired<T>(IEnumerable<T> expected, IObservable<T> actual)
    {
        var (wanted, given) = (expected.ToList(), actual.ToList().Wait());
        LawAssert.That(wanted.Count == given.Count, $"it gave {given.Count} items, but should give {wanted.Count}");
        return wanted.Zip(given);
    }

    private static void AssertSame(Iterate expected, Iterate actual)
    {
        static Vec Counts(Iterate at) => [at.Step, at.Failed, at.FailedInARow];
        LawAssert.Same(Counts(expected), Counts(actual), "the count of steps, of failures and of those in a row");
        if (expected.X != actual.X)
        {
            LawAssert.Same(expected.X, actual.X, $"the point at step {expected.Step}");
        }
    }

    private Iterate IterateAt(int n) => new(Numbers("point", n, most: 9), FirstStep + n) { Failed = n / 2, FailedInARow = n / 3 };
}
