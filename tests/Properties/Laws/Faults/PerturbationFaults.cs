using Spsa.Rx.Runner;

namespace Spsa.Rx.Tests;

/// <summary>Wrong operators, each with a part of the name of a law that must catch it.</summary>
internal static class PerturbationFaults
{
    public static (string Fault, string Law, Func<IEnumerable<Law>> Laws)[] All { get; } =
    [
        ("a source that never moves", "declared covariance", () =>
            PerturbationLaws.Independent(_ => new Source((_, d) => Vec.Repeat(0, d), 0, 0))),
        ("signs that repeat after 64 coordinates", "long and late", () => Signs((seed, n, i) => Sign(seed, n, i % 64))),
        ("a coordinate that is stuck", "long and late", () => Signs((seed, n, i) => i == 130 ? 1 : Sign(seed, n, i))),
        ("signs that fade after a million steps", "long and late", () =>
            Signs((seed, n, i) => Sign(seed, n, i) / (n > 1_000_000 ? 2 : 1))),
        ("signs that slide along the vector", "another step", () => Signs((seed, n, i) => Sign(seed, n + i, 0))),
        ("a step counted in 16 bits", "another step", () => Signs((seed, n, i) => Sign(seed, (ushort)n, i))),
        ("zig-zag that ignores a scale above 1/√2", "telescope", CappedZigZag),
        ("zig-zag that doubles a scale above 1/√2", "long-run variance", () =>
            PerturbationLaws.ZigZag((w, scale) => w.ZigZag(scale > Math.Sqrt(0.5) ? 2 * scale : scale))),
        ("zig-zag that ignores a scale above 1/√2", "scaled difference", CappedZigZag),
        ("zig-zag with the variance of its source", "declared covariance", () =>
            PerturbationLaws.ZigZag((w, scale) => new Source(w.ZigZag(scale).Draw, w.Variance, 2 * scale * w.Bound))),
        ("zig-zag that takes every source to be within 1", "scaled difference", () =>
            PerturbationLaws.ZigZag((w, scale) => new Source(w.ZigZag(scale).Draw, 2 * scale * scale * w.Variance, 2 * scale))),
        ("uniform draws for signs", "is a sign", () => [DirectionLaws.Signs(Perturbation.Uniform)]),
        ("a 50.5/49.5 coin", "are fair", () => [DirectionLaws.Fair(seed =>
            new Source((n, d) => Perturbation.Uniform(seed).Draw(n, d).Map(u => u < 0.01 ? 1 : -1)))]),
        ("small signs for uniform draws", "are uniform", () => [DirectionLaws.Uniform(seed =>
            new Source((n, d) => Perturbation.Bernoulli(seed).Draw(n, d) / Math.Sqrt(3), 1.0 / 3))]),
        ("a default scale of 1", "default zig-zag", () => [DirectionLaws.DefaultZigZag(w => w.ZigZag(1))]),
        ("a source that counts its own draws", "by number", () => [DirectionLaws.ReadByNumber(Counting)]),
        ("cycles of a power of two", "Paley", () => [DirectionLaws.CycleLength(d => 1 << (int)Math.Ceiling(Math.Log2(d)))]),
        ("cycles that begin a step early", "late cycles", () =>
            [DirectionLaws.EveryCycle(seed => new Source((n, d) => Perturbation.Orthogonal(seed).Draw(n + 1, d)))]),
        ("a constant that is never above 1", "never changes", () => [GainLaws.Constant(value => Math.Min(value, 1))]),
        ("a power that counts from 2", "power gain", () =>
            [GainLaws.Power((scale, exponent, offset) => Gain.Power(scale, exponent, offset + 1))]),
        ("a function read in 32 bits", "from a function", () => [GainLaws.From(at => Gain.From(n => at((int)n)))]),
        ("a product that forgets the exponent", "product", () => [GainLaws.Scaled((k, gain) => Gain.From(n => k * gain[n]))]),
        ("a cap that does nothing", "capped", () => [GainLaws.Capped((gain, _) => gain)]),
        ("a handover one update late", "hands over", () => [GainLaws.Until((gain, last, then) => gain.Until(last + 1, then))]),
        ("a variance for a standard deviation", "in proportion", () => NoiseLaws.Normal(sd => Noise.Normal(Math.Sqrt(sd)))),
        ("normal noise a tenth too wide", "declared distribution", () => NoiseLaws.Normal(sd => Noise.Normal(1.1 * sd))),
        ("uniform noise within ±sd", "declared distribution", () => NoiseLaws.Uniform(sd => Noise.Uniform(sd / Math.Sqrt(3)))),
        ("a sampler that ignores the seed", "sampler", () =>
            [NoiseLaws.From(sample => Noise.From(_ => sample(new Seed(1).ToRandom())))]),
        ("a failure measured as 0", "its function", () =>
            [OracleLaws.Function(f => Oracle.From(x => double.IsNaN(f(x)) ? 0 : f(x)))]),
        ("a negation that does nothing", "changes the sign", () => [OracleLaws.Negated(oracle => oracle)]),
        ("a seed for each side", "share a seed", () =>
            [OracleLaws.Simulation((f, seed) => new Measuring(trial => f(trial.X, seed.For(trial.Step).For(trial.Index))))]),
        ("the same noise on both sides", "fresh draw", () => [OracleLaws.Noisy((clean, noise, seed) =>
            new Measuring(trial => clean.Measure(trial) + noise.Draw(seed.For(trial.Step).For(trial.Group))))]),
    ];

    private static IEnumerable<Law> CappedZigZag() =>
        PerturbationLaws.ZigZag((w, scale) => w.ZigZag(Math.Min(scale, Math.Sqrt(0.5))));

    private static double Sign(Seed seed, long n, int i) => seed.For(n).Uniform(i) < 0.5 ? 1 : -1;

    private static IEnumerable<Law> Signs(Func<Seed, long, int, double> coordinate) =>
        PerturbationLaws.Independent(seed => new Source((n, d) => Vec.Generate(d, i => coordinate(seed, n, i))));

    private static Source Counting(Seed seed)
    {
        var drawn = 0;
        return new((_, d) => Perturbation.Uniform(seed).Draw(++drawn, d));
    }

    /// <summary>A source of directions from a function of the step and the dimension.</summary>
    internal sealed class Source(Func<long, int, Vec> draw, double variance = 1, double bound = 1) : Perturbation
    {
        public override double Variance => variance;

        public override double Bound => bound;

        protected override void Fill(long n, Span<double> direction) => draw(n, direction.Length).AsSpan().CopyTo(direction);
    }

    private sealed class Measuring(Func<Trial, double> measure) : Oracle
    {
        public override double Measure(in Trial trial) => measure(trial);
    }
}
