using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in rules, with their laws.</summary>
internal static class RuleSubjects
{
    public static IEnumerable<Subject> All() =>
    [
        new("Descend", [.. RuleLaws.Descent(Stages.Descend), RuleFormulaLaws.Step(Stages.Descend, -1)], "Stages.Descend"),
        new("Ascend", [.. RuleLaws.Ascent(Stages.Ascend), RuleFormulaLaws.Step(Stages.Ascend, 1)], "Stages.Ascend"),
        new("Gain.Auto, on its way", GainProgressLaws.Of(gradients => gradients.Descend(Gain.Auto))),
        new("Descend with Gain.Auto", AutoLaws(), "Gain.Auto"),
        new("Ascend with Gain.Auto", RuleLaws.Ascent((gradients, _) => gradients.Ascend(Gain.Auto))),
        new("Gain.Automatic, with a curvature", [GainProgressLaws.OneCurvature(Gain.Automatic)]),
        new("Gain.Automatic", AutomaticStepLaws.Settings(Gain.Automatic), "Gain.Automatic"),
        new("Momentum", MomentumLaws(), "Stages.Momentum"),
        new("Adam", AdamLaws(), "Stages.Adam"),
        new("ClipStep", ClipLaws(), "Stages.ClipStep"),
        new("Project on a Box", BoxLaws(), "Stages.Project"),
        new("Box", [StepGuardLaws.Containment((probes, box) => probes.KeepInside(box))]),
        new("RefuseSteps", RefusalLaws(), "Stages.RefuseSteps"),
        new("BlockBadSteps", BlockingLaws(), "Stages.BlockBadSteps"),
        new("UntilDiverged", DivergenceLaws(), "Stages.UntilDiverged"),
        new("PolyakAverage", AverageLaws(), "Stages.PolyakAverage"),
        new("TargetBias", [RunAnalysisLaws.TargetBias(Stages.TargetBias)], "Stages.TargetBias"),
        new("DistanceFromOde", [RunAnalysisLaws.OdeDistances(Stages.DistanceFromOde)], "Stages.DistanceFromOde"),
    ];

    private static IEnumerable<Law> AutoLaws() =>
    [
        .. RuleLaws.Descent((gradients, _) => gradients.Descend(Gain.Auto)),
        .. AutomaticStepLaws.Of(gradients => gradients.Descend(Gain.Auto)),
    ];

    private static IEnumerable<Law> MomentumLaws() =>
    [
        .. RuleLaws.Descent((gradients, gain) => gradients.Momentum().Descend(gain)),
        RuleFormulaLaws.Momentum(gradients => gradients.Momentum(), 0.9),
        .. Law.ForEvery(RuleFormulaLaws.Memories, beta =>
            [RuleFormulaLaws.Momentum(gradients => gradients.Momentum(beta), beta)]),
    ];

    private static IEnumerable<Law> AdamLaws() =>
    [
        .. RuleLaws.Descent((gradients, gain) => gradients.Adam().Descend(gain)),
        RuleFormulaLaws.Adam(gradients => gradients.Adam(), 0.9, 0.999),
        .. Law.ForEvery(RuleFormulaLaws.Memories.With(RuleFormulaLaws.Memories), betas =>
        {
            var (momentum, memory) = betas;
            return [RuleFormulaLaws.Adam(gradients => gradients.Adam(momentum, memory), momentum, memory)];
        }),
    ];

    private static IEnumerable<Law> ClipLaws() =>
    [
        .. RuleLaws.Descent((gradients, gain) => gradients.ClipStep(gain, 1).Descend(gain)),
        RuleFormulaLaws.Clip(Stages.ClipStep),
    ];

    private static IEnumerable<Law> BoxLaws() =>
    [
        .. Law.ForEvery(Arbitraries.Reals(0, 8), reach =>
        {
            Vec Nearest(Vec x) => new Box(Vec.Repeat(-reach, x.Length), Vec.Repeat(reach, x.Length)).Nearest(x);
            return RuleLaws.NearestPoint(iterates => iterates.Project(Nearest), x => x.IsWithin(reach));
        }),
        StepGuardLaws.Clamping((iterates, box) => iterates.Project(box.Nearest)),
    ];

    private static IEnumerable<Law> RefusalLaws() =>
        [StepGuardLaws.RefusedGradients(Stages.RefuseSteps), StepGuardLaws.RefusedIterates(Stages.RefuseSteps)];

    private static IEnumerable<Law> BlockingLaws() =>
    [
        .. StepGuardLaws.Blocking((iterates, oracle, start) => iterates.BlockBadSteps(oracle, start), tolerance: 0),
        .. Law.ForEvery(Arbitraries.Counts(0, 12), halves => StepGuardLaws.Blocking(
            (iterates, oracle, start) => iterates.BlockBadSteps(oracle, start, halves / 2.0), halves / 2.0)),
    ];

    private static IEnumerable<Law> DivergenceLaws() =>
    [
        StepGuardLaws.Divergence(iterates => iterates.UntilDiverged(), double.MaxValue),
        .. Law.ForEvery(Arbitraries.Counts(-20, 80), power =>
            [StepGuardLaws.Divergence(iterates => iterates.UntilDiverged(Math.ScaleB(1, power)), Math.ScaleB(1, power))]),
    ];

    private static IEnumerable<Law> AverageLaws() =>
        [.. RuleLaws.Average(Stages.PolyakAverage), RunAnalysisLaws.RunningAverage(Stages.PolyakAverage)];
}
