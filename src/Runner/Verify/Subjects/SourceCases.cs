using FsCheck;
using FsCheck.Fluent;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>What the laws of the built-in sources of directions, gains, noise and messages have in common.</summary>
internal static class SourceCases
{
    public const string Definition = "its definition";

    /// <summary>Powers of √10 from a thousandth to a thousand.</summary>
    public static Arbitrary<double> Sizes { get; } =
        Arbitraries.Counts(-6, 6).Convert(k => Math.Pow(10, k / 2.0), size => (int)Math.Round(2 * Math.Log10(size)));

    /// <summary>Lengths of time, from none to more than 32 bits hold.</summary>
    public static Arbitrary<long> Ticks { get; } = Among(0, 1, 2, 3, 7, 64, 1000, 100_000, 1L << 33);

    /// <summary>One of these. It shrinks towards the first.</summary>
    public static Arbitrary<T> Among<T>(params T[] values) =>
        Arbitraries.Counts(0, values.Length - 1).Convert(k => values[k], value => Array.IndexOf(values, value));

    /// <summary>The same laws, of which the sampled ones are tried on fewer cases.</summary>
    public static IEnumerable<Law> Sampling(this IEnumerable<Law> laws, int cost) =>
        laws.Select(law => law.FalseAlarmRate > 0 ? law.WithCost(cost) : law);

    /// <summary>Independent trials succeed with this chance: always if it is 1, and never if it is 0.</summary>
    public static void Chance(double expected, IEnumerable<bool> trials, string what)
    {
        var outcomes = trials.Select(success => success ? 1.0 : 0);
        var isCertain = expected is 0 or 1;
        LawAssert.That(!isCertain || outcomes.All(outcome => outcome == expected), $"{what} should be exactly {expected}");
        LawAssert.Mean(expected, outcomes, 1, what);
    }

    /// <summary>Two sequences are the same. The complaint shows where they first differ.</summary>
    public static void SameItems<T>(IEnumerable<T> expected, IEnumerable<T> actual, string what)
    {
        List<T> wanted = [.. expected];
        List<T> got = [.. actual];
        var agreed = Enumerable.Zip(wanted, got).TakeWhile(pair => Equals(pair.First, pair.Second)).Count();
        object? Item(List<T> items) => agreed < items.Count ? items[agreed] : "nothing";
        var same = agreed == wanted.Count && agreed == got.Count;
        LawAssert.That(same, $"item {agreed + 1} of {what} is {Item(got)}, but should be {Item(wanted)}");
    }
}
