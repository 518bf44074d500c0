using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;
using MathNet.Numerics.Statistics;

namespace Spsa.Rx.Runner;

/// <summary>The variance over runs of the mean gradient, times the steps averaged. The reduced size has fewer runs, not shorter ones.</summary>
internal static class ZigZagVariance
{
    public const string Control = "zig-zag and independent directions change places, without noise";

    private const int Steps = 500_000;
    private const int Transient = 150_000;
    private const int ReferenceRuns = 1000;

    public static Findings Run(TrialSettings trials)
    {
        static double Gamma(double x) => (x * x) - Math.Cos(x) - (Math.Sin(5 * x) / 5) + 4;
        static double Slope(double x) => (2 * x) + Math.Sin(x) - Math.Cos(5 * x);
        double[] scales = [0.05, 0.07, 0.1];
        var runs = trials.Runs(100, 20, control: 12);
        double[] Variances(bool zigZag, double noise) => Array.ConvertAll(scales, scale => (Steps - Transient) * trials.Repeat(runs, seed =>
        {
            var (clean, source) = (Oracle.From(x => Gamma(x[0])), Perturbation.Uniform(seed));
            return Methods.OneMeasurement(
                    noise == 0 ? clean : clean.WithNoise(Noise.Normal(noise), seed), [(20 * seed.Uniform(1)) - 10],
                    Radius.Active(scale), Gain.Power(1, 0.6), zigZag != trials.Control ? source.ZigZag() : source)
                .Take(Steps).TargetBias(x => [Slope(x[0])], after: Transient).Wait()[0];
        }).Variance());

        // The expected values come from an independent program. Noise adds its variance to Γ(θ*)² in the i.i.d. row.
        var optimum = Brent.FindRoot(Slope, 0, 1, accuracy: 1e-13);
        var (plain, zigZagged) = (Variances(false, 0), Variances(true, 0));
        double[] independent = [11_600, 5_750, 2_760];
        (string Name, string Paper, double[] Expected, double[] Measured)[] rows =
        [
            ("i.i.d.", "it grows as 1/ε²", independent, plain),
            ("zig-zag", "it vanishes as ε² in the limit; at this horizon it is nearer ε^1.1", [0.043, 0.058, 0.094], zigZagged),
            ("i.i.d., noise 0.5", "noise is not studied", [.. independent.Select(v => v * (1 + (0.25 / Math.Pow(Gamma(optimum), 2))))], trials.Control ? plain : Variances(false, 0.5)),
            ("zig-zag, noise 0.5", "noise is not studied; zig-zag does not cancel it", [170, 100, 56], trials.Control ? zigZagged : Variances(true, 0.5)),
        ];

        // The ratio of two sample variances follows Fisher's F.
        var rare = Normal.CDF(0, 1, -Claim.StandardErrors);
        var (low, high) = (FisherSnedecor.InvCDF(runs - 1, ReferenceRuns - 1, rare), FisherSnedecor.InvCDF(runs - 1, ReferenceRuns - 1, 1 - rare));
        return new(
        [
            .. rows.SelectMany(row => scales.Select((scale, i) =>
                new Claim($"Scaled variance, {row.Name}, ε = {scale} (reference {Numbers.Short(row.Expected[i], 3)})", row.Paper)
                    .Between(low * row.Expected[i], high * row.Expected[i], row.Measured[i]))),

            // Both scales meet the same draws, so most of the scatter cancels. An independent program's 1,024 runs give 1.15,
            // and resampling them gives a standard error of 0.65/√runs.
            new Claim("The exponent of zig-zag's variance against ε, from 0.05 to 0.1", "2, which holds only in the limit", true)
                .Near(1.15, Claim.StandardErrors * 0.65 * Math.Sqrt((1.0 / runs) + (1.0 / ReferenceRuns)), Math.Log2(zigZagged[2] / zigZagged[0])),
            new Claim("The minimum of θ² − cos θ − sin(5θ)/5 + 4", "it is at 0; the slope there is −1", true) { Arithmetic = true }.Near(0.191815928936, 1e-11, optimum),
        ],
        [
            new Chart("Figure 2: the scaled variance", $"{runs} runs for each point. Zig-zag cancels the objective's level, but not measurement noise.",
                new("exploration scale ε"), new("scaled variance of the mean gradient", true),
                [.. rows.Select(row => new Curve(row.Name, scales, row.Measured, Stroke.LineAndPoints))]),
        ]);
    }
}
