using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>On F = Σ(exp(xᵢ) − xᵢ) the mean estimate is exp(x)·sinh(c)/c − 1, so every agent ends at −ln(sinh(c)/c).</summary>
internal static class DspgBias
{
    public static Findings Run(Trials trials)
    {
        static double Bias(double c) => Math.Log(Math.Sinh(c) / c);
        double[] radii = [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2];
        var ends = Trials.Each(radii, c =>
        {
            var agent = Methods.Dspg(Oracle.From(x => x.Sum(v => Math.Exp(v) - v)), [0.5], c, gain: 0.01);
            var channel = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3)));
            return new Network([agent, agent, agent, agent]) { Channel = channel, Seed = trials.Seed }.Simulate(20_000).Wait().X;
        });

        // Every sign vector, on a plane whose other slopes are 1 and 2.
        var variance = Enumerable.Range(0, 8).ToObservable()
            .Select(bits => new Direction(new([0, 0, 0], 0), Vec.Generate(3, i => 1 - (2 * ((bits >> i) & 1))), variance: 1))
            .ProbeBothSides(1).Measure(Oracle.From(x => x.Dot([7, 1, 2]))).Estimate().Average(g => Math.Pow(g.Value[0] - 7, 2)).Wait();

        var unstable = trials.Repeat(4000, seed =>
        {
            var normal = new Normal(seed.ToRandom());
            var rows = Enumerable.Range(0, 4).Select(i => CreateMatrix.Random<double>(4, 4, normal) is var b ? b.TransposeAndMultiply(b).Row(i) : null);
            return CreateMatrix.DenseOfRowVectors(rows).Evd().EigenValues.Any(value => value.Real < 0) ? 1.0 : 0;
        });

        return new(
        [
            new Claim("The largest gap between an agent's end and −ln(sinh(c)/c)", "the neighbourhood depends on c, and delays do not move it")
                .AtMost(1e-10, radii.Zip(ends, (c, x) => x.Max(v => Math.Abs(v + Bias(c)))).Max()),
            new Claim("The bias over c² at c = 0.02", "the bias is o(c²), and the neighbourhood is proportional to c; it is of order c² exactly", true)
                .Near(1.0 / 6, 1e-5, -ends[0][0] / (0.02 * 0.02)),
            new Claim("The estimate's variance over the sum of the other squared slopes", "4, taking the variance of ±1 to be 2; it is 1", true)
                .Near(1, 0, variance / 5),
            new Claim("The share of 4-agent problems Aᵢ = BBᵀ whose mean flow is unstable", "any positive definite Aᵢ will do; they will not", true)
                .Mean(0.17, unstable, precision: 0.02),
        ],
        [
            new Chart("The bias against the radius", "With half of all messages lost and the rest delayed, the agents still end exactly on the curve.",
                new("radius c", true), new("distance from the optimum", true),
                [
                    new("measured", radii, Array.ConvertAll(ends, x => -x[0]), Stroke.Points),
                    Curve.Of("ln(sinh(c)/c)", radii, Bias),
                    Curve.Of("c²/6", radii, c => c * c / 6, Stroke.Dashed),
                ]),
        ]);
    }
}
