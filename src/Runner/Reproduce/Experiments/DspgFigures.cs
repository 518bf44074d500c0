namespace Spsa.Rx.Runner;

/// <summary>Random quadratics on a complete graph for 20,000 ticks, over the radius c and the chance of delivery p.</summary>
internal static class DspgFigures
{
    public const string Control = "one-sided differences, over links that lose everything at p = 0.3";

    private const double Rounding = 2.220446049250313e-16;

    public static Findings Run(TrialSettings trials)
    {
        double[] radii = trials.Full ? [.. Enumerable.Range(1, 100).Select(k => k / 10.0)] : trials.Control ? [0.1] : [0.1, 0.5, 1, 2, 5, 10];
        double[] deliveries = trials.Full ? [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9] : [0.3, 0.5, 0.7, 0.9];
        var diminishing = Gain.Constant(0.001).Until(5000, Gain.Power(50, 1));
        Dictionary<(double C, double P), Vec[]> Sweep(int agents, int runs, Gain gain, double[] chances) =>
            radii.SelectMany(c => chances.Select(p => (C: c, P: p))).ToDictionary(cell => cell, cell => trials.Repeat(runs, seed =>
            {
                var dspg = RandomQuadratics.Draw(Topology.Complete(agents), seed).Select(f => trials.Control
                    ? OneSided(Oracle.From(f), cell.C, gain)
                    : Methods.Dspg(Oracle.From(f), [1.0], cell.C, gain));
                return new Network(dspg) { Channel = Channel.Erasure(trials.Control && cell.P < 0.4 ? 1 : 1 - cell.P), Seed = seed }.Simulate(20_000).Wait().X;
            }));

        var four = Sweep(4, trials.Runs(20, 4, control: 1), diminishing, deliveries);
        var constant = Sweep(4, trials.Runs(20, 4, control: 1), 0.001, [0.9]);
        var ten = Sweep(10, trials.Runs(10, 2, control: 1), diminishing, deliveries);

        HeatMap Map(string title, Dictionary<(double, double), Vec[]> cells)
        {
            var means = new double[radii.Length, deliveries.Length];
            for (var k = 0; k < means.Length; k++)
            {
                var (i, j) = Math.DivRem(k, deliveries.Length);
                means[i, j] = cells[(radii[i], deliveries[j])].Average(x => x.Norm());
            }

            return new(title, "The mean final distance from the optimum follows c, at the size of rounding error, and not p.",
                new("radius c", [.. radii.Select(Numbers.Exact)]), new("delivery p", [.. deliveries.Select(Numbers.Exact)]), new("distance", true), means);
        }

        static Chart Limits(string title, string axis, double[] settings, Func<double, Vec[]> finals) => new(
            title, "Where each agent ends, on average over the runs.", new(axis), new("final value"),
            [.. Enumerable.Range(0, 4).Select(i => Curve.Of($"agent {i + 1}", settings, setting => finals(setting).Average(x => x[i])))]);

        static double Worst(Dictionary<(double C, double P), Vec[]> cells) => cells.Max(cell => cell.Value.Max(x => x.Norm()));
        double InRoundings(double p) => radii.Average(c => four[(c, p)].Average(x => x.Norm()) / (c * Rounding));
        return new(
        [
            new Claim("The worst final distance of 4 agents", "close to the origin").AtMost(1e-10, Worst(four)),
            new Claim("The worst final distance of 10 agents", "close to the origin, with more variance").AtMost(1e-10, Worst(ten)),
            new Claim("The worst with a constant gain of 0.001", "it converges, but is not stable").AtMost(1e-6, Worst(constant)),
            new Claim("The mean distance in units of c·2⁻⁵²", "it grows with c because of bias; on a quadratic there is none, and this is rounding", true)
                .AtMost(1, deliveries.Max(InRoundings)),
            new Claim("The distance at p = 0.3 over that at p = 0.9", "fewer deliveries end farther away; both end at the rounding floor", true)
                .Between(0.5, 2, InRoundings(0.3) / InRoundings(0.9)),
        ],
        [
            Map("Figure 1: 4 agents", four),
            Limits("Figure 2: c = 0.1", "delivery p", deliveries, p => four[(0.1, p)]),
            Limits("Figure 3: c = 5", "delivery p", deliveries, p => four[(trials.Control ? radii[0] : 5, p)]),
            Limits("Figure 4: p = 0.3", "radius c", radii, c => four[(c, 0.3)]),
            Limits("Figure 5: p = 0.9, with a constant gain", "radius c", radii, c => constant[(c, 0.9)]),
            Map("Figure 6: 10 agents", ten),
        ]);
    }

    private static Agent OneSided(Oracle oracle, double radius, Gain gain) => new([1.0], node => node.Views
        .Perturb(Perturbation.Bernoulli(node.Seed)).ProbeOneSide(radius).Measure(oracle).Estimate().Only(node.Block).Descend(gain));
}
