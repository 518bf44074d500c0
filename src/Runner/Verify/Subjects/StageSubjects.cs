using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in stages, as streams, with their laws.</summary>
internal static class StageSubjects
{
    private static readonly Oracle Bowl = Oracle.From(x => x.Dot(x)).WithNoise(Noise.Normal(0.1), 1);

    // These laws pin no stage's purpose, so only the loop's subject covers anything.
    public static IEnumerable<Subject> All()
    {
        static IObservable<Probe> Probes(IObservable<Iterate> iterates) =>
            iterates.Perturb(Perturbation.Bernoulli(1)).ProbeBothSides(0.1);
        static IObservable<Gradient> Gradients(IObservable<Iterate> iterates) =>
            iterates.Observe((x, seed) => seed.Uniform(1) * x, 1);
        static IObservable<LocalModel> Models(IObservable<Probe> probes) =>
            probes.Measure(Bowl).TameOutliers().FitModel().LearnCurvature().StepWithinTrust().TuneRadius();
        return
        [
            new("the stages of Spsa", StageLaws.Of(iterates =>
                Probes(iterates).Measure(Bowl).Estimate().SkipFailures().Only(new(0, 1)).Descend(0.1))),
            new("the stages of ZigZag", StageLaws.Of(iterates => iterates
                .Perturb(Perturbation.Uniform(1).ZigZag())
                .ProbeOnce(Radius.Active(0.1))
                .Measure(Bowl)
                .Estimate()
                .Ascend(0.1))),
            new("PerturbEachAxis and ProbeOneSide", StageLaws.Of(iterates => iterates.PerturbEachAxis().ProbeOneSide(0.1))),
            new("an asynchronous Measure", StageLaws.Of(iterates =>
                Probes(iterates).Measure((trial, _) => Task.FromResult(Bowl.Measure(trial))))),
            new("SubtractBaseline", StageLaws.Of(iterates => Probes(iterates).Measure(Bowl).SubtractBaseline(0.1))),
            new("EstimateNewtonStep", StageLaws.Of(iterates =>
                Probes(iterates).Measure(Bowl).EstimateNewtonStep(Bowl, Perturbation.Bernoulli(2)))),
            new("Momentum", StageLaws.Of(iterates => Gradients(iterates).Momentum())),
            new("Adam", StageLaws.Of(iterates => Gradients(iterates).Adam())),
            new("ClipStep", StageLaws.Of(iterates => Gradients(iterates).ClipStep(1, 1))),
            new("RefuseSteps", StageLaws.Of(iterates => Gradients(iterates)
                .RefuseSteps(g => g.At.Step % 2 == 0)
                .Descend(Gain.Auto)
                .RefuseSteps([9.0], at => at.Step % 3 == 0))),
            new("BlockBadSteps", StageLaws.Of(iterates => iterates.BlockBadSteps(Bowl, [9.0]))),
            new("Project and UntilDiverged", StageLaws.Of(iterates => iterates.Project(x => x.Map(Math.Abs)).UntilDiverged())),
            new("the stages of the tuner", StageLaws.Of(iterates =>
                iterates.Perturb(Perturbation.Orthogonal(1)).ProbeAdaptively(Models).AverageTail())),
            new("PolyakAverage", StageLaws.Of(iterates => iterates.PolyakAverage(after: 3))),
            new("Loop.From", [FeedbackLaws.Iteration((start, step) => Loop.From(start, step))], "Loop.From"),
            new("Loop.FromPoint", [FeedbackLaws.Iteration((start, step) => Loop.FromPoint(start, step))], "Loop.FromPoint"),
        ];
    }
}
