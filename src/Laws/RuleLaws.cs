namespace Spsa.Rx.Laws;

/// <summary>What the theory assumes of update rules, projections and averages.</summary>
public static class RuleLaws
{
    private const string Projecting = "The chapter, 15.3";
    private const string Averaging = "Lauand and Meyn, 6";

    // A projection may keep this far inside its set, as it must if the set is open.
    private const double Margin = 1 / 16.0;

    // A segment is searched in so many even steps.
    private const int Parts = 16;

    // From sixteenths to thousands.
    private static readonly Arbitrary<Vec> Points = Arb.From(
        from x in Generators.Vectors().Generator
        from unit in Gen.Elements(1 / 16.0, 0.25, 0.375, 1, 256)
        select unit * x,
        Generators.Vectors().Shrinker);

    /// <summary>The laws of a rule that turns gradients into iterates under a gain, whether it descends or ascends.</summary>
    /// <remarks>They cannot tell which was meant. <see cref="Descent"/> and <see cref="Ascent"/> can.</remarks>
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
        new RuleResponse(rule).TurnsRound(),
        new RuleResponse(rule).KeepsItsDirection(),
    ];

    /// <summary>The laws of <see cref="Update"/>, and those of a rule that minimises in every coordinate.</summary>
    public static IReadOnlyList<Law> Descent(Func<IObservable<Gradient>, Gain, IObservable<Iterate>> rule) =>
        Directed(rule, sign: -1);

    /// <summary>The laws of <see cref="Update"/>, and those of a rule that maximises in every coordinate.</summary>
    public static IReadOnlyList<Law> Ascent(Func<IObservable<Gradient>, Gain, IObservable<Iterate>> rule) =>
        Directed(rule, sign: 1);

    /// <summary>The laws of a stage that brings iterates into a set. It is tried in one to six dimensions.</summary>
    /// <remarks>They hold of the nearest point in any norm. <see cref="NearestPoint"/> asks for the Euclidean one.</remarks>
    public static IReadOnlyList<Law> Projection(
        Func<IObservable<Iterate>, IObservable<Iterate>> project, Func<Vec, bool> isFeasible)
    {
        Vec Once(Vec x) => project(LawAssert.Visiting([x])).Wait().X;
        return
        [
            Law.Exact("a projection is feasible", Projecting, Points, x =>
                LawAssert.That(isFeasible(Once(x)), $"it gave {Once(x)}, outside the set")),
            Law.Exact("a projection is idempotent", Projecting, Points, x =>
                LawAssert.Same(isFeasible(x) ? x : Once(x), Once(Once(x)), "the point projected twice")),
            Law.Exact("a projection stops where it meets the set", Projecting, Points, x =>
            {
                var projected = Once(x);
                foreach (var passed in Segment(projected, x).Where(isFeasible))
                {
                    LawAssert.That((passed - projected).IsWithin(Margin), $"it passed {passed}, in the set, to give {projected}");
                }
            }),
        ];
    }

    /// <summary>The laws of <see cref="Projection"/>, and that no point of the set is nearer, at any step of a run.</summary>
    public static IReadOnlyList<Law> NearestPoint(
        Func<IObservable<Iterate>, IObservable<Iterate>> project, Func<Vec, bool> isFeasible) =>
    [
        .. Projection(project, isFeasible),
        Law.Exact("a projection gives the nearest point", Projecting, Points.With(Arbitraries.Counts(0, 100_000)), one =>
        {
            var (x, step) = one;
            var moved = Enumerable.Range(0, x.Length).SelectMany(k => new[] { With(x, k, x[k] - 1), With(x, k, x[k] + 1) });
            Vec[] points = [.. moved, -x, x];
            var run = project(points.Select((point, n) => new Iterate(point, step + n)).ToObservable()).Items();
            var keptSteps = run.Select(at => at.Step).SequenceEqual(points.Select((_, n) => (long)step + n));
            LawAssert.That(keptSteps, $"it did not give one iterate for each, with the same step");

            // The rivals lie on the way to other points' projections, and to where one coordinate is left as it was.
            var projected = run[^1].X;
            LawAssert.That(isFeasible(projected), $"it gave {projected}, outside the set");
            var ends = run.Select(at => at.X).Concat(x.Select((value, k) => With(projected, k, value)));
            var nearest = ends.SelectMany(end => Segment(projected, end)).Where(isFeasible).MinBy(rival => (rival - x).Norm());
            var excess = (projected - x).Norm() - (nearest - x).Norm();
            LawAssert.That(excess <= 1e-6 * (1 + x.Norm()), $"it gave {projected}, but {nearest} is nearer");
        }),
    ];

    /// <summary>The laws of a stage that averages the iterates after a given step.</summary>
    public static IReadOnlyList<Law> Average(Func<IObservable<Iterate>, long, IObservable<Iterate>> average)
    {
        var runs = Generators.Vectors().With(Arbitraries.Counts(0, 300)).With(Arbitraries.Counts(1, 1500));
        return
        [
            Law.Exact("averaging equals the mean", Averaging, Generators.Vectors().With(Arbitraries.Counts(0, 5)), one =>
            {
                var (values, count) = one;
                var after = count % values.Length;
                var iterates = values.Select((value, k) => new Iterate([value], k + 1)).ToObservable();
                LawAssert.Same([values[after..].Average()], average(iterates, after).Wait().X, $"the average after step {after}");
            }),
            Law.Exact("a long average weighs all its iterates alike", Averaging, runs, one =>
            {
                // The mean of the steps from after + 1 to after + count is after + (count + 1)/2.
                var ((velocity, after), count) = one;
                var iterates = Enumerable.Range(1, after + count).Select(step => new Iterate(step * velocity, step));
                var expected = (after + ((count + 1) / 2.0)) * velocity;
                LawAssert.Same(expected, average(iterates.ToObservable(), after).Wait().X, "the average of a straight run");
            }),
        ];
    }

    private static IReadOnlyList<Law> Directed(Func<IObservable<Gradient>, Gain, IObservable<Iterate>> rule, int sign)
    {
        var response = new RuleResponse(rule);
        return [.. Update(rule), response.Goes(sign), response.ReachesTheOptimum(sign)];
    }

    private static IEnumerable<Vec> Segment(Vec from, Vec to) =>
        Enumerable.Range(0, Parts + 1).Select(part => from.AddScaled((double)part / Parts, to - from));

    private static Vec With(Vec x, int coordinate, double value) => Vec.Generate(x.Length, i => i == coordinate ? value : x[i]);
}
