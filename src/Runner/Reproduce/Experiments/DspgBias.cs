using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>A chain: F = Σφ(xᵢ − xᵢ₋₁), with φ(s) = exp(s) − s and x₀ = 0, so each agent's slope depends on its neighbours.</summary>
/// <remarks>
/// Probed at ±r, φ's difference vanishes at −b(r), where b(r) = ln(sinh(r)/r). Signs move the first term by c, and each other
/// by 2c or not at all. So agent i ends at −b(c) − (i − 1)·b(2c): its bias includes that of the others' perturbations.
/// </remarks>
internal static class DspgBias
{
    public const string Control = "each agent perturbs one variable at a time";

    public static Findings Run(TrialSettings trials)
    {
        static double Bias(double c) => Math.Log(Math.Sinh(c) / c);
        static double End(int i, double c) => -Bias(c) - (i * Bias(2 * c));
        var chain = Oracle.From(x => Enumerable.Range(0, 4).Select(i => x[i] - (i == 0 ? 0 : x[i - 1])).Sum(s => Math.Exp(s) - s));
        double[] radii = [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2];
        var ends = TrialSettings.Each(radii, c =>
        {
            var agent = trials.Control
                ? new Agent([0.5], node => node.Views.PerturbEachAxis().ProbeBothSides(c).Measure(chain).Estimate().Only(node.Block).Descend(0.01))
                : Methods.Dspg(chain, [0.5], c, gain: 0.01);
            var channel = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3)));
            return new Network([agent, agent, agent, agent]) { Channel = channel, Seed = trials.Seed }.Simulate(40_000).Wait().X;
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
            new Claim("The largest gap between an agent's end and its exact bias", "the neighbourhood depends on c, and delays do not move it")
                .AtMost(1e-10, radii.Zip(ends, (c, x) => x.Select((v, i) => Math.Abs(v - End(i, c))).Max()).Max()),
            new Claim("The fourth agent's bias over c² at c = 0.02: 13/6 − 49c²/180", "the bias is o(c²), and the neighbourhood is proportional to c; it is of order c² exactly", true)
                .Near((13.0 / 6) - (49 * 0.02 * 0.02 / 180), 1e-5, -ends[0][3] / (0.02 * 0.02)),
            new Claim("The estimate's variance over the sum of the other squared slopes", "4, taking the variance of ±1 to be 2; it is 1", true) { Arithmetic = true }
                .Near(1, 0, variance / 5),
            new Claim("The share of 4-agent problems Aᵢ = BBᵀ whose mean flow is unstable", "any positive definite Aᵢ will do; they will not", true) { Arithmetic = true }
                .Mean(0.17, Math.Sqrt(0.17 * 0.83), unstable, precision: 0.02),
        ],
        [
            new Chart("The bias against the radius", "With half of all messages lost and the rest delayed, the agents still end exactly on the curve.",
                new("radius c", true), new("distance from the optimum", true),
                [
                    new("agent 4", radii, Array.ConvertAll(ends, x => -x[3]), Stroke.Points),
                    Curve.Of("exact", radii, c => -End(3, c)),
                    Curve.Of("13c²/6", radii, c => 13 * c * c / 6, Stroke.Dashed),
                ]),
        ]);
    }
}
