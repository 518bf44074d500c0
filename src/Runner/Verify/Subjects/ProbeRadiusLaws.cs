using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>How far from an iterate each kind of radius probes.</summary>
internal static class ProbeRadiusLaws
{
    public static Law Oblivious(Func<double, Radius> constant, Func<Gain, Radius> scheduled) => Formula(
        "an oblivious radius follows its schedule", "Lauand and Meyn", (run, gain, at) =>
        {
            Is(run.Radius, constant(run.Radius), at);
            Is(ScaleAt(gain, at), scheduled(gain.ToGain()), at);
        });

    public static Law Function(Func<Func<Iterate, double>, Radius> from) => Formula(
        "a radius is its function of the iterate", ProbeRun.Definition, (run, gain, at) =>
        {
            double Function(Iterate iterate) => (run.Radius * iterate.X.Norm()) + ScaleAt(gain, iterate);
            Is(Function(at), from(Function), at);
        });

    public static Law Active(Func<Gain, Vec, double, Radius> active) => Formula(
        "an active radius grows with the distance", "Lauand and Meyn, 4a", (run, gain, at) =>
        {
            var (centre, spread) = (10 * run.Numbers("centre"), run.Radius);
            double Expected(Vec away) => ScaleAt(gain, at) * Math.Sqrt(1 + away.Sum(v => Math.Pow(v / spread, 2)));
            Is(Expected(at.X - centre), active(gain.ToGain(), centre, spread), at);
            Is(Expected(at.X), active(gain.ToGain(), default, spread), at);
        });

    public static Law ActiveByValue(Func<Gain, Func<Vec, double>, double, Radius> active) => Formula(
        "an active radius grows with the value", "Lauand and Meyn, 4b", (run, gain, at) =>
        {
            double Objective(Vec x) => run.Radius * Math.Pow(x[0], 5);
            var floor = 10 * run.Numbers("floor")[0];
            var excess = Math.Max(0, Objective(at.X) - floor);
            Is(ScaleAt(gain, at) * Math.Sqrt(1 + excess), active(gain.ToGain(), Objective, floor), at);
        });

    /// <summary>With c ~ n^−γ, the bias vanishes if γ &gt; 0, and some gain still averages the noise out if γ &lt; 1/2.</summary>
    public static Law Automatic(Func<IObservable<Direction>, IObservable<Probe>> probe) =>
        Law.Exact("an untuned radius starts in proportion and shrinks slowly", "Spall (1992), A1", ProbeRun.Cases(), one =>
        {
            var run = one with { FirstStep = 0, Batch = 1 };
            var unit = Math.Pow(10, run.Choice("unit", 13) - 6);

            // The updates are numbered 1, 4, 16 and so on, and each point is further out than the last.
            var iterates = run.Iterates.Select((at, k) => new Iterate(unit * (1 << k) * at.X, (1L << (2 * k)) - 1)).ToList();
            var radii = probe(iterates.ToObservable().Perturb(run.Source)).Select(laid => laid.Radius).OneForEach(run);
            var share = radii[0] / (iterates[0].X.Norm() / Math.Sqrt(run.Dimension));
            LawAssert.That(share is > 0.01 and < 1, $"the first radius is {share:G3} times the start's size");
            foreach (var (before, after) in radii.Zip(radii.Skip(1)))
            {
                var exponent = Math.Log(before / after, 4);
                LawAssert.That(exponent is > 0.05 and < 0.5, $"it shrinks with the exponent {exponent:G3}");
            }
        });

    private static Law Formula(string name, string source, Action<ProbeRun, PowerLaw, Iterate> check) =>
        Law.Exact(name, source, ProbeRun.Cases().With(Generators.Gains()), one =>
        {
            var (run, gain) = one;
            run.Iterates.ForEach(at => check(run, gain with { Scale = 64 * gain.Scale * run.Radius }, at));
        });

    private static double ScaleAt(PowerLaw gain, Iterate at) => gain.Scale / Math.Pow(at.Step + 1 + gain.Offset, gain.Exponent);

    private static void Is(double expected, Radius radius, Iterate at)
    {
        LawAssert.That(!radius.IsAuto, $"it passes for the automatic radius");
        ProbeAssert.Near([expected], [radius[at]], 1e-9, $"the radius of update {at.Step + 1}");
    }
}
