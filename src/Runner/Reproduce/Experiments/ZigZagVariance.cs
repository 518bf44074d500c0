using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Runner;

/// <summary>The variance over runs of the mean gradient, times the steps averaged.</summary>
/// <remarks>The reduced size has fewer runs, not shorter ones.</remarks>
internal static class ZigZagVariance
{
    public const string Control = "zig-zag and independent directions change places, without noise";

    private const int Steps = 500_000;
    private const int Transient = 150_000;
    private const int ReferenceRuns = 1000;
    private const double NoiseSd = 0.5;

    private static readonly double[] Scales = [0.05, 0.07, 0.1];

    public static Findings Run(TrialSettings trials)
    {
        var runs = trials.Runs(100, 20, control: 12);
        double[] Variances(bool zigZag, Noise? noise) => Array.ConvertAll(Scales, scale =>
        {
            var means = trials.Repeat(runs, seed => MeanGradient(scale, zigZag != trials.Control, noise, seed));
            return (Steps - Transient) * means.Variance();
        });

        var plain = Variances(zigZag: false, null);
        var zigZagged = Variances(zigZag: true, null);
        var plainNoisy = trials.Control ? plain : Variances(zigZag: false, Noise.Normal(NoiseSd));
        var zigZaggedNoisy = trials.Control ? zigZagged : Variances(zigZag: true, Noise.Normal(NoiseSd));

        // The expected values come from an independent program. Noise adds its variance to Γ(θ*)² in the i.i.d. row.
        var optimum = Brent.FindRoot(Slope, 0, 1, accuracy: 1e-13);
        var noiseFactor = 1 + (NoiseSd * NoiseSd / Math.Pow(Gamma(optimum), 2));
        double[] independent = [11_600, 5_750, 2_760];
        double[] alternating = [0.043, 0.058, 0.094];
        Row[] rows =
        [
            new("i.i.d.", "it grows as 1/ε²", independent, plain),
            new("zig-zag", "it vanishes as ε² in the limit; at this horizon it is nearer ε^1.1", alternating, zigZagged),
            new("i.i.d., noise 0.5", "noise is not studied", [.. independent.Select(v => v * noiseFactor)], plainNoisy),
            new("zig-zag, noise 0.5", "noise is not studied; zig-zag does not cancel it", [170, 100, 56], zigZaggedNoisy),
        ];

        // Both scales meet the same draws, so most of the scatter cancels. An independent program's 1,024 runs give 1.15,
        // and resampling them gives a standard error of 0.65/√runs.
        var exponent = Math.Log2(zigZagged[^1] / zigZagged[0]);
        var tolerance = Claim.StandardErrors * 0.65 * Math.Sqrt((1.0 / runs) + (1.0 / ReferenceRuns));
        return new(
        [
            .. rows.SelectMany(row => Verdicts(row, runs)),
            new Claim(
                "The exponent of zig-zag's variance against ε, from 0.05 to 0.1",
                "2, which holds only in the limit",
                PaperIsWrong: true).Near(1.15, tolerance, exponent),
            new Claim("The minimum of θ² − cos θ − sin(5θ)/5 + 4", "it is at 0; the slope there is −1", PaperIsWrong: true)
            {
                Arithmetic = true,
            }.Near(0.191815928936, 1e-11, optimum),
        ],
        [
            new Chart(
                "Figure 2: the scaled variance",
                $"{runs} runs for each point. Zig-zag cancels the objective's level, but not measurement noise.",
                new("exploration scale ε"),
                new("scaled variance of the mean gradient", Logarithmic: true),
                [.. rows.Select(row => new Curve(row.Name, Scales, row.Measured, Stroke.LineAndPoints))]),
        ]);
    }

    private static double Gamma(double x) => (x * x) - Math.Cos(x) - (Math.Sin(5 * x) / 5) + 4;

    private static double Slope(double x) => (2 * x) + Math.Sin(x) - Math.Cos(5 * x);

    // The mean of Γ′ along one run, after its transient.
    private static double MeanGradient(double scale, bool zigZag, Noise? noise, Seed seed)
    {
        var clean = Oracle.From(x => Gamma(x[0]));
        var oracle = noise is null ? clean : clean.WithNoise(noise, seed);
        var start = (20 * seed.Uniform(1)) - 10;
        var independent = Perturbation.Uniform(seed);
        var directions = zigZag ? independent.ZigZag() : independent;
        var run = Methods.OneMeasurement(oracle, [start], Radius.Active(scale), Gain.Power(1, 0.6), directions);
        return run.Take(Steps).TargetBias(x => [Slope(x[0])], after: Transient).Wait()[0];
    }

    // The ratio of two sample variances follows Fisher's F.
    private static IEnumerable<Verdict> Verdicts(Row row, int runs)
    {
        var tail = Normal.CDF(0, 1, -Claim.StandardErrors);
        var lowRatio = FisherSnedecor.InvCDF(runs - 1, ReferenceRuns - 1, tail);
        var highRatio = FisherSnedecor.InvCDF(runs - 1, ReferenceRuns - 1, 1 - tail);
        return row.Expected.Select((expected, i) =>
            new Claim($"Scaled variance, {row.Name}, ε = {Scales[i]} (reference {Numbers.Short(expected, 3)})", row.Paper)
                .Between(lowRatio * expected, highRatio * expected, row.Measured[i]));
    }

    /// <summary>One way to explore, and its scaled variance at each scale.</summary>
    private sealed record Row(string Name, string Paper, double[] Expected, double[] Measured);
}
