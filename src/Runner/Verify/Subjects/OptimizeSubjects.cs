using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The tuner's pipelines and each form of <see cref="Optimize"/>, with their laws.</summary>
internal static class OptimizeSubjects
{
    public static IEnumerable<Subject> All()
    {
        var streaming = new MinimizerLaws(With(Tuner.Pipeline), ConvexProblem.Any(1, 8), BudgetPerCoordinate: 150, Cost: 5);
        var surrogate =
            new MinimizerLaws(With(Tuner.SurrogatePipeline), ConvexProblem.Any(1, 3), BudgetPerCoordinate: 20, Cost: 10);
        var plain = surrogate with { Minimize = Seeded(Optimize.Minimize) };
        var duels = streaming with { Minimize = Duelling(Optimize.MinimizeByDuels), ByDuels = true, Cost = 10 };

        // The default leaves the surrogate in a long run, and has none in many dimensions.
        var longRuns = plain with { BudgetPerCoordinate = 300, Cost = 50 };
        var wide = plain with { Problems = ConvexProblem.Any(41, 48), BudgetPerCoordinate = 200, Cost = 50 };

        // Two forms agree as well over a few evaluations as over many.
        var brief = plain with { BudgetPerCoordinate = 8 };
        var briefDuels = duels with { BudgetPerCoordinate = 30 };
        var unseeded = plain with { Minimize = Unseeded(Optimize.Minimize), Cost = 20 };
        return
        [
            new("Tuner.Pipeline", [.. Convergence(streaming), .. streaming.Invariances()], "Tuner.Pipeline"),
            new("Tuner.SurrogatePipeline", Convergence(surrogate), "Tuner.SurrogatePipeline"),
            new("Tuner.Auto", [.. Convergence(longRuns), .. Convergence(wide)], "Tuner.Auto"),
            new("Minimize", [.. Convergence(plain), unseeded.Converges(), .. plain.Invariances()], "Optimize.Minimize"),
            new("Maximize",
                [brief.MirroredBy(Seeded(Optimize.Maximize)), unseeded.MirroredBy(Unseeded(Optimize.Maximize))],
                "Optimize.Maximize"),
            new("MinimizeAsync", [brief.AgreesWith(Awaited(Optimize.MinimizeAsync))], "Optimize.MinimizeAsync"),
            new("MaximizeAsync", [brief.MirroredBy(Awaited(Optimize.MaximizeAsync))], "Optimize.MaximizeAsync"),
            new("Watch", [brief.AgreesWith(Watched(Goal.Minimize)), brief.MirroredBy(Watched(Goal.Maximize))], "Optimize.Watch"),
            new("Run",
                [brief.AgreesWith(Asked), RequirementLaws.OnLimit("its definition", budget: 60, Tuner.Auto)],
                "Optimize.Run"),
            new("WatchRun", [brief.AgreesWith(WatchedQuestions)], "Optimize.WatchRun"),
            new("WatchRunByDuels", [briefDuels.AgreesWith(WatchedQuestionsOfDuels)], "Optimize.WatchRunByDuels"),
            new("MinimizeByDuels", [.. Convergence(duels), .. duels.Invariances()], "Optimize.MinimizeByDuels"),
            new("MaximizeByDuels", [briefDuels.MirroredBy(Duelling(Optimize.MaximizeByDuels))], "Optimize.MaximizeByDuels"),
            new("WatchByDuels",
                [briefDuels.AgreesWith(WatchedDuels(Goal.Minimize)), briefDuels.MirroredBy(WatchedDuels(Goal.Maximize))],
                "Optimize.WatchByDuels"),
        ];
    }

    private static Law[] Convergence(MinimizerLaws laws) => [laws.Converges(), laws.ConvergesWithNoise()];

    private static Optimizer With(Func<SearchContext, IObservable<Iterate>> pipeline) =>
        (objective, start, options) => Optimize.Minimize(objective, start, options with { Pipeline = pipeline });

    private static Optimizer Seeded(Func<Func<Vec, Seed, double>, Vec, OptimizeOptions, CancellationToken, Answer> form) =>
        (objective, start, options) => form(objective, start, options, default);

    private static Optimizer Unseeded(Func<Func<Vec, double>, Vec, OptimizeOptions, CancellationToken, Answer> form) =>
        (objective, start, options) => form(x => objective(x, options.Seed), start, options, default);

    private static Optimizer Duelling(Func<Func<Vec, Vec, Seed, double>, Vec, OptimizeOptions, CancellationToken, Answer> form) =>
        (objective, start, options) => form((x, y, seed) => objective(x, seed) - objective(y, seed), start, options, default);

    private static Optimizer Awaited(
        Func<Func<Vec, Seed, CancellationToken, Task<double>>, Vec, OptimizeOptions, CancellationToken, Task<Answer>> form) =>
        (objective, start, options) => form(Later(objective), start, options, default).GetAwaiter().GetResult();

    private static Optimizer Watched(Goal goal) =>
        (objective, start, options) => Optimize.Watch(goal, Later(objective), start, options).Wait();

    private static Optimizer WatchedDuels(Goal goal) => (objective, start, options) => Optimize
        .WatchByDuels(goal, (x, y, seed, _) => Task.FromResult(objective(x, seed) - objective(y, seed)), start, options)
        .Wait();

    private static Answer Asked(Func<Vec, Seed, double> objective, Vec start, OptimizeOptions options) =>
        Optimize.Run(Goal.Minimize, question => new(objective(question.X, question.Seed)), start, options);

    private static Answer WatchedQuestions(Func<Vec, Seed, double> objective, Vec start, OptimizeOptions options)
    {
        Observation Measure(Question question) => new(objective(question.X, question.Seed));
        return Optimize.WatchRun(Goal.Minimize, (question, _) => Task.FromResult(Measure(question)), start, options).Wait();
    }

    private static Answer WatchedQuestionsOfDuels(Func<Vec, Seed, double> objective, Vec start, OptimizeOptions options)
    {
        Observation Play(Question duel) => new(objective(duel.X, duel.Seed) - objective(duel.Against, duel.Seed));
        return Optimize.WatchRunByDuels(Goal.Minimize, (duel, _) => Task.FromResult(Play(duel)), start, options).Wait();
    }

    private static Func<Vec, Seed, CancellationToken, Task<double>> Later(Func<Vec, Seed, double> objective) =>
        (x, seed, stop) => Task.Run(() => objective(x, seed), stop);
}
