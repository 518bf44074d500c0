using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws of a pipeline under a requirement.</summary>
internal static class RequirementLaws
{
    // The share of the best value that the limit allows, by which an answer may miss it.
    private const double Slack = 0.05;

    /// <summary>The streaming method, with another stage to weigh the requirements.</summary>
    public static Law Weighing(Func<IObservable<Measurement>, SearchContext, IObservable<Measurement>> weigh) => OnLimit(
        "Rockafellar (1974)", budget: 1000, search => search.Loop(iterates => iterates
            .Perturb(Perturbation.Orthogonal(search.Seed), search.Pairs)
            .ProbeAdaptively(probes =>
                weigh(probes.Measure(search), search).FitModel().LearnCurvature().StepWithinTrust().TuneRadius())));

    // A round bowl about c, with the limit n·(x − c) ≥ 1 for a unit n, is least at c + n, where it is 1.
    public static Law OnLimit(string source, int budget, Func<SearchContext, IObservable<Iterate>> pipeline) => Law.Exact(
        "the answer is the best point within a limit", source, ConvexProblem.Unbounded(1, 3), problem =>
        {
            var normal = Vec.Generate(problem.Dimension, i => 0.5 + problem.Seed.For("normal").Uniform(i));
            Observation Measure(Vec offset) => new(offset.Dot(offset), [offset.Dot(normal) / normal.Norm()]);
            var answer = Optimize.Run(Goal.Minimize, question => Measure(question.X - problem.Optimum), problem.Start, new()
            {
                Budget = budget,
                Seed = problem.Seed,
                Pipeline = pipeline,
                Requirements = [Requirement.AtLeast("distance", 1)],
            });

            var (value, outputs) = Measure(answer.X - problem.Optimum);
            LawAssert.That(outputs[0] >= 1, $"the answer {answer.X} has {outputs[0]}, below the limit of 1");
            LawAssert.That(value <= 1 + Slack, $"the answer {answer.X} has the value {value}, but 1 is within the limit");
        }).WithCost(10);
}
