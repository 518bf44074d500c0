using FsCheck;
using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.SourceCases;

namespace Spsa.Rx.Runner;

/// <summary>What each built-in oracle measures, and which of its trials share their randomness.</summary>
internal static class OracleLaws
{
    private static readonly long[] Steps = [1, 2, 3, 4, 1001, 1002, 1_000_001, (1L << 32) + 1];

    private static readonly int[] Places = [0, 1, 2, 3, 4, 5, 256, 257];

    private static readonly Arbitrary<(Quadratic F, Seed Seed)> Problems = Generators.Quadratics().With(Generators.Seeds());

    public static Law Function(Func<Func<Vec, double>, Oracle> from) =>
        Law.Exact("an oracle measures its function", Definition, Generators.Quadratics(), f =>
        {
            SameItems(Trials(f).Select(trial => f.Value(trial.X)), Values(from(f.Value), f), "the values");
            StaysFailed(from(_ => double.NaN), f);
        });

    public static Law Negated(Func<Oracle, Oracle> negated) => Law.Exact("negation changes the sign", Definition, Problems, one =>
    {
        var (f, seed) = one;
        var oracle = Oracle.From((x, draws) => f.Value(x) + draws.Uniform(0), seed).WithNoise(Noise.Normal(1), seed);
        SameItems(Values(oracle, f).Select(value => -value), Values(negated(oracle), f), "the values");
        StaysFailed(negated(Oracle.From(_ => double.NaN)), f);
    });

    public static Law Simulation(Func<Func<Vec, Seed, double>, Seed, Oracle> from) =>
        Law.Exact("only the sides of one difference share a seed", Definition, Problems, one =>
        {
            var (f, seed) = one;
            SameItems(Trials(f).Select(trial => f.Value(trial.X)), Values(from((x, _) => f.Value(x), seed), f), "the values");
            StaysFailed(from((_, _) => double.NaN, seed), f);
            DrawsOnceForEach(trial => (trial.Step, trial.Group), own => from((_, draws) => draws.Uniform(0), own), one);
        });

    public static Law Noisy(Func<Oracle, Noise, Seed, Oracle> withNoise) =>
        Law.Exact("each measurement adds a fresh draw of noise", Definition, Problems.With(Sizes), one =>
        {
            var ((f, seed), size) = one;
            var clean = Oracle.From((x, draws) => f.Value(x) + draws.Uniform(0), seed);
            var shifted = withNoise(clean, Noise.From(_ => size), seed);
            SameItems(Values(clean, f).Select(value => value + size), Values(shifted, f), "the values");
            StaysFailed(withNoise(Oracle.From(_ => double.NaN), Noise.Normal(size), seed), f);
            var noise = Noise.From(random => random.NextDouble());
            DrawsOnceForEach(trial => (trial.Step, trial.Index), own => withNoise(Oracle.From(_ => 0), noise, own), (f, seed));
        }).WithCost(2);

    // The oracle reports a hash of its seed, so two trials agree just when they have the same key and the same oracle's seed.
    private static void DrawsOnceForEach(Func<Trial, (long, int)> key, Func<Seed, Oracle> hashing, (Quadratic F, Seed Seed) one)
    {
        var draws =
            (from seed in new[] { one.Seed, one.Seed.For(1), one.Seed }
             let oracle = hashing(seed)
             from trial in Trials(one.F)
             select (Key: (seed, key(trial)), Value: oracle.Measure(trial))).Distinct().ToList();
        LawAssert.That(draws.DistinctBy(draw => draw.Key).Count() == draws.Count, $"trials that should share a draw do not");

        // Among so few draws of 52 bits, two chance coincidences are less likely than 1e-22.
        var coincidences = draws.Count - draws.DistinctBy(draw => draw.Value).Count();
        LawAssert.That(coincidences <= 1, $"{coincidences} trials repeat a draw that is not theirs");
    }

    private static void StaysFailed(Oracle failing, Quadratic f) =>
        LawAssert.That(double.IsNaN(failing.Measure(Trials(f).First())), $"a failed measurement was given a value");

    private static IEnumerable<double> Values(Oracle oracle, Quadratic f) => Trials(f).Select(trial => oracle.Measure(trial));

    private static IEnumerable<Trial> Trials(Quadratic f) =>
        from step in Steps
        from index in Places
        select new Trial((index + 1) * f.At, step, index, Group: index / 2);
}
