using FsCheck;
using LanguageExt;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>The formula of each gain that has values of its own.</summary>
internal static class GainLaws
{
    // Three powers, each within two roundings, and six roundings of arithmetic lie between a gain and its formula.
    private const double Rounding = 12.0 / (1L << 53);

    private static readonly Arbitrary<double> Exponents =
        Among(0, 1, 0.5, 0.101, 1.0 / 6, 0.602, 0.75, 0.9, 0.999, 1.001, 1.5, 3);

    // The first updates, each power of two with its neighbours, and updates of every size in between.
    private static readonly long[] Updates =
    [
        .. Enumerable.Range(1, 300).Select(n => (long)n),
        .. from power in Enumerable.Range(9, 53) from beside in Enumerable.Range(-1, 3) select (1L << power) + beside,
        .. Enumerable.Range(60, 400).Select(k => (long)Math.Pow(1.09, k)),
    ];

    public static Law Constant(Func<double, Gain> constant) =>
        Law.Exact("a constant gain never changes", Definition, Sizes, size =>
        {
            Follows(constant(size), _ => size, 0.0);
            Follows(constant(0), _ => 0, 0.0);
        });

    public static Law Power(Func<double, double, double, Gain> power) => Law.Exact(
        "a power gain is scale / (n + offset)^exponent",
        "Spall (1992)",
        Sizes.With(Exponents).With(Among(0, 0.25, 1, 10, 333.3, 1e4, 1e9)),
        one =>
        {
            var ((scale, exponent), offset) = one;
            Follows(power(scale, exponent, offset), n => scale / Math.Pow(n + offset, exponent), exponent);
        });

    public static Law From(Func<Func<long, double>, Gain> from) =>
        Law.Exact("a gain from a function has its values", Definition, Sizes.With(Generators.Seeds()), one =>
        {
            var (size, seed) = one;
            Follows(from(n => size * seed.Uniform(n)), n => size * seed.Uniform(n), Option<double>.None);
        });

    public static Law Scaled(Func<double, Gain, Gain> scaled) =>
        Law.Exact("a scaled gain is the product", Definition, Sizes.With(Generators.Gains()), one =>
        {
            var (scale, law) = one;
            foreach (var gain in Both(law))
            {
                Follows(scaled(scale, gain), n => scale * gain[n], gain.Exponent);
            }
        });

    public static Law Capped(Func<Gain, double, Gain> capped) =>
        Law.Exact("a capped gain is the lesser of gain and cap", "Lauand and Meyn, A1", Sizes.With(Generators.Gains()), one =>
        {
            var (most, law) = one;
            foreach (var gain in Both(law))
            {
                Follows(capped(gain, most), n => gain[n] < most ? gain[n] : most, gain.Exponent);
            }
        });

    public static Law Until(Func<Gain, long, Gain, Gain> until) => Law.Exact(
        "a gain hands over after its last update",
        Definition,
        Among(0, 1, 2, 17, 299, 1L << 12, 1L << 20, 1L << 40).With(Generators.Gains()),
        one =>
        {
            var (last, law) = one;
            var gains = Both(law);
            foreach (var (first, then) in gains.Zip(Enumerable.Reverse(gains)))
            {
                Follows(until(first, last, then), n => n > last ? then[n] : first[n], then.Exponent);
            }
        });

    // A gain that falls, and one that jumps about between a ten-thousandth and ten thousand.
    private static Gain[] Both(PowerLaw law) => [law.ToGain(), Gain.From(n => Math.Pow(10, (n % 9) - 4))];

    private static void Follows(Gain gain, Func<long, double> formula, Option<double> exponent)
    {
        foreach (var n in Updates)
        {
            var expected = formula(n);
            bool IsRight(double value) => Math.Abs(value - expected) <= Rounding * expected;
            if (!IsRight(gain[n]) || !IsRight(gain[new Iterate([0], Step: n - 1)]))
            {
                var byIterate = gain[new Iterate([0], Step: n - 1)];
                LawAssert.That(false, $"gain {n} is {gain[n]} by number and {byIterate} by iterate, but should be {expected}");
            }
        }

        LawAssert.That(gain.Exponent == exponent, $"the declared exponent is {gain.Exponent}, but should be {exponent}");
        LawAssert.That(!gain.IsAuto, $"it claims to be automatic");
    }
}
