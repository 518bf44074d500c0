namespace Spsa.Rx.Laws;

/// <summary>What the default tuner assumes of each of its stages, and so of one that takes its place.</summary>
public static class TuningLaws
{
    private const string Cycles = "Bhatnagar, Fu, Marcus and Wang (2003)";

    private static readonly Arbitrary<(Vec X, Seed Seed)> Starts = Generators.Vectors().With(Generators.Seeds());

    private static readonly Arbitrary<(Vec X, int Steps)> WarmUps = Generators.Vectors().With(Arbitraries.Counts(1, 100));

    /// <summary>The law of a source that comes in cycles as long as those of <see cref="Perturbation.Orthogonal"/>.</summary>
    public static IReadOnlyList<Law> Orthogonal(Func<Seed, Perturbation> source) =>
    [
        Law.Exact("a cycle of directions is orthogonal", Cycles, Arbitraries.Counts(1, 40).With(Generators.Seeds()), one =>
        {
            // Over a cycle of length L, Σξξᵀ = Lσ²·I. The fourth cycle is the one tried.
            var (d, seed) = one;
            var made = source(seed);
            var length = Perturbation.OrthogonalCycleLength(d);
            var cycle = Enumerable.Range(1, length).Select(n => made.Draw((3 * length) + n, d)).ToList();
            for (var i = 0; i < d; i++)
            {
                var expected = Vec.Generate(d, k => k == i ? length * made.Variance : 0);
                var row = cycle.Select(xi => xi[i] * xi).Aggregate((sum, term) => sum + term);
                LawAssert.Same(expected, row, $"row {i} of Σξξᵀ");
            }
        }),
    ];

    /// <summary>The laws of a stage that keeps probes within a box.</summary>
    public static IReadOnlyList<Law> Bounds(Func<IObservable<Probe>, Box, IObservable<Probe>> keepInside)
    {
        (Box Box, Probe Probe) Kept((Vec X, Seed Seed) one)
        {
            var box = new Box(Vec.Repeat(-4, one.X.Length), Vec.Repeat(4, one.X.Length));
            var probes = LawAssert.Visiting([box.Nearest(one.X)]).Perturb(Perturbation.Bernoulli(one.Seed), 2).ProbeBothSides(3);
            return (box, keepInside(probes, box).Wait());
        }

        return
        [
            Law.Exact("no probe leaves the bounds", "Sadegh (1997)", Starts, one =>
            {
                var (box, probe) = Kept(one);
                foreach (var x in Enumerable.Range(0, probe.Count).Select(k => probe[k].X))
                {
                    LawAssert.That(box.Nearest(x) == x, $"it has the point {x}");
                }
            }),
            Law.Exact("a pair at a bound still measures its slope", "Sadegh (1997)", Starts, one =>
            {
                var probe = Kept(one).Probe;
                var rising = Vec.Generate(one.X.Length, i => 1 + i);
                var measured = Observable.Return(probe).Measure(x => rising.Dot(x)).Wait();
                LawAssert.That(probe.Direction.Value.All(value => value != 0), $"it does not move every coordinate");
                LawAssert.Same([rising.Dot(probe.Direction[0])], [measured.Slope(0)], "the slope of a plane");
            }),
        ];
    }

    /// <summary>The laws of a stage that tames outliers.</summary>
    public static IReadOnlyList<Law> Taming(Func<IObservable<Measurement>, IObservable<Measurement>> tame)
    {
        static List<Measurement> Games(Seed seed)
        {
            var oneWinInFour = Noise.From(random => random.NextDouble() < 0.25 ? 1 : 0);
            return LawAssert.Visiting(Enumerable.Repeat<Vec>([0, 0], 60))
                .Perturb(Perturbation.Bernoulli(seed), 4)
                .ProbeBothSides(1)
                .Measure(Oracle.From(_ => 0).WithNoise(oneWinInFour, seed))
                .Items();
        }

        var sizes = Arbitraries.Counts(5, 1000).With(Generators.Seeds());
        return
        [
            Law.Exact("one wild value has a bounded effect", "Huber (1964)", sizes, one =>
            {
                var (size, seed) = one;
                var games = Games(seed);
                games[^1] = games[^1] with { Values = [Math.Pow(size, 2), .. games[^1].Values[1..]] };
                var tamed = tame(games.ToObservable()).Wait().Values[0];
                LawAssert.That(!(Math.Abs(tamed) > 10), $"among zeros and ones it let {tamed} through");
            }),
            Law.Exact("taming keeps what is common", "Spsa.Rx: the mean must lead", Generators.Seeds(), seed =>
            {
                var tamed = tame(Games(seed).ToObservable()).Items();
                LawAssert.That(tamed.SequenceEqual(Games(seed)), $"it changed a game that was won one time in four");
            }),
        ];
    }

    /// <summary>The law of stages that fit models within <c>ProbeAdaptively</c>.</summary>
    public static IReadOnlyList<Law> Fit(Func<IObservable<Measurement>, IObservable<LocalModel>> stages) =>
    [
        Law.Exact("one cycle gives a quadratic's gradient", Cycles, Generators.Quadratics().With(Generators.Seeds()), one =>
        {
            var (f, seed) = one;
            var model = Run(stages, Oracle.From(f.Value), f.At, seed, 1)[0];
            LawAssert.Same(f.Gradient, model.Gradient, "the gradient");
        }),
    ];

