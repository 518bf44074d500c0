namespace Spsa.Rx.Runner;

/// <summary>Five agents climb one plant with bounded derivatives, with γ = n^−0.75, ε = n^−0.2 and phases k mod τ.</summary>
internal static class DistributedKieferWolfowitzRates
{
    private const int Windows = 100_000;

    private static readonly Vec Best = [1, -1, 0.5, 2, -0.5];

    public static Findings Run(Trials trials)
    {
        // The two readings of a difference together have the variance of noise uniform in ±0.1.
        var noise = Noise.Uniform(0.1 / Math.Sqrt(6));
        int[] periods = [2, 3, 5, 10];
        var runs = periods.ToDictionary(tau => tau, tau => trials.Repeat(trials.Full ? 200 : 20, seed =>
        {
            var agents = Enumerable.Range(0, 5).Select(k => Methods.DistributedKieferWolfowitz(
                Oracle.From(Output).WithNoise(noise, seed.For(k)), [0.0], Gain.Power(1, 0.2), Gain.Power(1, 0.75), Timing.Fixed(tau, k % tau)));
            var states = new Plant(agents) { Seed = seed }.Simulate((long)tau * Windows);
            return Trials.Thin(states.Where(at => at.Step % tau == 0).Select(at => at with { Step = at.Step / tau }), Windows);
        }));

        // Thinned runs have ten points in a decade.
        static double Error(Vec z) => (z - Best).Norm();
        double[] Errors(int tau, int back) => Array.ConvertAll(runs[tau], run => Math.Pow(Error(run[^(1 + back)].X), 2));
        double[] Level(int tau, int back) => [.. runs[tau].Select(run => run[^(10 + back)..^back].Average(at => Math.Log(Error(at.X))))];
        Verdict Rms(int tau, int back, string windows, double low, double high)
        {
            var (squares, claim) = (Errors(tau, back), new Claim($"The RMS error after {windows} windows, τ = {tau}", "it converges almost surely"));
            var margin = Claim.Margin(squares) / (2 * Math.Sqrt(squares.Average()));
            return claim.Between(low - margin, high + margin, Math.Sqrt(squares.Average()));
        }

        return new(
        [
            .. periods.SelectMany(tau => new[] { Rms(tau, 10, "10⁴", 0.016, 0.020), Rms(tau, 0, "10⁵", 0.011, 0.012) }),
            new Claim("The exponent of the error against n", "−0.175, by Spall's theory of the synchronous case")
                .Mean(-0.175, [.. Level(3, 0).Zip(Level(3, 10), (late, early) => (late - early) / Math.Log(10))], precision: 0.03),
            new Claim("The error at τ = 10 over that at τ = 2, after as many windows", "steps should grow as (τ + 1)/2; they grow as τ, since a window does nearly as much for any τ")
                .Mean(Crowding(), [.. Level(10, 0).Zip(Level(2, 0), (slow, fast) => Math.Exp(slow - fast))], precision: 0.02),
        ],
        [
            new Chart("Convergence by windows", "Root mean square over the runs. The curves come together, so the cost in steps is proportional to τ.",
                new("window n", true), new("distance from the maximum", true),
                [.. periods.Select(tau => Trials.Rms($"τ = {tau}", runs[tau], Error)), Curve.Of("n^−0.175", [100, Windows], n => 0.05 * Math.Pow(n, -0.175), Stroke.Dashed)]),
        ]);
    }

    // A difference holds the curvature of the others' experiments too: ±ε·H/2 = ±0.75ε for each that is on in only one of its two
    // readings, where opposite ones cancel, and ±0.5ε for each pair that is on together. At τ = 2, three agents alternate with two,
    // which leaves one and four pairs. At τ = 10 each follows another, except the first. The noise has the variance 1/(300ε²).
    private static double Crowding() => Math.Exp(Enumerable.Range(41, 10).Average(tenths =>
    {
        var share = 300 * Math.Pow(10, -0.8 * tenths / 10);
        return Math.Log((1 + (share * 0.75 * 0.75 / 5)) / (1 + (share * ((0.75 * 0.75) + (4 * 0.5 * 0.5))))) / 2;
    }));

    private static double Output(Vec x)
    {
        var (each, sum) = (0.0, 0.0);
        foreach (var error in (x - Best).AsSpan())
        {
            (each, sum) = (each + Math.Sqrt(1 + (error * error)), sum + error);
        }

        return -each - (0.5 * Math.Sqrt(1 + (sum * sum)));
    }
}
