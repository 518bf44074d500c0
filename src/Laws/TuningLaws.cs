namespace Spsa.Rx.Laws;

/// <summary>What the default tuner assumes of each of its stages, and so of one that takes its place.</summary>
public static class TuningLaws
{
    private const string Cycles = "Bhatnagar, Fu, Marcus and Wang (2003)";

    private static readonly Arbitrary<(Vec X, Seed Seed)> Starts = Generators.Vectors().With(Generators.Seeds());

    private static readonly Arbitrary<(Vec X, int Steps)> WarmUps = Generators.Vectors().With(Arbitraries.Counts(1, 100));

    private static readonly Arbitrary<(Vec X, int Steps)> Swings = Generators.Vectors().With(Arbitraries.Counts(1, 12));

    private static readonly Arbitrary<((int Dimension, int Cycle), Seed Seed)> CyclesTried =
        Arbitraries.Counts(1, 40).With(Arbitraries.Counts(0, 40)).With(Generators.Seeds());

    private static readonly Arbitrary<(int Dimension, Seed Seed)> Spaces = Arbitraries.Counts(1, 16).With(Generators.Seeds());

    /// <summary>The law of a source that comes in cycles as long as those of <see cref="Perturbation.Orthogonal"/>.</summary>
    public static IReadOnlyList<Law> Orthogonal(Func<Seed, Perturbation> source) =>
    [
        Law.Exact("a cycle of directions is orthogonal", Cycles, CyclesTried, one =>
        {
            // Over a cycle of length L, Σξξᵀ = Lσ²·I.
            var ((d, earlier), seed) = one;
            var made = source(seed);
            LawAssert.That(made.Variance > 0, $"its variance is {made.Variance}");
            var length = Perturbation.OrthogonalCycleLength(d);
            var cycle = Enumerable.Range(1, length).Select(n => made.Draw((earlier * length) + n, d)).ToList();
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
            Law.Exact("probes keep within any box, at any radius and step", "Sadegh (1997)", Spaces, one =>
            {
                // The room on each side is from none to 4. One iterate in four is on each bound.
                var (d, seed) = one;
                var x = Draw(d, seed.For("point"), -9, 9);
                var below = Draw(d, seed.For("below"), -1, 3).Map(room => Math.Max(room, 0));
                var above = Draw(d, seed.For("above"), -1, 3).Map(below, (room, other) => Math.Max(room, other > 0 ? 0 : 0.01));
                var box = new Box(x - below, x + above);
                var probe = keepInside(ProbesAbout(x, seed), box).Wait();
                foreach (var point in Enumerable.Range(0, probe.Count).Select(k => probe[k].X))
                {
                    LawAssert.Same(box.Nearest(point), point, "a point of the probe");
                }
            }),
            Law.Exact("far from the bounds a probe keeps its place and size", "Sadegh (1997)", Spaces, one =>
            {
                var (d, seed) = one;
                var x = Draw(d, seed.For("point"), -9, 9);
                var asked = ProbesAbout(x, seed).Wait();
                var probe = keepInside(Observable.Return(asked), new(Vec.Repeat(-1e3, d), Vec.Repeat(2e3, d))).Wait();
                LawAssert.Same(x, (probe[0].X + probe[1].X) / 2, "the centre of a pair");
                var share = (probe[0].X - x).Norm() / (asked[0].X - x).Norm();
                LawAssert.That(share is > 0.25 and < 2, $"it reaches {share:G3} times as far as was asked");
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
            Law.Exact("a wild value is tamed on either side, wherever it comes", "Huber (1964)", sizes, one =>
            {
                var (size, seed) = one;
                var games = Games(seed);
                var (step, place) = (30 + (int)(30 * seed.Uniform(1)), (int)(games[0].Values.Length * seed.Uniform(2)));
                var wild = Math.CopySign(Math.Pow(size, 2), seed.Uniform(3) - 0.5);
                games[step] = games[step] with { Values = [.. games[step].Values.Select((y, k) => k == place ? wild : y)] };
                var tamed = tame(games.ToObservable()).Items()[step].Values[place];
                LawAssert.That(!(Math.Abs(tamed) > 10), $"as value {place} of step {step} it let {tamed} through");
            }),
        ];
    }

    /// <summary>The laws of stages that fit models within <c>ProbeAdaptively</c>.</summary>
    public static IReadOnlyList<Law> Fit(Func<IObservable<Measurement>, IObservable<LocalModel>> stages) =>
    [
        Law.Exact("one cycle gives a quadratic's gradient", Cycles, Generators.Quadratics().With(Generators.Seeds()), one =>
        {
            var (f, seed) = one;
            var model = Run(stages, Oracle.From(f.Value), f.At, seed, 1)[0];
            LawAssert.Same(f.Gradient, model.Gradient, "the gradient");
        }),
        Law.Exact("later cycles give the gradient too, at any radius", Cycles, Spaces, one =>
        {
            var (d, seed) = one;
            var f = new Quadratic(Draw(d, seed.For("at"), -3, 3), Draw(d, seed.For("b"), -9, 9), Draw(d * d, seed, -1, 1), 5);
            LocalModel Staying(LocalModel model) => model with { Next = f.At, Radius = 0.05 + seed.Uniform(model.At.Step) };
            foreach (var model in Run(measured => stages(measured).Select(Staying), Oracle.From(f.Value), f.At, seed, 20))
            {
                LawAssert.Same(f.Gradient, model.Gradient, $"the gradient at step {model.At.Step}");
            }
        }).WithCost(4),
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
        Law.Exact("steps lead down a bowl in every coordinate", "Conn, Scheinberg and Vicente (2009)", Spaces, one =>
        {
            var (d, seed) = one;
            var start = Draw(d, seed.For("start"), -9, 9);
            var least = start + Draw(d, seed.For("least"), -1, 1).Map(side => Math.CopySign(1, side));
            var end = Run(stages, Oracle.From(x => (x - least).Dot(x - least)), start, seed, 200)[^1].Next;
            LawAssert.That(end.IsFinite && (end - least).IsWithin(0.5), $"from {start} it went to {end}, not {least}");
        }).WithCost(5),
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
        Law.Exact("the radius stays wide while noise hides the slope", "Gill, Murray, Saunders and Wright (1983)", Starts, one =>
        {
            // Even a radius that falls as 1/√n is still 0.03. A test of bias may err by chance, so one run in five will do.
            var bowl = Oracle.From(x => (x - one.X).Dot(x - one.X));
            double Last(Seed seed) => Run(stages, bowl.WithNoise(Noise.Uniform(1), seed), one.X, seed, 100)[^1].Radius;
            var staysWide = Enumerable.Range(0, 5).Any(run => Last(one.Seed.For(run)) > 0.01);
            LawAssert.That(staysWide, $"under noise that hides all it fell below 0.01 in each of five runs");
        }).WithCost(2),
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
            Law.Exact("a valley along the other axis, or none, shapes the probes too", "Powell (1978)", ratios, one =>
            {
                foreach (var ratio in new[] { one.Item1, 1 })
                {
                    var valley = Oracle.From(x => Math.Pow(ratio * x[0], 2) + Math.Pow(x[1], 2));
                    var aspect = 1 / Aspect(Run(stages, valley, [9, 9], one.Item2, 20)[^1]);
                    LawAssert.That(aspect > ratio / 2.0 && aspect < 2 * ratio, $"for {ratio} to 1 they are {aspect:G3} to 1");
                }
            }).WithCost(2),
        ];
    }

    /// <summary>The laws of a stage that averages the settled part of a run.</summary>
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
        Law.Exact("a tail average smooths slow swings", "White (1997)", Swings, one =>
        {
            // A swing of ±1 that turns every 12 steps leaves at most a third in the mean of any 36 or more.
            var (x, turn) = one;
            var run = Enumerable.Range(0, 1024).Select(n => x.Map(value => n / turn % 2 == 0 ? value + 1 : value - 1));
            var end = average(LawAssert.Visiting(run)).Wait().X;
            LawAssert.That(end.IsFinite && (end - x).IsWithin(1 / 3.0), $"the average is {end}");
        }).WithCost(2),
    ];

    private static Vec Draw(int length, Seed seed, double least, double most) =>
        Vec.Generate(length, i => least + ((most - least) * seed.Uniform(i)));

    // One to three pairs with a radius from 0.01 to 10, at a step from 1 to 100,000.
    private static IObservable<Probe> ProbesAbout(Vec x, Seed seed) => Observable
        .Return(new Iterate(x, (long)Math.Pow(10, 5 * seed.Uniform(1))))
        .Perturb(Perturbation.Bernoulli(seed), 1 + (int)(3 * seed.Uniform(2)))
        .ProbeBothSides(Math.Pow(10, (3 * seed.Uniform(3)) - 2));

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
