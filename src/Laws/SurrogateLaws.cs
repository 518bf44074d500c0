namespace Spsa.Rx.Laws;

/// <summary>What the default tuner assumes of each stage of its surrogate, and so of one that takes its place.</summary>
public static class SurrogateLaws
{
    private const int Evaluations = 40;

    // A fit of forty exact values is good to about a millionth of their range. A wrong model misses by most of it.
    private const double Tolerance = 0.01;

    // A fit that believes a spike of this size rises by a twentieth of it or more.
    private const double Spike = 30;

    private static readonly Domain Square = new(new Box([-1, -1], [1, 1]));

    // The centres lie on a grid of quarters from −1.5 to 1.5, so some are beyond the bounds.
    private static readonly Arbitrary<(Vec Centre, Seed Seed)> Bowls = Arbitraries.Counts(0, 12)
        .With(Arbitraries.Counts(0, 12))
        .With(Generators.Seeds(), (counts, seed) => (Centre(counts), seed), both => (Counts(both.Item1), both.Item2));

    /// <summary>The law of a stage that keeps a history.</summary>
    public static IReadOnlyList<Law> History(Func<IObservable<Measurement>, IObservable<History>> remember) =>
    [
        Law.Exact("a history has every point with its value", "Spsa.Rx: nothing measured is lost", Bowls, one =>
        {
            var f = Bowl(one.Centre);
            var points = Scattered(one.Seed).ToList();
            var probes = points.Chunk(3).Select((some, step) => Probe.Of(new([0, 0], step), some)).ToObservable();
            var kept = remember(probes.Measure(f))
                .Wait()
                .Evaluations.Select(evaluation => (evaluation.X, evaluation.Value))
                .ToList();
            LawAssert.That(kept.SequenceEqual(points.Select(x => (x, f(x)))),
                $"of {points.Count} evaluations it has {kept.Count}, or others");
        }),
    ];

    /// <summary>The laws of a stage that fits surrogates.</summary>
    public static IReadOnlyList<Law> Fit(Func<IObservable<History>, Domain, IObservable<Surrogate>> fit)
    {
        void Predicts(Func<Vec, double> f, IEnumerable<Evaluation> evaluations, Vec at, double within)
        {
            var predicted = fit(Histories(evaluations), Square).Wait().Predict(at).Value;
            LawAssert.That(
                Math.Abs(predicted - f(at)) <= within, $"at {at} it predicts {predicted:G4}, but the value is {f(at):G4}");
        }

        return
        [
            Law.Exact("a surrogate reproduces a quadratic", "Rasmussen and Williams (2006)", Bowls, one =>
                Predicts(Bowl(one.Centre), Measured(one), Scattered(one.Seed.For("fresh")).First() / 2, Tolerance)),
            Law.Exact("one wild value does not bend a surrogate", "Hampel (1974)", Bowls, one =>
            {
                var evaluations = Measured(one);
                var wild = evaluations.Index().MinBy(evaluation => evaluation.Item.X.Norm());
                evaluations[wild.Index] = wild.Item with { Value = wild.Item.Value + Spike };
                Predicts(Bowl(one.Centre), evaluations, wild.Item.X, Tolerance * Spike);
            }),
        ];
    }

    /// <summary>The law of a stage that steps by a surrogate.</summary>
    public static IReadOnlyList<Law> Step(Func<IObservable<Surrogate>, IObservable<Surrogate>> step) =>
    [
        Law.Exact("steps lead to the least point within the bounds", "Acerbi and Ma (2017)", Bowls, one =>
        {
            var f = Bowl(one.Centre);
            var least = Square.Bounds.Nearest(one.Centre);
            var known = Histories(Measured(one)).Wait();
            IObservable<Iterate> Update(IObservable<Iterate> iterates) =>
                step(iterates.Select(at => known with { At = at }).FitSurrogate(Square))
                    .Select(model => model.At.Next(model.Next));
            var next = Loop.From([0, 0], Update).Take(10).Wait().X;
            LawAssert.That(
                Square.Bounds.Nearest(next) == next && f(next) - f(least) <= Tolerance, $"it goes to {next}, not {least}");
        }),
    ];

    /// <summary>
    /// The law of a stage that chooses probes by a surrogate, given the iterates, a domain, a seed and the inner stages.
    /// </summary>
    public static IReadOnlyList<Law> Probes(
        Func<IObservable<Iterate>, Domain, Seed, Func<IObservable<Probe>, IObservable<Surrogate>>, IObservable<Iterate>> probe) =>
    [
        Law.Exact("probes look across the bounds, and never beyond", "McKay, Beckman and Conover (1979)", Bowls, one =>
        {
            var seen = new List<Vec>();
            IObservable<Surrogate> Model(IObservable<Probe> probes) => probes
                .Do(some => seen.AddRange(Enumerable.Range(0, some.Count).Select(k => some[k].X)))
                .Measure(Bowl(one.Centre)).Remember().FitSurrogate(Square).StepToBest();
            Loop.From([0.9, 0.9], iterates => probe(iterates, Square, one.Seed, Model)).Take(10).Wait();
            LawAssert.That(seen.TrueForAll(x => x.IsWithin(1)), $"it left the bounds");
            LawAssert.That(seen.Exists(x => x[0] < -0.5) && seen.Exists(x => x[1] < -0.5), $"it never tried the far quarter");
        }),
    ];

    private static Vec Centre((int X, int Y) counts) => Vec.Of(counts.X - 6, counts.Y - 6) / 4;

    private static (int, int) Counts(Vec centre) => ((int)(4 * centre[0]) + 6, (int)(4 * centre[1]) + 6);

    private static Func<Vec, double> Bowl(Vec centre) => x => Math.Pow(x[0] - centre[0], 2) + (3 * Math.Pow(x[1] - centre[1], 2));

    private static IEnumerable<Vec> Scattered(Seed seed) =>
        Enumerable.Range(0, Evaluations).Select(k => Vec.Generate(2, i => (2 * seed.For(k).Uniform(i)) - 1));

    private static List<Evaluation> Measured((Vec Centre, Seed Seed) one) =>
        [.. Scattered(one.Seed).Select(x => new Evaluation(x, Bowl(one.Centre)(x)))];

    private static IObservable<History> Histories(IEnumerable<Evaluation> evaluations) =>
        evaluations.ToObservable()
            .Scan(Rx.History.Empty with { At = new([0, 0], 0) }, (history, one) => history.Add(one))
            .Skip(5);
}
