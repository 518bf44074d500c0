using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>Four agents on a lossy ring with relays. Agent i has ‖x − (i + 1)‖² + (xᵢ + xᵢ₊₁/2 + xᵢ₊₂/2 − 3i)².</summary>
/// <remarks>The second term couples it to a neighbour, and to the agent that it hears only through a relay.</remarks>
internal static class ConsensusOfSum
{
    public const string Control = "consensus agents drop the terms that couple them, and plain agents share their estimates";

    private const int Ticks = 10_000;
    private const double Scale = 0.5;
    private const int Offset = 50;

    // An estimate is used again until a newer one arrives. Over these links, the mean square of its count of uses is 2.6.
    private const double Reuse = 2.6;

    private static readonly Matrix<double> Coupling = CreateMatrix.Dense(4, 4, (i, j) => ((j - i + 4) % 4) switch { 0 => 1, 3 => 0, _ => 0.5 });

    public static Findings Run(TrialSettings trials)
    {
        Iterate[][] Play(Func<Oracle, Vec, Radius, Gain, Agent> method, bool coupled = true) => trials.Repeat(trials.Runs(200, 40, control: 10), seed =>
        {
            var agents = Enumerable.Range(0, 4).Select(i => method(Oracle.From(x => Objective(i, x, coupled)), [0.0], 0.1, Gain.Power(Scale, 1, Offset)));
            var channel = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(1)));
            return TrialSettings.Thin(new Network(agents, Topology.Ring(4).Relayed(2)) { Channel = channel, Seed = seed }.Simulate(Ticks), Ticks);
        });

        var (sum, own) = (Hessian(0) + Hessian(1) + Hessian(2) + Hessian(3), CreateMatrix.Dense(4, 4, (i, j) => Hessian(i)[i, j]));
        var minimum = sum.Solve(Pull(0) + Pull(1) + Pull(2) + Pull(3));
        var selfish = own.Solve(CreateVector.Dense(4, i => Pull(i)[i]));

        // An estimate of the slope g has covariance gᵢgⱼ, and variance the sum of the other squared slopes.
        static Matrix<double> Covariance(int agent, Vector<double> x)
        {
            var g = (Hessian(agent) * x) - Pull(agent);
            return CreateMatrix.Dense(4, 4, (i, j) => i != j ? g[i] * g[j] : ((g * g) - (g[i] * g[i])) * (i == agent ? 1 : Reuse));
        }

        var sd = PredictedSpread.After(Ticks, Scale, sum, Enumerable.Range(0, 4).Select(i => Covariance(i, minimum)).Aggregate((a, b) => a + b));
        var selfishSd = PredictedSpread.After(Ticks, Scale, own, CreateMatrix.DenseDiagonal(4, 4, i => Covariance(i, selfish)[i, i]));

        // Every mode of plain DSPG's flow decays at a rate of 3 or more.
        var leftOfStart = selfish.L2Norm() * Math.Pow((double)Offset / Ticks, 3 * Scale);
        var best = Vec.FromMathNet(minimum);
        double Distance(Vec x) => (x - best).Norm();
        var (together, alone) = (Play(Methods.DspgConsensus, coupled: !trials.Control), Play(trials.Control ? Methods.DspgConsensus : Methods.Dspg));
        return new(
        [
            .. Enumerable.Range(0, 4).Select(i => new Claim($"Where agent {i + 1} ends", "at the minimum of the sum")
                .Mean(best[i], sd[i], [.. together.Select(run => run[^1].X[i])])),
            new Claim("The fall of the mean square distance, in decades, from 1,000 to 10,000 ticks", "the rate is left open; 1/n gains give 1/n")
                .Near(1, 0.5, Math.Log10(together.Average(run => Math.Pow(Distance(run[^11].X), 2)) / together.Average(run => Math.Pow(Distance(run[^1].X), 2)))),
            new Claim("Where agent 4 ends under plain DSPG, in which each minds only its own objective", "plain DSPG needs a common minimiser")
                .Mean(selfish[3], selfishSd[3], [.. alone.Select(run => run[^1].X[3])], leftOfStart),
        ],
        [
            new Chart("Reaching the minimum of the sum", "Root mean square over the runs. Values and estimates cross up to two links, each losing 30%.",
                new("tick", true), new("distance from the minimum", true),
                [TrialSettings.Rms("DSPG consensus", together, Distance), TrialSettings.Rms("plain DSPG", alone, Distance)]),
        ]);
    }

    private static double Objective(int i, Vec x, bool coupled) =>
        Math.Pow((x - Vec.Repeat(i + 1, 4)).Norm(), 2) + Math.Pow(x[i] + (coupled ? (x[(i + 1) % 4] + x[(i + 2) % 4]) / 2 : 0) - (3 * i), 2);

    // Agent i's gradient is Hessian(i)·x − Pull(i).
    private static Matrix<double> Hessian(int i) => 2 * (CreateMatrix.DenseIdentity<double>(4) + Coupling.Row(i).OuterProduct(Coupling.Row(i)));

    private static Vector<double> Pull(int i) => 2 * ((3 * i * Coupling.Row(i)) + (i + 1));
}
