using MathNet.Numerics;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>The distribution of each built-in noise.</summary>
internal static class NoiseLaws
{
    private const int Samples = 400_000;

    // In standard deviations.
    private static readonly double[] Thresholds = [-3, -2, -1.74, -1.5, -1, -0.5, 0, 0.5, 1, 1.5, 1.74, 2, 3];

    public static IEnumerable<Law> Normal(Func<double, Noise> noise) =>
        Of(noise, z => SpecialFunctions.Erfc(-z / Math.Sqrt(2)) / 2);

    public static IEnumerable<Law> Uniform(Func<double, Noise> noise) =>
        Of(noise, z => Math.Clamp(0.5 + (z / Math.Sqrt(12)), 0, 1));

    public static Law From(Func<Func<Random, double>, Noise> from) =>
        Law.Exact("a sampler draws from the seed's generator", Definition, Sizes.With(Generators.Seeds()), one =>
        {
            var (size, seed) = one;
            double Sample(Random random) => size * (random.NextDouble() - random.NextDouble());
            var noise = from(Sample);
            Seed[] seeds = [seed, seed.For(1), seed];
            SameItems(seeds.Select(each => Sample(each.ToRandom())), seeds.Select(noise.Draw), "the draws");
        });

    // One size is sampled closely, and the others are held to it exactly.
    private static Law[] Of(Func<double, Noise> noise, Func<double, double> chanceBelow) =>
    [
        Law.Exact("noise is in proportion to its standard deviation", Definition, Sizes.With(Generators.Seeds()), one =>
        {
            var (sd, seed) = one;
            Vec Draws(Noise made) => Vec.Generate(20, k => made.Draw(seed.For(k)));
            LawAssert.Same(Draws(noise(1)), Draws(noise(sd)) / sd, "the draws over their standard deviation");
            LawAssert.Same(Vec.Repeat(0, 20), Draws(noise(0)), "noise of size 0");
        }),
        Law.Sampled("noise has the declared distribution", Definition, Generators.Seeds(), seed =>
        {
            var made = noise(1);
            var draws = Enumerable.Range(0, Samples).Select(k => made.Draw(seed.For(k))).ToList();
            foreach (var z in Thresholds)
            {
                Chance(chanceBelow(z), draws.Select(draw => draw < z), FormattableString.Invariant($"the share below {z}"));
            }
        }).WithCost(50),
    ];
}