    /// <summary>The laws of stages that fit models and choose steps.</summary>
    public static IReadOnlyList<Law> Step(Func<IObservable<Measurement>, IObservable<LocalModel>> stages) =>
    [
        Law.Exact("steps do not depend on the objective's units", "Kesten (1958)", Starts, one =>
        {
            Oracle NoisyBowl(double unit) => Oracle.From((x, seed) => unit * (x.Dot(x) + seed.Uniform(1)), one.Seed);
            Vec End(double unit) => Run(stages, NoisyBowl(unit), one.X, one.Seed, 10)[^1].Next;
            LawAssert.Same(End(1), End(1024), "with the objective times 1024, the tenth iterate");
        }),
        Law.Exact("a run falls back from a point that is worse", "Shashaani, Hashemi and Pasupathy (2018)", Starts, one =>
        {
            // The first probe shows a slope. After it, all points other than the start lie on a shelf above it.
            var shelf = 0;
            var oracle = Oracle.From(x => x == one.X ? 0 : (x - one.X).Sum() + shelf);
            var run = Run(measured => stages(measured).Do(_ => shelf = 100), oracle, one.X, one.Seed, 2);
            var (worse, next) = (run[0].Next, run[1].Next);
            var fellBack = (next - one.X).Norm() <= (worse - one.X).Norm() / 2;
            LawAssert.That(fellBack, $"from the worse point {worse} it went on to {next}");
        }),
    ];

    /// <summary>The laws of stages that fit models and choose the radius, but take no steps.</summary>
    public static IReadOnlyList<Law> Radius(Func<IObservable<Measurement>, IObservable<LocalModel>> stages) =>
    [
        Law.Exact("the radius has a ceiling", "Spsa.Rx: seeing nothing is no reason to look further", Starts, one =>
        {
            var noise = Oracle.From(_ => 0).WithNoise(Noise.Normal(1), one.Seed);
            var widest = Run(stages, noise, one.X, one.Seed, 100).Max(model => model.Radius);
            LawAssert.That(widest <= 2, $"on noise alone it grew to {widest:G3}");
        }),
        Law.Exact("the radius narrows where it biases the slope", "Gill, Murray, Saunders and Wright (1983)", Starts, one =>
        {
            var lopsided = Oracle.From(x => Math.Pow(x[0] - one.X[0], 3)).WithNoise(Noise.Uniform(1e-5), one.Seed);
            var last = Run(stages, lopsided, one.X, one.Seed, 200)[^1].Radius;
            LawAssert.That(last < 0.2, $"on a cubic with hardly any noise it ended at {last:G3}");
        }),
    ];

    /// <summary>The laws of stages that fit models, learn curvature, and choose steps and the radius.</summary>
    public static IReadOnlyList<Law> Curvature(Func<IObservable<Measurement>, IObservable<LocalModel>> stages)
    {
        // The probe's reach along the first axis over that along the second: √(Σξ[0]² / Σξ[1]²), over its two directions.
        static double Aspect(LocalModel model)
        {
            var directions = model.Measured.Probe.Direction;
            double SquaredReach(int axis) => Math.Pow(directions[0][axis], 2) + Math.Pow(directions[1][axis], 2);
            return Math.Sqrt(SquaredReach(0) / SquaredReach(1));
        }

        var ratios = Arbitraries.Counts(10, 100).With(Generators.Seeds());
        return
        [
            Law.Exact("a curvature that predicts well is learnt", "Powell (1978)", ratios, one =>
            {
                // The level sets of x² + (ratio·y)² are ratio times as long as wide.
                var (ratio, seed) = one;
                var valley = Oracle.From(x => Math.Pow(x[0], 2) + Math.Pow(ratio * x[1], 2));
                var aspect = Aspect(Run(stages, valley, [9, 9], seed, 20)[^1]);
                LawAssert.That(aspect > ratio / 2.0 && aspect < 2 * ratio, $"the probes are {aspect:G3} times as long as wide");
            }),

            // The noise has a fixed size, so that no run of luck can make it look small.
            Law.Exact("noise teaches no curvature", "Powell (1978)", Generators.Seeds(), seed =>
            {
                var calls = 0;
                var noise = Oracle.From(_ =>
                {
                    var sign = (calls++ % 3) - 1;
                    var size = 1 + (0.1 * seed.Uniform(calls));
                    return sign * size;
                });
                var aspect = Aspect(Run(stages, noise, [0, 0], seed, 60)[^1]);
                LawAssert.That(aspect == 1, $"the probes became {aspect:G3} times as long as wide");
            }),
        ];
    }

    /// <summary>The law of a stage that averages the settled part of a run.</summary>
    public static IReadOnlyList<Law> Tail(Func<IObservable<Iterate>, IObservable<Iterate>> average) =>
    [
        Law.Exact("a tail average forgets the warm-up", "White (1997)", WarmUps, one =>
        {
            var (x, warmUp) = one;
            static int Swing(int n) => n % 2 == 0 ? 1 : -1;
            var offsets = Enumerable.Range(0, 256).Select(n => n < warmUp ? 1000 : Swing(n));
            var run = offsets.Select(offset => x.Map(value => value + offset));
            LawAssert.Same(x, average(LawAssert.Visiting(run)).Wait().X, "the average");
        }),
    ];

    private static List<LocalModel> Run(
        Func<IObservable<Measurement>, IObservable<LocalModel>> stages, Oracle oracle, Vec start, Seed seed, int steps)
    {
        var models = new List<LocalModel>();
        IObservable<Iterate> Update(IObservable<Iterate> iterates) => iterates
            .Perturb(Perturbation.Orthogonal(seed), Perturbation.OrthogonalCycleLength(start.Length))
            .ProbeAdaptively(probes => stages(probes.Measure(oracle)).Do(models.Add));
        Loop.From(start, Update).Take(steps).Wait();
        return models;
    }
}
