namespace Spsa.Rx.Runner;

/// <summary>Five agents climb one plant with bounded derivatives, with γ = n^−0.75, ε = n^−0.2 and phases k mod τ.</summary>
/// <remarks>
/// The synchronous baseline, Walrand's τ = 1, has all five experiment at once, every two steps. The typical error is the
/// geometric mean over the runs: at τ = 2 the first steps throw about one run in a thousand far off, which would swamp a
/// mean square.
/// </remarks>
internal static class DistributedKieferWolfowitzRates
{
    public const string Control = "the gain stops falling";

    // 10^4.6, so that it is one of a thinned run's ten points in a decade. The seventh from the end is then 10⁴.
    private const int Windows = 39_811;
    private const int ReferenceRuns = 1000;
    private const double Target = 0.02;
    private const double LogErrorSd = 0.38;
    private const double ExponentSd = 0.103;

    private static readonly Index TenThousandWindows = ^7;
    private static readonly Vec Best = [1, -1, 0.5, 2, -0.5];

    // From an independent program, as are the two standard deviations above.
    private static readonly Reference[] References =
    [
        new(Tau: 1, Error: 0.02856, Steps: 44_348, LogSd: 0.82),
        new(Tau: 2, Error: 0.01658, Steps: 11_766, LogSd: 0.96),
        new(Tau: 3, Error: 0.01637, Steps: 11_581, LogSd: 1.03),
        new(Tau: 5, Error: 0.01511, Steps: 10_697, LogSd: 1.79),
        new(Tau: 10, Error: 0.01576, Steps: 24_346, LogSd: 1.15),
    ];

    public static Findings Run(TrialSettings trials)
    {
        var count = trials.Runs(200, 40, control: 6);
        var gain = trials.Falling(Gain.Power(1, 0.75));
        var runs = References.ToDictionary(one => one.Tau, one => trials.Repeat(count, seed => Play(one.Tau, gain, seed)));
        var typical = runs.ToDictionary(one => one.Key, one => TypicalError(one.Key, one.Value));

        // The standard error of our mean less the reference's, for a standard deviation of 1.
        var unitError = Math.Sqrt((1.0 / count) + (1.0 / ReferenceRuns));

        Verdict Error(Reference one) =>
            new Claim($"The typical error after 10⁴ windows, {Name(one.Tau)}", "it converges almost surely")
                .Factor(one.Error, LogErrorSd * unitError, typical[one.Tau].Y[TenThousandWindows]);

        Verdict Slowdown(Reference one)
        {
            var synchronous = References[0];
            var expected = one.Steps / synchronous.Steps;
            var logError = double.Hypot(one.LogSd, synchronous.LogSd) * unitError;
            var measured = StepsToTarget(typical[one.Tau]) / StepsToTarget(typical[synchronous.Tau]);
            var claim = new Claim(
                $"Steps to an error of {Target} at τ = {one.Tau}, over the synchronous steps",
                $"conjectured for the limit: (τ + 1)/2 = {(one.Tau + 1) / 2.0}");
            return claim.Factor(expected, logError, measured);
        }

        return new(
        [
            .. References.Select(Error),
            new Claim("The exponent of the error against n, τ = 10", "−0.175, by Spall's theory of the synchronous case")
                .Mean(-0.175, ExponentSd, Array.ConvertAll(runs[10], Exponent), precision: 0.03),
            .. References[1..].Select(Slowdown),
        ],
        [
            new Chart(
                "Convergence by steps",
                "The geometric mean over the runs. Agents that experiment at once disturb each other the most.",
                new("step", Logarithmic: true),
                new("distance from the maximum", Logarithmic: true),
                [.. References.Select(one => typical[one.Tau])]),
        ]);
    }

    private static int Period(int tau) => Math.Max(tau, 2);

    private static string Name(int tau) => tau == 1 ? "synchronous" : $"τ = {tau}";

    private static double LogError(Iterate at) => Math.Log((at.X - Best).Norm());

    // One run, with its steps counted in windows.
    private static Iterate[] Play(int tau, Gain gain, Seed seed)
    {
        // The two readings of a difference together have the variance of noise uniform in ±0.1.
        var noise = Noise.Uniform(0.1 / Math.Sqrt(6));
        var radius = Gain.Power(1, 0.2);
        var period = Period(tau);
        var agents = Enumerable.Range(0, Best.Length).Select(k => Methods.DistributedKieferWolfowitz(
            Oracle.From(Output).WithNoise(noise, seed.For(k)), [0.0], radius, gain, Timing.Fixed(period, k % tau)));
        var states = new Plant(agents) { Seed = seed }.Simulate((long)period * Windows);
        var windows = states.Where(at => at.Step % period == 0).Select(at => at with { Step = at.Step / period });
        return TrialSettings.Thin(windows, Windows);
    }

    private static Curve TypicalError(int tau, Iterate[][] runs)
    {
        var steps = runs[0].Select(window => (double)window.Step * Period(tau));
        var geometricMeans = runs[0].Select((_, k) => Math.Exp(runs.Average(run => LogError(run[k]))));
        return new(Name(tau), [.. steps], [.. geometricMeans]);
    }

    // The slope of ln(error) against ln(n), from the last five points and the five that lie a decade before them.
    private static double Exponent(Iterate[] run)
    {
        var late = run[^5..].Average(LogError);
        var decadeEarlier = run[^15..^10].Average(LogError);
        return (late - decadeEarlier) / Math.Log(10);
    }

    // Where the curve first falls below the target, interpolated on logarithmic axes.
    private static double StepsToTarget(Curve error)
    {
        var below = error.Y.ToList().FindIndex(y => y < Target);
        if (below <= 0)
        {
            return double.NaN;
        }

        var above = below - 1;
        var fallNeeded = Math.Log(error.Y[above] / Target);
        var wholeFall = Math.Log(error.Y[above] / error.Y[below]);
        return error.X[above] * Math.Pow(error.X[below] / error.X[above], fallNeeded / wholeFall);
    }

    // −Σ√(1 + eᵢ²) − ½·√(1 + (Σeᵢ)²), where e = x − Best.
    private static double Output(Vec x)
    {
        var separate = 0.0;
        var sum = 0.0;
        foreach (var error in (x - Best).AsSpan())
        {
            separate += Math.Sqrt(1 + (error * error));
            sum += error;
        }

        var coupled = 0.5 * Math.Sqrt(1 + (sum * sum));
        return -separate - coupled;
    }

    /// <param name="Tau">The window τ.</param>
    /// <param name="Error">The typical error after 10⁴ windows.</param>
    /// <param name="Steps">The steps to the target.</param>
    /// <param name="LogSd">The standard error of their logarithm, times √runs.</param>
    private sealed record Reference(int Tau, double Error, double Steps, double LogSd);
}
