namespace Spsa.Rx.Laws;

/// <summary>What the theory assumes of update rules, projections and averages.</summary>
public static class RuleLaws
{
    private const string Projecting = "The chapter, 15.3";

    /// <summary>The law of a rule that turns gradients into iterates under a gain.</summary>
    public static IReadOnlyList<Law> Update(Func<IObservable<Gradient>, Gain, IObservable<Iterate>> rule) =>
    [
        Law.Exact("a zero gradient stays put", "The chapter, 15.6", Generators.Vectors().With(Generators.Gains()), one =>
        {
            var (x, gain) = one;
            IObservable<Gradient> Flat(IObservable<Iterate> iterates) => iterates.Select(at => new Gradient(at, 0 * x));
            var run = Loop.From(x, iterates => rule(Flat(iterates), gain.ToGain())).Take(5).Items();
            LawAssert.Same(x, run[^1].X, "the point after 5 steps");
            LawAssert.That(run[^1].Step == 5, $"after 5 updates the step is {run[^1].Step}");
        }),
    ];

    /// <summary>The laws of a stage that brings iterates into a set. It is tried in one to six dimensions.</summary>
    public static IReadOnlyList<Law> Projection(
        Func<IObservable<Iterate>, IObservable<Iterate>> project, Func<Vec, bool> isFeasible)
    {
        Vec Once(Vec x) => project(LawAssert.Visiting([x])).Wait().X;
        return
        [
            Law.Exact("a projection is feasible", Projecting, Generators.Vectors(), x =>
                LawAssert.That(isFeasible(Once(x)), $"it gave {Once(x)}, outside the set")),
            Law.Exact("a projection is idempotent", Projecting, Generators.Vectors(), x =>
                LawAssert.Same(isFeasible(x) ? x : Once(x), Once(Once(x)), "the point projected twice")),
        ];
    }

    /// <summary>The law of a stage that averages the iterates after a given step.</summary>
    public static IReadOnlyList<Law> Average(Func<IObservable<Iterate>, long, IObservable<Iterate>> average) =>
    [
        Law.Exact("averaging equals the mean", "Lauand and Meyn, 6", Generators.Vectors().With(Arbitraries.Counts(0, 5)), one =>
        {
            var (values, count) = one;
            var after = count % values.Length;
            var iterates = values.Select((value, k) => new Iterate([value], k + 1)).ToObservable();
            LawAssert.Same([values[after..].Average()], average(iterates, after).Wait().X, $"the average after step {after}");
        }),
    ];
}
