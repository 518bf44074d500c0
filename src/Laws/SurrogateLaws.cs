namespace Spsa.Rx.Laws;

/// <summary>What the default tuner assumes of each stage of its surrogate, and so of one that takes its place.</summary>
public static class SurrogateLaws
{
    private const int Evaluations = 40;

    // A fit of forty exact values is good to about a millionth of their range. A wrong model misses by most of it.
    private const double Tolerance = 0.01;

    // A fit that believes a spike of this size rises by a twentieth of it or more.
    private const double Spike = 30;

    private static readonly Domain Square = Cube(2);

    // The centres lie on a grid of quarters from −1.5 to 1.5, so some are beyond the bounds.
    private static readonly Arbitrary<(Vec Centre, Seed Seed)> Bowls = Arbitraries.Counts(0, 12)
        .With(Arbitraries.Counts(0, 12))
        .With(Generators.Seeds(), (counts, seed) => (Centre(counts), seed), both => (Counts(both.Item1), both.Item2));

    private static readonly Arbitrary<(int Dimension, Seed Seed)> Spaces = Arbitraries.Counts(1, 3).With(Generators.Seeds());

    /// <summary>The laws of a stage that keeps a history.</summary>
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
        Law.Exact("a long history keeps failures and repeats, in order", "Spsa.Rx: nothing measured is lost", Spaces, one =>
        {
            // The points lie on a coarse grid, so they come again. Those on one edge of it fail.
            static double Value(Vec x) => x[0] == 0 ? double.NaN : x.Sum();
            var points = Scattered(one.Seed, one.Dimension, count: 300).Select(x => x.Map(v => Math.Floor(4 * (v + 1)))).ToList();
            var probes = points.Chunk(3).Select((some, step) => Probe.Of(new(some[0], step), some)).ToList();
            var history = remember(probes.ToObservable().Measure(Value)).Wait();
            var kept = history.Evaluations.Select(evaluation => (evaluation.X, evaluation.Value));
            LawAssert.That(kept.SequenceEqual(points.Select(x => (x, Value(x)))), $"it has other evaluations than were made");
            LawAssert.That(history.At == probes[^1].At, $"it stands at {history.At}, not {probes[^1].At}");
        }).WithCost(5),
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
            Law.Exact("a surrogate predicts in any units and dimension", "Rasmussen and Williams (2006)", Spaces, one =>
            {
                var (d, seed) = one;
                var unit = Math.Pow(10, (12 * seed.Uniform(1)) - 6);
                var (level, centre) = (1000 * (seed.Uniform(2) - 0.5), Scattered(seed.For("centre"), d).First());
                double Value(Vec x) => unit * (level + (x - centre).Dot(x - centre));
                var histories = Histories(Scattered(seed, d).Select(x => new Evaluation(x, Value(x))), d);
                var at = Scattered(seed.For("fresh"), d).First() / 2;
                var predicted = fit(histories, Cube(d)).Wait().Predict(at).Value;
                var isClose = Math.Abs(predicted - Value(at)) <= 10 * Tolerance * unit;
                LawAssert.That(isClose, $"at {at} it predicts {predicted:G6}, but the value is {Value(at):G6}");
            }).WithCost(5),
        ];
    }

    /// <summary>The laws of a stage that steps by a surrogate.</summary>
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
        Law.Exact("steps find the optimum from any start, in any units", "Acerbi and Ma (2017)", Spaces, one =>
        {
            var (d, seed) = one;
            var unit = Math.Pow(10, (12 * seed.Uniform(1)) - 6);
            var (start, centre) = (Scattered(seed.For("start"), d).First(), Scattered(seed.For("centre"), d).First());
            double Excess(Vec x) => (x - centre).Dot(x - centre);
            var known = Histories(Scattered(seed, d).Select(x => new Evaluation(x, unit * Excess(x))), d).Wait();
            IObservable<Iterate> Update(IObservable<Iterate> iterates) =>
                step(iterates.Select(at => known with { At = at }).FitSurrogate(Cube(d)))
                    .Select(model => model.At.Next(model.Next));
            var next = Loop.From(start, Update).Take(20).Wait().X;
            LawAssert.That(Excess(next) <= 10 * Tolerance, $"from {start} it goes to {next}, not {centre}");
        }).WithCost(5),
    ];

    /// <summary>
    /// The laws of a stage that chooses probes by a surrogate, given the iterates, a domain, a seed and the inner stages.
    /// </summary>
    public static IReadOnlyList<Law> Probes(
        Func<IObservable<Iterate>, Domain, Seed, Func<IObservable<Probe>, IObservable<Surrogate>>, IObservable<Iterate>> probe) =>
    [
        Law.Exact("probes look across the bounds, and never beyond", "McKay, Beckman and Conover (1979)", Bowls, one =>
        {
            var seen = new List<Vec>();
            IObservable<Surrogate> Model(IObservable<Probe> probes) => probes
                .Do(some => seen.AddRange(Points(some)))
                .Measure(Bowl(one.Centre)).Remember().FitSurrogate(Square).StepToBest();
            Loop.From([0.9, 0.9], iterates => probe(iterates, Square, one.Seed, Model)).Take(10).Wait();
            LawAssert.That(seen.TrueForAll(x => x.IsWithin(1)), $"it left the bounds");
            LawAssert.That(seen.Exists(x => x[0] < -0.5) && seen.Exists(x => x[1] < -0.5), $"it never tried the far quarter");
        }),
        Law.Exact("the run moves to where each surrogate says", "Acerbi and Ma (2017)", Spaces, one =>
        {
            var (d, seed) = one;
            var said = new List<Iterate>();
            IObservable<Surrogate> Model(IObservable<Probe> probes) => probes
                .Do(some => LawAssert.That(Points(some).All(x => x.Length == d && x.IsWithin(1)), $"it left the bounds"))
                .Measure(x => x.Dot(x)).Remember().FitSurrogate(Cube(d)).StepToBest()
                .Do(surrogate => said.Add(new(surrogate.Next, said.Count + 1)));
            var run = Loop.From(Scattered(seed, d).First(), iterates => probe(iterates, Cube(d), seed, Model)).Take(5).Items();
            LawAssert.That(run.SequenceEqual(said.Take(run.Count)), $"it went to {run[^1]}, but was told {said[^1]}");
        }).WithCost(5),
    ];

    private static IEnumerable<Vec> Points(Probe probe) => Enumerable.Range(0, probe.Count).Select(k => probe[k].X);

    private static Domain Cube(int dimension) => new(new Box(Vec.Repeat(-1, dimension), Vec.Repeat(1, dimension)));

    private static Vec Centre((int X, int Y) counts) => Vec.Of(counts.X - 6, counts.Y - 6) / 4;

    private static (int, int) Counts(Vec centre) => ((int)(4 * centre[0]) + 6, (int)(4 * centre[1]) + 6);

    private static Func<Vec, double> Bowl(Vec centre) => x => Math.Pow(x[0] - centre[0], 2) + (3 * Math.Pow(x[1] - centre[1], 2));

    private static IEnumerable<Vec> Scattered(Seed seed, int dimension = 2, int count = Evaluations) =>
        Enumerable.Range(0, count).Select(k => Vec.Generate(dimension, i => (2 * seed.For(k).Uniform(i)) - 1));

    private static List<Evaluation> Measured((Vec Centre, Seed Seed) one) =>
        [.. Scattered(one.Seed).Select(x => new Evaluation(x, Bowl(one.Centre)(x)))];

    private static IObservable<History> Histories(IEnumerable<Evaluation> evaluations, int dimension = 2) =>
        evaluations.ToObservable()
            .Scan(Rx.History.Empty with { At = new(Vec.Repeat(0, dimension), 0) }, (history, one) => history.Add(one))
            .Skip(5);
}
