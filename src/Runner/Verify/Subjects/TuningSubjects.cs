using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in stages of the tuner, with their laws.</summary>
internal static class TuningSubjects
{
    public static IEnumerable<Subject> All() =>
    [
        new("Orthogonal", TuningLaws.Orthogonal(Perturbation.Orthogonal), "Perturbation.Orthogonal"),
        new("KeepInside", TuningLaws.Bounds((probes, box) => probes.KeepInside(box)), "Stages.KeepInside"),
        new("TameOutliers", TuningLaws.Taming(measured => measured.TameOutliers()), "Stages.TameOutliers"),
        new("FitModel", TuningLaws.Fit(measured => measured.FitModel()), "Stages.FitModel"),
        new("StepWithinTrust", TuningLaws.Step(measured => measured.FitModel().StepWithinTrust()), "Stages.StepWithinTrust"),
        new("TuneRadius", TuningLaws.Radius(measured => measured.FitModel().TuneRadius()), "Stages.TuneRadius"),
        new("LearnCurvature",
            TuningLaws.Curvature(measured => measured.FitModel().LearnCurvature().StepWithinTrust().TuneRadius()),
            "Stages.LearnCurvature"),
        new("AverageTail", TuningLaws.Tail(iterates => iterates.AverageTail()), "Stages.AverageTail"),
        new("KeepInside", [TuningSettingLaws.LeastReach(Stages.KeepInside)]),
        new("TameOutliers", [TuningSettingLaws.TamingLimit(Stages.TameOutliers)]),
        new("FitModel", [TuningSettingLaws.Curvature(Stages.FitModel)]),
        new("StepWithinTrust", [TuningSettingLaws.BoundedSteps((models, box) => models.StepWithinTrust(box))]),
        new("AverageTail", [TuningSettingLaws.TailOnBounds(Stages.AverageTail)]),
        new("ProbeAdaptively", [FeedbackLaws.Probes(Stages.ProbeAdaptively)], "Stages.ProbeAdaptively"),
        new("Remember", SurrogateLaws.History(measured => measured.Remember()), "Stages.Remember"),
        new("FitSurrogate", SurrogateLaws.Fit((histories, domain) => histories.FitSurrogate(domain)), "Stages.FitSurrogate"),
        new("StepToBest", SurrogateLaws.Step(surrogates => surrogates.StepToBest()), "Stages.StepToBest"),
        new("ProbeWhereUnsure",
            SurrogateLaws.Probes((iterates, domain, seed, model) => iterates.ProbeWhereUnsure(domain, seed, model)),
            "Stages.ProbeWhereUnsure"),
        new("WeighRequirements", [RequirementLaws.Weighing(Stages.WeighRequirements)], "Stages.WeighRequirements"),
        new("ReportTo", [ReportingLaws.Models(Stages.ReportTo), ReportingLaws.Surrogates(Stages.ReportTo)], "Stages.ReportTo"),
        new("Tune", [FeedbackLaws.Rounds(Stages.Tune)], "Stages.Tune"),
        .. OptimizeSubjects.All(),
    ];
}
