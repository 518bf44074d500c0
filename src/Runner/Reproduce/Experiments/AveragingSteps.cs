using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Runner;

/// <summary>Eight agents on a ring start at 0 to 7, and average.</summary>
/// <remarks>Each link fails, both ways at once, at 30% of the ticks, and adds noise of sd 0.5.</remarks>
internal static class AveragingSteps
{
    public const string Control = "every gain is 0.1, and links fail one way at a time";

    private const int Ticks = 10_000;
    private const int Agents = 8;
    private const double MeanStart = (Agents - 1) / 2.0;

    // Two decades before the end.
    private static readonly Index Tick100 = ^(1 + (2 * TrialSettings.PerDecade));

    public static Findings Run(TrialSettings trials)
    {
        IObservable<Iterate> Ring(Gain gain, Noise? noise, Seed seed)
        {
            var agents = Enumerable.Range(0, Agents).Select(i => Methods.Averaging([i], trials.Control ? 0.1 : gain, noise));
            var network = new Network(agents, Topology.Ring(Agents))
            {
                Channel = Channel.Erasure(0.3),
                Symmetric = !trials.Control,
                Seed = seed,
            };
            return network.Simulate(Ticks);
        }

        Curve Spread(string name, Gain gain)
        {
            var count = trials.Runs(200, 24, control: 4);
            var runs = trials.Repeat(count, seed => TrialSettings.Thin(Ring(gain, Noise.Normal(0.5), seed), Ticks));
            return TrialSettings.Rms(name, runs, x => x.PopulationStandardDeviation());
        }

        var large = Spread("0.1", 0.1);
        var small = Spread("0.01", 0.01);
        var falling = Spread("0.4 / n^0.6", Gain.Power(0.4, 0.6));
        var harmonic = Spread("0.4 / n", Gain.Power(0.4, 1));
        static double Final(Curve spread) => spread.Y.TakeLast(5).Average();
        var noiseless = Ring(0.1, null, trials.Seed).Wait().X;
        return new(
        [
            new Claim("The spread at tick 100 with gain 0.01, over that with 0.1", "a larger step converges faster")
                .AtLeast(2, small.Y[Tick100] / large.Y[Tick100]),
            new Claim("The final spread with gain 0.1, over that with 0.01: about √10", "a larger step filters the noise less")
                .Between(2.5, 4.5, Final(large) / Final(small)),
            new Claim("The final spread with 0.4 / n^0.6, over that with 0.01", "a falling step filters better")
                .AtMost(0.7, Final(falling) / Final(small)),
            new Claim("The final spread with 0.4 / n, over that with 0.4 / n^0.6", "falling too fast slows convergence")
                .AtLeast(5, Final(harmonic) / Final(falling)),
            new Claim("Without noise, the largest gap from the starts' mean", "the agents agree")
                .AtMost(1e-12, noiseless.Max(x => Math.Abs(x - MeanStart))),
        ],
        [
            new Chart(
                "Figure 15.2: four step sizes",
                "The standard deviation among the agents, as a root mean square over the runs.",
                new("tick", Logarithmic: true),
                new("disagreement", Logarithmic: true),
                [large, small, falling, harmonic]),
        ]);
    }
}
