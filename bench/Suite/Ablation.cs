using System.Reactive.Linq;

namespace Spsa.Rx.Suite;

/// <summary>
/// Scores the streaming method with each of its stages left out in turn, or replaced by the plainest thing that would do.
/// </summary>
internal static class Ablation
{
    private enum Stage
    {
        Nothing,
        Orthogonal,
        KeepInside,
        TameOutliers,
        LearnCurvature,
        StepWithinTrust,
        TuneRadius,
        AverageTail,
    }

    public static void Print()
    {
        var problems = FieldProblems.Development();
        Console.WriteLine("\nThe standard smooth problems, and the field problems, without one stage");
        foreach (var stage in Enum.GetValues<Stage>())
        {
            var pipeline = stage == Stage.Nothing ? Tuner.Pipeline : Without(stage);
            var smooth = SmoothSuite.Score(Problem.Standard, SmoothSuite.Tuned(pipeline)).Average(cell => cell.Digits);
            var field = FieldScore.Summary(FieldSuite.Score(problems, pipeline));
            Console.WriteLine($"  {stage,-16} smooth {smooth:F2}, field {field}");
        }
    }

    private static Func<SearchContext, IObservable<Iterate>> Without(Stage missing) => search => search
        .Loop(iterates => iterates
            .Perturb(Directions(missing, search.Seed), search.Pairs)
            .ProbeAdaptively(probes => probes
                .If(missing != Stage.KeepInside, kept => kept.KeepInside(search.Bounds, search.MinRadius))
                .Measure(search)
                .If(missing != Stage.TameOutliers, raw => raw.TameOutliers(search))
                .FitModel()
                .If(missing != Stage.LearnCurvature, models => models.LearnCurvature())
                .If(missing != Stage.StepWithinTrust, models => models.StepWithinTrust(search.Bounds))
                .If(missing == Stage.StepWithinTrust, models => models.Select(model => NewtonStep(model, search)))
                .If(missing != Stage.TuneRadius, models => models.TuneRadius())
                .ReportTo(search)))
        .If(missing != Stage.AverageTail, iterates => iterates.AverageTail(search.Bounds));

    private static Perturbation Directions(Stage missing, Seed seed) =>
        missing == Stage.Orthogonal ? Perturbation.Bernoulli(seed) : Perturbation.Orthogonal(seed);

    // Newton's whole step along the directions that were probed, with no test of where it leads.
    private static LocalModel NewtonStep(LocalModel model, SearchContext search)
    {
        var probedShare = Math.Min(1, (double)search.Pairs / model.At.X.Length);
        var gain = model.Curvature > 0 ? probedShare / (model.Curvature * model.Stiffness) : 0;
        var next = model.At.X.AddScaled(-gain, model.Metric.Precondition(model.Gradient));
        return model with { Next = search.Bounds.Nearest(next) };
    }

    private static IObservable<T> If<T>(this IObservable<T> source, bool wanted, Func<IObservable<T>, IObservable<T>> stage) =>
        wanted ? stage(source) : source;
}
