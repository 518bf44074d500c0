using System.Reactive.Linq;

namespace Spsa.Rx.Suite;

/// <summary>
/// Scores the streaming method with each of its stages left out in turn, or replaced by the plainest thing that would do.
/// </summary>
internal static class Ablation
{
    private static readonly string[] Names = ["nothing", "Orthogonal", "KeepInside", "TameOutliers", "LearnCurvature", "StepWithinTrust", "TuneRadius", "AverageTail"];

    public static void Print()
    {
        var problems = FieldProblems.Development();
        Console.WriteLine("\nThe standard smooth problems, and the field problems, without one stage");
        foreach (var name in Names)
        {
            var pipeline = name == "nothing" ? Tuner.Pipeline : Without(name);
            Console.WriteLine($"  {name,-16} smooth {SmoothSuite.Score(Problem.Standard, SmoothSuite.Tuned(pipeline)).Average(cell => cell.Digits):F2}, field {FieldScore.Summary(FieldSuite.Score(problems, pipeline))}");
        }
    }

    private static Func<SearchContext, IObservable<Iterate>> Without(string name) => search => search
        .Loop(iterates => iterates
            .Perturb(name == "Orthogonal" ? Perturbation.Bernoulli(search.Seed) : Perturbation.Orthogonal(search.Seed), search.Pairs)
            .ProbeAdaptively(probes => probes
                .Unless(name == "KeepInside", kept => kept.KeepInside(search.Bounds, search.MinRadius))
                .Measure(search)
                .Unless(name == "TameOutliers", raw => raw.TameOutliers(search))
                .FitModel()
                .Unless(name == "LearnCurvature", models => models.LearnCurvature())
                .Unless(name == "StepWithinTrust", models => models.StepWithinTrust(search.Bounds))
                .Unless(name != "StepWithinTrust", models => models.Select(model => model with { Next = search.Bounds.Nearest(NewtonStep(model, search.Pairs)) }))
                .Unless(name == "TuneRadius", models => models.TuneRadius())
                .ReportTo(search)))
        .Unless(name == "AverageTail", iterates => iterates.AverageTail(search.Bounds));

    private static Vec NewtonStep(LocalModel model, int pairs) =>
        model.Curvature > 0 ? model.At.X.AddScaled(-Math.Min(1, (double)pairs / model.At.X.Length) / model.Curvature, model.Gradient) : model.At.X;

    private static IObservable<T> Unless<T>(this IObservable<T> source, bool off, Func<IObservable<T>, IObservable<T>> stage) => off ? source : stage(source);
}
