namespace Spsa.Rx.Runner;

/// <summary>Random quadratics on a complete graph for 20,000 ticks, over the radius c and the chance of delivery p.</summary>
internal static class DspgFigures
{
    public const string Control = "one-sided differences, over links that lose everything at p = 0.3";

    private const int Ticks = 20_000;
    private const double Rounding = 2.220446049250313e-16;

    public static Findings Run(TrialSettings trials)
    {
        double[] radii = trials switch
        {
            { Full: true } => [.. Enumerable.Range(1, 100).Select(k => k / 10.0)],
            { Control: true } => [0.1],
            _ => [0.1, 0.5, 1, 2, 5, 10],
        };
        double[] deliveries = trials.Full ? [0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9] : [0.3, 0.5, 0.7, 0.9];
        Grid Sweep(int agents, int runs, Gain gain, double[] chances)
        {
            Vec[] Ends(double c, double p) => trials.Repeat(runs, seed => Play(agents, c, p, gain, trials.Control, seed));
            var cells = radii.SelectMany(c => chances.Select(p => (C: c, P: p)));
            return new(radii, chances, cells.ToDictionary(cell => cell, cell => Ends(cell.C, cell.P)));
        }

        var diminishing = Gain.Constant(0.001).Until(5000, Gain.Power(50, 1));
        var four = Sweep(agents: 4, trials.Runs(20, 4, control: 1), diminishing, deliveries);
        var constant = Sweep(agents: 4, trials.Runs(20, 4, control: 1), 0.001, [0.9]);
        var ten = Sweep(agents: 10, trials.Runs(10, 2, control: 1), diminishing, deliveries);

        double InRoundings(double p) => radii.Average(c => four.MeanDistance(c, p) / (c * Rounding));
        var wide = trials.Control ? radii[0] : 5;
        return new(
        [
            new Claim("The worst final distance of 4 agents", "close to the origin")
                .AtMost(1e-10, four.Worst),
            new Claim("The worst final distance of 10 agents", "close to the origin, with more variance")
                .AtMost(1e-10, ten.Worst),
            new Claim("The worst with a constant gain of 0.001", "it converges, but is not stable")
                .AtMost(1e-6, constant.Worst),
            new Claim(
                "The mean distance in units of c·2⁻⁵²",
                "it grows with c because of bias; on a quadratic there is none, and this is rounding",
                PaperIsWrong: true).AtMost(1, deliveries.Max(InRoundings)),
            new Claim(
                "The distance at p = 0.3 over that at p = 0.9",
                "fewer deliveries end farther away; both end at the rounding floor",
                PaperIsWrong: true).Between(0.5, 2, InRoundings(0.3) / InRoundings(0.9)),
        ],
        [
            Map("Figure 1: 4 agents", four),
            MeanEnds("Figure 2: c = 0.1", "delivery p", deliveries, p => four.Ends[(0.1, p)]),
            MeanEnds("Figure 3: c = 5", "delivery p", deliveries, p => four.Ends[(wide, p)]),
            MeanEnds("Figure 4: p = 0.3", "radius c", radii, c => four.Ends[(c, 0.3)]),
            MeanEnds("Figure 5: p = 0.9, with a constant gain", "radius c", radii, c => constant.Ends[(c, 0.9)]),
            Map("Figure 6: 10 agents", ten),
        ]);
    }

    private static Vec Play(int count, double radius, double delivery, Gain gain, bool control, Seed seed)
    {
        Agent Minimising(Oracle oracle) => control ? OneSided(oracle, radius, gain) : Methods.Dspg(oracle, [1.0], radius, gain);
        var agents = RandomQuadratics.Draw(Topology.Complete(count), seed).Select(f => Minimising(Oracle.From(f)));
        var loss = control && delivery < 0.4 ? 1 : 1 - delivery;
        return new Network(agents) { Channel = Channel.Erasure(loss), Seed = seed }.Simulate(Ticks).Wait().X;
    }

    private static Agent OneSided(Oracle oracle, double radius, Gain gain) => new([1.0], node => node.Views
        .Perturb(Perturbation.Bernoulli(node.Seed))
        .ProbeOneSide(radius)
        .Measure(oracle)
        .Estimate()
        .Only(node.Block)
        .Descend(gain));

    private static HeatMap Map(string title, Grid grid)
    {
        var means = new double[grid.Radii.Length, grid.Deliveries.Length];
        for (var k = 0; k < means.Length; k++)
        {
            var (i, j) = Math.DivRem(k, grid.Deliveries.Length);
            means[i, j] = grid.MeanDistance(grid.Radii[i], grid.Deliveries[j]);
        }

        return new(
            title,
            "The mean final distance from the optimum follows c, at the size of rounding error, and not p.",
            new("radius c", [.. grid.Radii.Select(Numbers.Exact)]),
            new("delivery p", [.. grid.Deliveries.Select(Numbers.Exact)]),
            new("distance", Logarithmic: true),
            means);
    }

    private static Chart MeanEnds(string title, string axis, double[] settings, Func<double, Vec[]> ends)
    {
        Curve OfAgent(int i) => Curve.Of($"agent {i + 1}", settings, setting => ends(setting).Average(x => x[i]));
        var curves = Enumerable.Range(0, 4).Select(OfAgent);
        return new(title, "Where each agent ends, on average over the runs.", new(axis), new("final value"), [.. curves]);
    }

    /// <summary>Where the runs ended, at each radius and delivery. The optimum is the origin.</summary>
    private sealed record Grid(double[] Radii, double[] Deliveries, Dictionary<(double C, double P), Vec[]> Ends)
    {
        public double Worst => Ends.Values.Max(runs => runs.Max(x => x.Norm()));

        public double MeanDistance(double c, double p) => Ends[(c, p)].Average(x => x.Norm());
    }
}
