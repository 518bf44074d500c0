using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>Every built-in operator, with the laws that it must obey.</summary>
internal static class BuiltInOperators
{
    private static readonly Oracle Bowl = Oracle.From(x => x.Dot(x)).WithNoise(Noise.Normal(0.1), 1);

    public static IReadOnlyList<(string Operator, Law Law)> All { get; } =
    [
        .. from kind in new[] { Perturbations(), Estimators(), Channels(), Rules(), Tuning(), Networks(), Stages() }
           from one in kind
           from law in one.Laws
           select (one.Name, law),
    ];

    private static IEnumerable<(string Name, IEnumerable<Law> Laws)> Perturbations() =>
    [
        ("Bernoulli", PerturbationLaws.Independent(Perturbation.Bernoulli)),
        ("Uniform", PerturbationLaws.Independent(Perturbation.Uniform)),
        ("ZigZag", PerturbationLaws.ZigZag((source, scale) => source.ZigZag(scale))),
    ];

    private static IEnumerable<(string Name, IEnumerable<Law> Laws)> Estimators()
    {
        static IEnumerable<Law> Single(Estimator estimator, int evaluations, Stencil stencil) =>
            [.. EstimatorLaws.Of(estimator, _ => evaluations), EstimatorLaws.Variance(estimator, stencil)];
        static Estimator By(Func<IObservable<Iterate>, Perturbation, double, IObservable<Probe>> probe) =>
            (iterates, source, c, f) => probe(iterates, source, c).Measure(f).Estimate();
        var bothSides = By((iterates, source, c) => iterates.Perturb(source).ProbeBothSides(c));
        var oneSide = By((iterates, source, c) => iterates.Perturb(source).ProbeOneSide(c));
        var once = By((iterates, source, c) => iterates.Perturb(source).ProbeOnce(c));
        var batch = By((iterates, source, c) => iterates.Perturb(source, 3).ProbeBothSides(c));
        var oneSidedBatch = By((iterates, source, c) => iterates.Perturb(source, 3).ProbeOneSide(c));
        var eachAxis = By((iterates, _, c) => iterates.PerturbEachAxis().ProbeBothSides(c));
        return
        [
            ("ProbeBothSides", Single(bothSides, 2, Stencil.BothSides)),
            ("ProbeOneSide", Single(oneSide, 2, Stencil.OneSide)),
            ("ProbeOnce", Single(once, 1, Stencil.Once)),
            ("a batch of 3 pairs", EstimatorLaws.Of(batch, _ => 6)),
            ("a one-sided batch of 3", EstimatorLaws.Of(oneSidedBatch, _ => 4)),
            ("MeasureDuels", EstimatorLaws.Duels((probes, duel, seed) => probes.MeasureDuels(duel, seed))),
            ("PerturbEachAxis", EstimatorLaws.Of(eachAxis, d => 2 * d)),
        ];
    }

    private static IEnumerable<(string Name, IEnumerable<Law> Laws)> Channels() =>
    [
        ("Perfect", ChannelLaws.Of(Channel.Perfect)),
        ("Erasure", ChannelLaws.Independent(Channel.Erasure(0.3), 0.7)),
        ("a fixed Delay", ChannelLaws.Independent(Channel.Delay(Latency.Fixed(2)), 1, Latency.Fixed(2))),
        ("a Pareto Delay", ChannelLaws.Independent(Channel.Delay(Latency.Pareto(2, 1.5)), 1, Latency.Pareto(2, 1.5))),
        ("Erasure, then a geometric Delay",
            ChannelLaws.Independent(Channel.Erasure(0.5).Then(Channel.Delay(Latency.Geometric(3))), 0.5, Latency.Geometric(3))),
        ("Bursty", ChannelLaws.Of(Channel.Bursty(0.1, 0.2))),
        ("Outage", ChannelLaws.Of(Channel.Outage(5, 9, every: 20))),
        ("Quantize", [.. ChannelLaws.Of(Channel.Quantize(0.3)), .. ChannelLaws.Quantizer(Channel.Quantize(0.3), 0.3)]),
        ("KeepNewest", ChannelLaws.Inbox((messages, start) => messages.KeepNewest(start))),
    ];

    private static IEnumerable<(string Name, IEnumerable<Law> Laws)> Rules() =>
    [
        ("Descend", RuleLaws.Update((gradients, gain) => gradients.Descend(gain))),
        ("Ascend", RuleLaws.Update((gradients, gain) => gradients.Ascend(gain))),
        ("Descend with Gain.Auto", RuleLaws.Update((gradients, _) => gradients.Descend(Gain.Auto))),
        ("Momentum", RuleLaws.Update((gradients, gain) => gradients.Momentum().Descend(gain))),
        ("Adam", RuleLaws.Update((gradients, gain) => gradients.Adam().Descend(gain))),
        ("ClipStep", RuleLaws.Update((gradients, gain) => gradients.ClipStep(gain, 1).Descend(gain))),
        ("Project on a Box", RuleLaws.Projection(iterates => iterates.Project(WithinTwo), x => x.IsWithin(2))),
        ("PolyakAverage", RuleLaws.Average((iterates, after) => iterates.PolyakAverage(after))),
    ];

    private static Vec WithinTwo(Vec x) => new Box(Vec.Repeat(-2, x.Length), Vec.Repeat(2, x.Length)).Nearest(x);

