namespace Spsa.Rx.Runner;

/// <summary>One-measurement SPSA on θ², with signs, a gain of n^−0.6 and starts uniform in ±10.</summary>
internal static class ActiveExploration
{
    public const string Control = "the oblivious and the active radii change places";

    private const int Steps = 10_000;

    public static Findings Run(TrialSettings trials)
    {
        static double Square(Vec x) => x[0] * x[0];
        Iterate[][] Play(Radius radius) => trials.Repeat(trials.Full ? 1000 : 200, seed => TrialSettings.Thin(
            Methods.OneMeasurement(Oracle.From(Square), [(20 * seed.Uniform(1)) - 10], radius, Gain.Power(1, 0.6), Perturbation.Bernoulli(seed)),
            Steps));

        var scale = Gain.Power(1, 0.3);
        var (oblivious, active, byValue) = trials.Control
            ? (Play(Radius.Active(scale)), Play(scale), Play(0.5))
            : (Play(scale), Play(Radius.Active(scale)), Play(Radius.ActiveByValue(0.5, Square, floor: 0)));
        static double Worst(Iterate[][] runs) => runs.Select(run => Math.Abs(run[^1].X[0])).Aggregate(Math.Max);
        static Chart Paths(string title, string caption, Iterate[][] runs, int points) => new(title, caption, new("step", true), new("|θ|", true),
            [.. runs.Take(4).Select((run, k) => new Curve($"run {k + 1}", [.. run.Take(points).Select(at => (double)at.Step)], [.. run.Take(points).Select(at => Math.Abs(at.X[0]))]))]);

        // Near 0 the iterate is a noisy contraction, with a standard deviation of ε·√a / 2.
        static double Reach(double radius) => 6 * radius * Math.Pow(Steps, -0.3) / 2;
        return new(
        [
            new Claim("The share of oblivious runs that overflow", "all four runs shown are unbounded")
                .AtLeast(0.5, oblivious.Average(run => run[^1].X.IsFinite ? 0.0 : 1)),
            new Claim("The worst final |θ| with the active gain (4a)", "it converges from any start").AtMost(Reach(scale[Steps]), Worst(active)),
            new Claim("The worst final |θ| with the active gain (4b)", "it converges from any start").AtMost(Reach(0.5), Worst(byValue)),
        ],
        [
            Paths("Figure 1a: the oblivious gain", "A line ends where its run overflows.", oblivious, 10),
            Paths("Figure 1b: the active gain", "The same starts and signs, with a radius that grows with |θ|.", active, int.MaxValue),
        ]);
    }
}
