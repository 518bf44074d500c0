namespace Spsa.Rx.Runner;

/// <summary>Five agents climb one plant with bounded derivatives, with γ = n^−0.75, ε = n^−0.2 and phases k mod τ.</summary>
/// <remarks>
/// The synchronous baseline, Walrand's τ = 1, has all five experiment at once, every two steps. The typical error is the geometric
/// mean over the runs: at τ = 2 the first steps throw about one run in a thousand far off, which would swamp a mean square.
/// </remarks>
internal static class DistributedKieferWolfowitzRates
{
    public const string Control = "the gain stops falling";

    // 10^4.6, so that it is one of a thinned run's ten points in a decade.
    private const int Windows = 39_811;
    private const int ReferenceRuns = 1000;
    private const double Target = 0.02;
    private const double LogErrorSd = 0.38;
    private const double ExponentSd = 0.103;

    private static readonly Vec Best = [1, -1, 0.5, 2, -0.5];

    // From an independent program: the typical error after 10⁴ windows, the steps to the target, and the standard error
    // of their logarithm times √runs. The two standard deviations above are its too.
    private static readonly (int Tau, double Error, double Steps, double LogSd)[] References =
        [(1, 0.02856, 44_348, 0.82), (2, 0.01658, 11_766, 0.96), (3, 0.01637, 11_581, 1.03), (5, 0.01511, 10_697, 1.79), (10, 0.01576, 24_346, 1.15)];

    public static Findings Run(TrialSettings trials)
    {
        // The two readings of a difference together have the variance of noise uniform in ±0.1.
        var noise = Noise.Uniform(0.1 / Math.Sqrt(6));
        var count = trials.Runs(200, 40, control: 6);
        static int Period(int tau) => Math.Max(tau, 2);
        var runs = References.ToDictionary(one => one.Tau, one => trials.Repeat(count, seed =>
        {
            var period = Period(one.Tau);
            var agents = Enumerable.Range(0, 5).Select(k => Methods.DistributedKieferWolfowitz(
                Oracle.From(Output).WithNoise(noise, seed.For(k)), [0.0], Gain.Power(1, 0.2), trials.Falling(Gain.Power(1, 0.75)), Timing.Fixed(period, k % one.Tau)));
            var states = new Plant(agents) { Seed = seed }.Simulate((long)period * Windows);
            return TrialSettings.Thin(states.Where(at => at.Step % period == 0).Select(at => at with { Step = at.Step / period }), Windows);
        }));

        static double LogError(Iterate at) => Math.Log((at.X - Best).Norm());
        static string Name(int tau) => tau == 1 ? "synchronous" : $"τ = {tau}";
        var typical = runs.ToDictionary(one => one.Key, one => new Curve(
            Name(one.Key),
            [.. one.Value[0].Select(at => (double)at.Step * Period(one.Key))],
            [.. one.Value[0].Select((_, k) => Math.Exp(one.Value.Average(run => LogError(run[k]))))]));

        var (baseline, share) = (References[0], Math.Sqrt((1.0 / count) + (1.0 / ReferenceRuns)));
        return new(
        [
            .. References.Select(one => new Claim($"The typical error after 10⁴ windows, {Name(one.Tau)}", "it converges almost surely")
                .Factor(one.Error, LogErrorSd * share, typical[one.Tau].Y[^7])),
            new Claim("The exponent of the error against n, τ = 10", "−0.175, by Spall's theory of the synchronous case").Mean(
                -0.175, ExponentSd, [.. runs[10].Select(run => (run[^5..].Average(LogError) - run[^15..^10].Average(LogError)) / Math.Log(10))], precision: 0.03),
            .. References[1..].Select(one =>
                new Claim($"Steps to an error of {Target} at τ = {one.Tau}, over the synchronous steps", $"conjectured for the limit: (τ + 1)/2 = {(one.Tau + 1) / 2.0}")
                    .Factor(one.Steps / baseline.Steps, double.Hypot(one.LogSd, baseline.LogSd) * share, StepsToTarget(typical[one.Tau]) / StepsToTarget(typical[1]))),
        ],
        [
            new Chart("Convergence by steps", "The geometric mean over the runs. Agents that experiment at once disturb each other the most.",
                new("step", true), new("distance from the maximum", true), [.. References.Select(one => typical[one.Tau])]),
        ]);
    }

    // Where the curve first falls below the target, interpolated on logarithmic axes.
    private static double StepsToTarget(Curve error) => error.Y.ToList().FindIndex(y => y < Target) is > 0 and var k
        ? error.X[k - 1] * Math.Pow(error.X[k] / error.X[k - 1], Math.Log(error.Y[k - 1] / Target) / Math.Log(error.Y[k - 1] / error.Y[k]))
        : double.NaN;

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