    private static IEnumerable<(string Name, IEnumerable<Law> Laws)> Tuning() =>
    [
        ("Orthogonal", TuningLaws.Orthogonal(Perturbation.Orthogonal)),
        ("KeepInside", TuningLaws.Bounds((probes, box) => probes.KeepInside(box))),
        ("TameOutliers", TuningLaws.Taming(measured => measured.TameOutliers())),
        ("FitModel", TuningLaws.Fit(measured => measured.FitModel())),
        ("StepWithinTrust", TuningLaws.Step(measured => measured.FitModel().StepWithinTrust())),
        ("TuneRadius", TuningLaws.Radius(measured => measured.FitModel().TuneRadius())),
        ("LearnCurvature",
            TuningLaws.Curvature(measured => measured.FitModel().LearnCurvature().StepWithinTrust().TuneRadius())),
        ("AverageTail", TuningLaws.Tail(iterates => iterates.AverageTail())),
        ("Remember", SurrogateLaws.History(measured => measured.Remember())),
        ("FitSurrogate", SurrogateLaws.Fit((histories, domain) => histories.FitSurrogate(domain))),
        ("StepToBest", SurrogateLaws.Step(surrogates => surrogates.StepToBest())),
        ("ProbeWhereUnsure",
            SurrogateLaws.Probes((iterates, domain, seed, model) => iterates.ProbeWhereUnsure(domain, seed, model))),
    ];

    private static IEnumerable<(string Name, IEnumerable<Law> Laws)> Networks()
    {
        const double C = 0.5;
        static Agent Dspg(Oracle f, Vec start, Gain gain) => Methods.Dspg(f, start, C, gain);
        static Agent Averaging(Oracle _, Vec start, Gain gain) => Methods.Averaging(start, gain);

        // xᵢ ← xᵢ − a·(f(x + cΔ) − f(x − cΔ))/(2cΔᵢ).
        static double Equation4(Func<Vec, double> f, Vec view, int own, long n, double gain, Seed seed)
        {
            var delta = Perturbation.Bernoulli(seed).Draw(n, view.Length);
            var rise = f(view + (C * delta)) - f(view - (C * delta));
            var distance = 2 * C * delta[own];
            return view[own] - (gain * rise / distance);
        }

        // xᵢ ← xᵢ + a·Σⱼ(xⱼ − xᵢ).
        static double TowardsPeers(Func<Vec, double> f, Vec view, int own, long n, double gain, Seed seed) =>
            view[own] + (gain * view.Sum(x => x - view[own]));

        return
        [
            ("Dspg", [NetworkLaws.Synchronous(Dspg, Equation4), NetworkLaws.OrderIsIrrelevant(Dspg)]),
            ("DspgConsensus", [NetworkLaws.OrderIsIrrelevant((f, start, gain) => Methods.DspgConsensus(f, start, C, gain))]),
            ("Averaging",
            [
                NetworkLaws.Synchronous(Averaging, TowardsPeers),
                NetworkLaws.OrderIsIrrelevant(Averaging),
                NetworkLaws.KeepsTheSum(Averaging),
            ]),
            ("Gossip", [NetworkLaws.OrderIsIrrelevant((_, start, gain) => Methods.Gossip(Bowl, start, C, gain))]),
            ("TrackSum", TrackingLaws.Of((gradients, node) => gradients.TrackSum(node))),
            ("Network", [NetworkLaws.LinksHaveTheirOwnSeeds(network => network)]),
        ];
    }

    private static IEnumerable<(string Name, IEnumerable<Law> Laws)> Stages()
    {
        static IObservable<Probe> Probes(IObservable<Iterate> iterates) =>
            iterates.Perturb(Perturbation.Bernoulli(1)).ProbeBothSides(0.1);
        static IObservable<Gradient> Gradients(IObservable<Iterate> iterates) =>
            iterates.Observe((x, seed) => seed.Uniform(1) * x, 1);
        static IObservable<LocalModel> Models(IObservable<Probe> probes) =>
            probes.Measure(Bowl).TameOutliers().FitModel().LearnCurvature().StepWithinTrust().TuneRadius();
        return
        [
            ("the stages of Spsa", StageLaws.Of(iterates =>
                Probes(iterates).Measure(Bowl).Estimate().SkipFailures().Only(new(0, 1)).Descend(0.1))),
            ("the stages of ZigZag", StageLaws.Of(iterates => iterates
                .Perturb(Perturbation.Uniform(1).ZigZag())
                .ProbeOnce(Radius.Active(0.1))
                .Measure(Bowl)
                .Estimate()
                .Ascend(0.1))),
            ("PerturbEachAxis and ProbeOneSide", StageLaws.Of(iterates => iterates.PerturbEachAxis().ProbeOneSide(0.1))),
            ("an asynchronous Measure", StageLaws.Of(iterates =>
                Probes(iterates).Measure((trial, _) => Task.FromResult(Bowl.Measure(trial))))),
            ("SubtractBaseline", StageLaws.Of(iterates => Probes(iterates).Measure(Bowl).SubtractBaseline(0.1))),
            ("EstimateNewtonStep", StageLaws.Of(iterates =>
                Probes(iterates).Measure(Bowl).EstimateNewtonStep(Bowl, Perturbation.Bernoulli(2)))),
            ("Momentum", StageLaws.Of(iterates => Gradients(iterates).Momentum())),
            ("Adam", StageLaws.Of(iterates => Gradients(iterates).Adam())),
            ("ClipStep", StageLaws.Of(iterates => Gradients(iterates).ClipStep(1, 1))),
            ("BlockBadSteps", StageLaws.Of(iterates => iterates.BlockBadSteps(Bowl, [9.0]))),
            ("Project and UntilDiverged", StageLaws.Of(iterates => iterates.Project(x => x.Map(Math.Abs)).UntilDiverged())),
            ("the stages of the tuner", StageLaws.Of(iterates =>
                iterates.Perturb(Perturbation.Orthogonal(1)).ProbeAdaptively(Models).AverageTail())),
            ("PolyakAverage", StageLaws.Of(iterates => iterates.PolyakAverage(after: 3))),
        ];
    }
}
