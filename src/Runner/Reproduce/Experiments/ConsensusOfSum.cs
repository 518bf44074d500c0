using MathNet.Numerics.LinearAlgebra;

namespace Spsa.Rx.Runner;

/// <summary>Four agents on a lossy ring with relays. Agent i has ‖x − (i + 1)‖² + (xᵢ + xᵢ₊₁/2 + xᵢ₊₂/2 − 3i)².</summary>
/// <remarks>The second term couples it to a neighbour, and to the agent that it hears only through a relay.</remarks>
internal static class ConsensusOfSum
{
    public const string Control = "consensus agents drop the terms that couple them, and plain agents share their estimates";

    private const int Count = 4;
    private const int Ticks = 10_000;
    private const double GainScale = 0.5;
    private const int GainOffset = 50;

    // An estimate is used again until a newer one arrives. Over these links, the mean square of its count of uses is 2.6.
    private const double Reuse = 2.6;

    // Every mode of plain DSPG's flow decays at this rate or more.
    private const double SlowestDecay = 3;

    private static readonly Index DecadeBeforeEnd = ^(1 + TrialSettings.PerDecade);

    private static IEnumerable<int> Agents => Enumerable.Range(0, Count);

    public static Findings Run(TrialSettings trials)
    {
        var together = Play(trials, Methods.DspgConsensus, coupled: !trials.Control);
        var alone = Play(trials, trials.Control ? Methods.DspgConsensus : Methods.Dspg, coupled: true);

        var (minimum, sd) = MinimumOfSum();
        double Distance(Vec x) => (x - minimum).Norm();
        double MeanSquare(Index when) => together.Average(run => Math.Pow(Distance(run[when].X), 2));
        var decadesFallen = Math.Log10(MeanSquare(DecadeBeforeEnd) / MeanSquare(^1));

        var (equilibrium, equilibriumSd) = Equilibrium();
        var leftOfStart = equilibrium.L2Norm() * Math.Pow((double)GainOffset / Ticks, SlowestDecay * GainScale);
        static double[] Ends(Iterate[][] runs, int agent) => Array.ConvertAll(runs, run => run[^1].X[agent]);
        return new(
        [
            .. Agents.Select(i =>
                new Claim($"Where agent {i + 1} ends", "at the minimum of the sum").Mean(minimum[i], sd[i], Ends(together, i))),
            new Claim(
                "The fall of the mean square distance, in decades, from 1,000 to 10,000 ticks",
                "the rate is left open; 1/n gains give 1/n").Near(1, 0.5, decadesFallen),
            new Claim(
                "Where agent 4 ends under plain DSPG, in which each minds only its own objective",
                "plain DSPG needs a common minimiser").Mean(equilibrium[3], equilibriumSd[3], Ends(alone, 3), leftOfStart),
        ],
        [
            new Chart(
                "Reaching the minimum of the sum",
                "Root mean square over the runs. Values and estimates cross up to two links, each losing 30%.",
                new("tick", Logarithmic: true),
                new("distance from the minimum", Logarithmic: true),
                [TrialSettings.Rms("DSPG consensus", together, Distance), TrialSettings.Rms("plain DSPG", alone, Distance)]),
        ]);
    }

    private static Iterate[][] Play(TrialSettings trials, Func<Oracle, Vec, Radius, Gain, Agent> method, bool coupled) =>
        trials.Repeat(trials.Runs(200, 40, control: 10), seed =>
        {
            var gain = Gain.Power(GainScale, 1, GainOffset);
            var agents = Agents.Select(i => method(Oracle.From(x => Objective(i, x, coupled)), [0.0], 0.1, gain));
            var channel = Channel.Erasure(0.3).Then(Channel.Delay(Latency.Geometric(1)));
            var network = new Network(agents, Topology.Ring(Count).Relayed(2)) { Channel = channel, Seed = seed };
            return TrialSettings.Thin(network.Simulate(Ticks), Ticks);
        });

    private static double Objective(int i, Vec x, bool coupled)
    {
        var distance = (x - Vec.Repeat(i + 1, Count)).Norm();
        var peers = coupled ? (x[(i + 1) % Count] + x[(i + 2) % Count]) / 2 : 0;
        var residual = x[i] + peers - (3 * i);
        return Math.Pow(distance, 2) + Math.Pow(residual, 2);
    }

    // Where the gradients add up to zero, and how widely consensus should scatter about that.
    private static (Vec X, Vec Sd) MinimumOfSum()
    {
        var hessian = Agents.Select(Hessian).Aggregate((a, b) => a + b);
        var minimum = hessian.Solve(Agents.Select(Pull).Aggregate((a, b) => a + b));
        var noise = Agents.Select(i => Covariance(i, minimum)).Aggregate((a, b) => a + b);
        return (Vec.FromMathNet(minimum), PredictedSpread.After(Ticks, GainScale, hessian, noise));
    }

    // Where each agent's slope along its own variable is zero, and how widely plain DSPG should scatter about that.
    private static (Vector<double> X, Vec Sd) Equilibrium()
    {
        var ownRows = CreateMatrix.Dense(Count, Count, (i, j) => Hessian(i)[i, j]);
        var equilibrium = ownRows.Solve(CreateVector.Dense(Count, i => Pull(i)[i]));
        var noise = CreateMatrix.DenseDiagonal(Count, Count, i => Covariance(i, equilibrium)[i, i]);
        return (equilibrium, PredictedSpread.After(Ticks, GainScale, ownRows, noise));
    }

    // An estimate of the slope g has covariance gᵢgⱼ, and variance the sum of the other squared slopes.
    private static Matrix<double> Covariance(int agent, Vector<double> x)
    {
        var g = (Hessian(agent) * x) - Pull(agent);
        double Variance(int i)
        {
            var otherSquares = (g * g) - (g[i] * g[i]);
            return i == agent ? otherSquares : otherSquares * Reuse;
        }

        return CreateMatrix.Dense(Count, Count, (i, j) => i == j ? Variance(i) : g[i] * g[j]);
    }

    // The weights w of the second term, (w·x − 3i)².
    private static Vector<double> Weights(int i)
    {
        double[] fromOwn = [1, 0.5, 0.5, 0];
        return CreateVector.Dense(Count, j => fromOwn[(j - i + Count) % Count]);
    }

    // Agent i's gradient is Hessian(i)·x − Pull(i).
    private static Matrix<double> Hessian(int i) =>
        2 * (CreateMatrix.DenseIdentity<double>(Count) + Weights(i).OuterProduct(Weights(i)));

    private static Vector<double> Pull(int i) => 2 * ((3 * i * Weights(i)) + (i + 1));
}
