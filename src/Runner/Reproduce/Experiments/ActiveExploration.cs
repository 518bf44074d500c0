namespace Spsa.Rx.Runner;

/// <summary>One-measurement SPSA on θ², with signs, a gain of n^−0.6 and starts uniform in ±10.</summary>
internal static class ActiveExploration
{
    public const string Control = "the oblivious and the active radii change places";

    private const int Steps = 10_000;
    private const double GainExponent = 0.6;
    private const double ValueScale = 0.5;

    public static Findings Run(TrialSettings trials)
    {
        Iterate[][] Play(Radius radius) => trials.Repeat(trials.Full ? 1000 : 200, seed => PlayOnce(radius, seed));

        var scale = Gain.Power(1, 0.3);
        var oblivious = Play(trials.Control ? Radius.Active(scale) : scale);
        var active = Play(trials.Control ? scale : Radius.Active(scale));
        var byValue = Play(trials.Control ? ValueScale : Radius.ActiveByValue(ValueScale, Square, floor: 0));
        return new(
        [
            new Claim("The share of oblivious runs that overflow", "all four runs shown are unbounded")
                .AtLeast(0.5, oblivious.Average(run => run[^1].X.IsFinite ? 0.0 : 1)),
            new Claim("The worst final |θ| with the active gain (4a)", "it converges from any start")
                .AtMost(SixDeviations(scale[Steps]), Worst(active)),
            new Claim("The worst final |θ| with the active gain (4b)", "it converges from any start")
                .AtMost(SixDeviations(ValueScale), Worst(byValue)),
        ],
        [
            Paths("Figure 1a: the oblivious gain", "A line ends where its run overflows.", oblivious.Select(FirstPoints)),
            Paths("Figure 1b: the active gain", "The same starts and signs, with a radius that grows with |θ|.", active),
        ]);
    }

    private static double Square(Vec x) => x[0] * x[0];

    private static double Size(Iterate at) => Math.Abs(at.X[0]);

    private static Iterate[] PlayOnce(Radius radius, Seed seed)
    {
        var start = (20 * seed.Uniform(1)) - 10;
        var gain = Gain.Power(1, GainExponent);
        var run = Methods.OneMeasurement(Oracle.From(Square), [start], radius, gain, Perturbation.Bernoulli(seed));
        return TrialSettings.Thin(run, Steps);
    }

    private static Iterate[] FirstPoints(Iterate[] run) => [.. run.Take(10)];

    private static double Worst(Iterate[][] runs) => runs.Select(run => Size(run[^1])).Aggregate(Math.Max);

    // Near 0 the iterate is a noisy contraction, with a standard deviation of ε·√a / 2.
    private static double SixDeviations(double radius)
    {
        var rootOfLastGain = Math.Pow(Steps, -GainExponent / 2);
        return 6 * radius * rootOfLastGain / 2;
    }

    private static Chart Paths(string title, string caption, IEnumerable<Iterate[]> runs)
    {
        static Curve Path(Iterate[] run, int k) => new($"run {k + 1}", TrialSettings.StepsOf(run), Array.ConvertAll(run, Size));
        return new(title, caption, new("step", Logarithmic: true), new("|θ|", Logarithmic: true), [.. runs.Take(4).Select(Path)]);
    }
}
