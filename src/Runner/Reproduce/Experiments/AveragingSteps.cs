using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Runner;

/// <summary>Eight agents on a ring start at 0 to 7. Each link fails, both ways at once, at 30% of the ticks, and adds noise of sd 0.5.</summary>
internal static class AveragingSteps
{
    public const string Control = "every gain is 0.1, and links fail one way at a time";

    private const int Ticks = 10_000;

    public static Findings Run(TrialSettings trials)
    {
        IObservable<Iterate> Ring(Gain gain, Noise? noise, Seed seed) =>
            new Network(Enumerable.Range(0, 8).Select(i => Methods.Averaging([i], trials.Control ? 0.1 : gain, noise)), Topology.Ring(8))
            {
                Channel = Channel.Erasure(0.3),
                Symmetric = !trials.Control,
                Seed = seed,
            }.Simulate(Ticks);

        static double Spread(Vec x) => x.PopulationStandardDeviation();
        Curve Play(string name, Gain gain) =>
            TrialSettings.Rms(name, trials.Repeat(trials.Runs(200, 24, control: 4), seed => TrialSettings.Thin(Ring(gain, Noise.Normal(0.5), seed), Ticks)), Spread);

        var (large, small) = (Play("0.1", 0.1), Play("0.01", 0.01));
        var (falling, hasty) = (Play("0.4 / n^0.6", Gain.Power(0.4, 0.6)), Play("0.4 / n", Gain.Power(0.4, 1)));
        static double Floor(Curve curve) => curve.Y.TakeLast(5).Average();
        var quiet = Ring(0.1, null, trials.Seed).Wait().X;
        return new(
        [
            new Claim("The spread at tick 100 with gain 0.01, over that with 0.1", "a larger step converges faster").AtLeast(2, small.Y[^21] / large.Y[^21]),
            new Claim("The final spread with gain 0.1, over that with 0.01: about √10", "a larger step filters the noise less").Between(2.5, 4.5, Floor(large) / Floor(small)),
            new Claim("The final spread with 0.4 / n^0.6, over that with 0.01", "a falling step filters better").AtMost(0.7, Floor(falling) / Floor(small)),
            new Claim("The final spread with 0.4 / n, over that with 0.4 / n^0.6", "falling too fast slows convergence").AtLeast(5, Floor(hasty) / Floor(falling)),
            new Claim("Without noise, the largest gap from the starts' mean", "the agents agree").AtMost(1e-12, quiet.Max(x => Math.Abs(x - 3.5))),
        ],
        [
            new Chart("Figure 15.2: four step sizes", "The standard deviation among the agents, as a root mean square over the runs.",
                new("tick", true), new("disagreement", true), [large, small, falling, hasty]),
        ]);
    }
}
