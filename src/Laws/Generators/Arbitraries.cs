namespace Spsa.Rx.Laws;

/// <summary>Generators of settings, and a way to pair cases. They shrink.</summary>
/// <remarks>They stand apart from <see cref="Generators"/>, which FsCheck may take as its default for each type.</remarks>
public static class Arbitraries
{
    private const int RealSteps = 64;

    /// <summary>Whole numbers from the least to the most, which shrink towards the least.</summary>
    public static Arbitrary<int> Counts(int least, int most)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThan(least, most);
        IEnumerable<int> Shrink(int count) =>
            new[] { least, (int)(((long)least + count) / 2), count - 1 }.Where(less => less >= least && less < count).Distinct();
        return Arb.From(Gen.Choose(least, most), Shrink);
    }

    /// <summary>Numbers from the least to the most, both included, in 64 even steps. They shrink towards the least.</summary>
    public static Arbitrary<double> Reals(double least, double most)
    {
        if (!(least < most && double.IsFinite(most - least)))
        {
            throw new ArgumentOutOfRangeException(nameof(most), most, "most must be finite, and above a finite least.");
        }

        double ValueAt(int step) => step == RealSteps ? most : least + ((most - least) * step / RealSteps);
        int StepOf(double value) => (int)Math.Round((value - least) / (most - least) * RealSteps);
        return Counts(0, RealSteps).Convert(ValueAt, StepOf);
    }

    /// <summary>Probabilities. One in five is 0 or 1, where faults gather. They shrink towards 0.</summary>
    public static Arbitrary<double> Probabilities()
    {
        var any = Reals(0, 1);
        return Arb.From(Gen.Frequency((1, Gen.Elements(0.0, 1.0)), (4, any.Generator)), any.Shrinker);
    }

    /// <summary>Two cases as one, each of which shrinks in turn.</summary>
    public static Arbitrary<(T1, T2)> With<T1, T2>(this Arbitrary<T1> first, Arbitrary<T2> second)
    {
        ArgumentNullException.ThrowIfNull(first);
        ArgumentNullException.ThrowIfNull(second);
        return first.With(second, (a, b) => (a, b), both => both);
    }

    /// <summary>Two cases as one of a type that prints well.</summary>
    internal static Arbitrary<T> With<T1, T2, T>(
        this Arbitrary<T1> first, Arbitrary<T2> second, Func<T1, T2, T> combine, Func<T, (T1, T2)> split)
    {
        IEnumerable<T> Shrink(T both)
        {
            var (a, b) = split(both);
            var simplerFirst = first.Shrinker(a).Select(less => combine(less, b));
            var simplerSecond = second.Shrinker(b).Select(less => combine(a, less));
            return simplerFirst.Concat(simplerSecond);
        }

        return Arb.From(from a in first.Generator from b in second.Generator select combine(a, b), Shrink);
    }
}
