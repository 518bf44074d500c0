using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The built-in stages of the tuner, with their laws.</summary>
internal static class TuningSubjects
{
    public static IEnumerable<Subject> All() =>
    [
        new("Orthogonal", TuningLaws.Orthogonal(Perturbation.Orthogonal)),
        new("KeepInside", TuningLaws.Bounds((probes, box) => probes.KeepInside(box))),
        new("TameOutliers", TuningLaws.Taming(measured => measured.TameOutliers())),
        new("FitModel", TuningLaws.Fit(measured => measured.FitModel())),
        new("StepWithinTrust", TuningLaws.Step(measured => measured.FitModel().StepWithinTrust())),
        new("TuneRadius", TuningLaws.Radius(measured => measured.FitModel().TuneRadius())),
        new("LearnCurvature",
            TuningLaws.Curvature(measured => measured.FitModel().LearnCurvature().StepWithinTrust().TuneRadius())),
        new("AverageTail", TuningLaws.Tail(iterates => iterates.AverageTail())),
        new("Remember", SurrogateLaws.History(measured => measured.Remember())),
        new("FitSurrogate", SurrogateLaws.Fit((histories, domain) => histories.FitSurrogate(domain))),
        new("StepToBest", SurrogateLaws.Step(surrogates => surrogates.StepToBest())),
        new("ProbeWhereUnsure",
            SurrogateLaws.Probes((iterates, domain, seed, model) => iterates.ProbeWhereUnsure(domain, seed, model))),
    ];
}
