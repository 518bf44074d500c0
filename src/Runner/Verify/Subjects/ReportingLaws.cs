using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws of the stages that show models to a search, read from its answers while it runs.</summary>
internal static class ReportingLaws
{
    private const string Definition = "its definition";

    public static Law Models(Func<IObservable<LocalModel>, SearchContext, IObservable<LocalModel>> report) => Law.Exact(
        "a running search has the noise of its newest model", Definition, ConvexProblem.Unbounded(1, 3), problem =>
        {
            LocalModel? newest = null;
            IObservable<Iterate> Pipeline(SearchContext search) => search.Loop(iterates => iterates
                .Perturb(Perturbation.Orthogonal(search.Seed), search.Pairs)
                .ProbeAdaptively(probes => report(probes.Measure(search).FitModel().Do(model => newest = model), search)));
            var (model, noise) = AtFifthAnswer(problem, Pipeline, answer => (newest!, answer.Noise));

            // Where a seed seems to add noise of its own, that of one value is not known.
            var expected = model.SlopeNoise > 0 ? double.NaN : model.Noise;
            LawAssert.That(noise.Equals(expected), $"the noise is {noise}, but should be {expected}");
        }).WithCost(10);

    public static Law Surrogates(Func<IObservable<Surrogate>, SearchContext, IObservable<Surrogate>> report) => Law.Exact(
        "a running search has the reach of its newest surrogate", Definition, ConvexProblem.Unbounded(1, 3), problem =>
        {
            Surrogate? newest = null;
            IObservable<Surrogate> Fitted(IObservable<Probe> probes, SearchContext search) =>
                probes.Measure(search).Remember(search).FitSurrogate(search.Domain).StepToBest().Do(fitted => newest = fitted);
            IObservable<Iterate> Pipeline(SearchContext search) => search.Loop(iterates =>
                iterates.ProbeWhereUnsure(search.Domain, search.Seed, probes => report(Fitted(probes, search), search)));
            var (reach, radius) = AtFifthAnswer(problem, Pipeline, answer => (newest!.Reach, answer.Radius));

            // Without bounds or scales, the search's unit is the size of the start.
            LawAssert.Same(reach.Map(problem.Start, (share, start) => share * Math.Abs(start)), radius, "the radius");
        }).WithCost(10);

    private static T AtFifthAnswer<T>(
        ConvexProblem problem, Func<SearchContext, IObservable<Iterate>> pipeline, Func<Answer, T> read)
    {
        var options = new OptimizeOptions { Budget = 200, Seed = problem.Seed, Pipeline = pipeline };
        Task<double> Value(Vec x, Seed seed, CancellationToken stop) => Task.FromResult(problem.Noisy(x, seed, reach: 0.05));
        return Optimize.Watch(Goal.Minimize, Value, problem.Start, options).Skip(4).Take(1).Select(read).Wait();
    }
}
