using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>A chain: F = Σφ(xᵢ − xᵢ₋₁), with φ(s) = exp(s) − s and x₀ = 0, so each slope depends on the neighbours.</summary>
/// <remarks>
/// Probed at ±r, φ's difference vanishes at −b(r), where b(r) = ln(sinh(r)/r). Signs move the first term by c, and each other
/// by 2c or not at all. So agent i ends at −b(c) − (i − 1)·b(2c): its bias includes that of the others' perturbations.
/// </remarks>
internal static class DspgBias
{
    public const string Control = "each agent perturbs one variable at a time";

    private const int Agents = 4;
    private const double UnstableShare = 0.17;

    private static readonly double[] Radii = [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2];

    public static Findings Run(TrialSettings trials)
    {
        var ends = TrialSettings.Each(Radii, c => Play(trials, c));
        static double LargestGap(double c, Vec end) => end.Select((x, i) => Math.Abs(x - ExactEnd(i, c))).Max();

        var smallest = Radii[0];
        var series = (13.0 / 6) - (49 * smallest * smallest / 180);
        var biasOverSquare = -ends[0][3] / (smallest * smallest);

        var unstable = trials.Repeat(4000, seed => HasUnstableFlow(seed) ? 1.0 : 0);
        var unstableSd = Math.Sqrt(UnstableShare * (1 - UnstableShare));
        static Claim Correction(string text, string paper) => new(text, paper, PaperIsWrong: true) { Arithmetic = true };
        return new(
        [
            new Claim(
                "The largest gap between an agent's end and its exact bias",
                "the neighbourhood depends on c, and delays do not move it").AtMost(1e-10, Radii.Zip(ends, LargestGap).Max()),
            new Claim(
                "The fourth agent's bias over c² at c = 0.02: 13/6 − 49c²/180",
                "the bias is o(c²), and the neighbourhood is proportional to c; it is of order c² exactly",
                PaperIsWrong: true).Near(series, 1e-5, biasOverSquare),
            Correction(
                "The estimate's variance over the sum of the other squared slopes",
                "4, taking the variance of ±1 to be 2; it is 1").Near(1, 0, VarianceOverOtherSquares()),
            Correction(
                "The share of 4-agent problems Aᵢ = BBᵀ whose mean flow is unstable",
                "any positive definite Aᵢ will do; they will not").Mean(UnstableShare, unstableSd, unstable, precision: 0.02),
        ],
        [
            new Chart(
                "The bias against the radius",
                "With half of all messages lost and the rest delayed, the agents still end exactly on the curve.",
                new("radius c", Logarithmic: true),
                new("distance from the optimum", Logarithmic: true),
                [
                    new("agent 4", Radii, Array.ConvertAll(ends, x => -x[3]), Stroke.Points),
                    Curve.Of("exact", Radii, c => -ExactEnd(3, c)),
                    Curve.Of("13c²/6", Radii, c => 13 * c * c / 6, Stroke.Dashed),
                ]),
        ]);
    }

    private static double Chain(Vec x)
    {
        var differences = Enumerable.Range(0, Agents).Select(i => x[i] - (i == 0 ? 0 : x[i - 1]));
        return differences.Sum(s => Math.Exp(s) - s);
    }

    private static double Bias(double radius) => Math.Log(Math.Sinh(radius) / radius);

    // Agents are counted from 0 here.
    private static double ExactEnd(int agent, double c) => -Bias(c) - (agent * Bias(2 * c));

    private static Vec Play(TrialSettings trials, double c)
    {
        const double StepSize = 0.01;
        var chain = Oracle.From(Chain);
        IObservable<Iterate> AxisByAxis(Node node) =>
            node.Views.PerturbEachAxis().ProbeBothSides(c).Measure(chain).Estimate().Only(node.Block).Descend(StepSize);
        var agent = trials.Control ? new Agent([0.5], AxisByAxis) : Methods.Dspg(chain, [0.5], c, StepSize);
        var channel = Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3)));
        var network = new Network(Enumerable.Repeat(agent, Agents)) { Channel = channel, Seed = trials.Seed };
        return network.Simulate(40_000).Wait().X;
    }

    // For the first slope of a plane, over every sign vector.
    private static double VarianceOverOtherSquares()
    {
        Vec slopes = [7, 1, 2];
        static Vec Signs(int bits) => Vec.Generate(3, i => ((bits >> i) & 1) == 0 ? 1 : -1);
        var variance = Enumerable.Range(0, 8).ToObservable()
            .Select(bits => new Direction(new([0, 0, 0], 0), Signs(bits), variance: 1))
            .ProbeBothSides(1)
            .Measure(Oracle.From(x => x.Dot(slopes)))
            .Estimate()
            .Average(g => Math.Pow(g.Value[0] - slopes[0], 2))
            .Wait();
        var others = slopes[1..];
        return variance / others.Dot(others);
    }

    // The mean flow is dx/dt = −Mx, where row i of M is row i of agent i's own Aᵢ = BBᵀ.
    private static bool HasUnstableFlow(Seed seed)
    {
        var normal = new Normal(seed.ToRandom());
        var rows = Enumerable.Range(0, Agents).Select(i =>
        {
            var b = CreateMatrix.Random<double>(Agents, Agents, normal);
            return b.TransposeAndMultiply(b).Row(i);
        });
        return CreateMatrix.DenseOfRowVectors(rows).Evd().EigenValues.Any(value => value.Real < 0);
    }
}
