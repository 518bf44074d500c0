using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.ProbeAssert;

namespace Spsa.Rx.Runner;

/// <summary>What the stages that measure ask of an oracle, and what they make of its answers.</summary>
internal static class MeasuringLaws
{
    public delegate IObservable<Measurement> DuelStage(IObservable<Probe> probes, Func<Vec, Vec, Seed, double> duel, Seed seed);

    public delegate IObservable<Measurement> ExploreStage(
        IObservable<Iterate> iterates, Oracle oracle, Radius radius, Gain gain, Exploration exploration, Seed seed);

    public static Law Values(Func<IObservable<Probe>, Oracle, IObservable<Measurement>> measure) =>
        Law.Exact("each point is measured once, and its value kept", ProbeRun.Definition, ProbeRun.Cases(), run =>
        {
            var calls = 0;
            double Value(Trial trial) => run.OrFailure(run.ValueOf(trial), trial.Step + trial.Index);
            var oracle = new TrialOracle(trial =>
            {
                Interlocked.Increment(ref calls);
                return Value(trial);
            });

            var probes = run.Probes.OneForEach(run);
            foreach (var (probe, measured) in probes.Zip(measure(probes.ToObservable(), oracle).OneForEach(run)))
            {
                LawAssert.That(measured.Probe == probe, $"update {probe.At.Step + 1} has another probe");
                SameOrFailed(Vec.Generate(probe.Count, k => Value(probe[k])), measured.Values, "the values");
            }

            var points = probes.Sum(probe => probe.Count);
            LawAssert.That(calls == points, $"{points} points took {calls} evaluations");
        });

    public static Law Duels(DuelStage measure) =>
        Law.Exact("a difference costs one duel, on a seed of its own", ProbeRun.Definition, ProbeRun.Cases(), run =>
        {
            var stencil = run.Stencil == Stencil.Once ? Stencil.BothSides : run.Stencil;
            var plane = run.Numbers("plane");
            double Value(Vec x) => plane.Dot(x) + (x[0] * x[0]);
            List<Seed> seeds = [];
            double Duel(Vec first, Vec second, Seed seed)
            {
                seeds.Add(seed);
                return Value(first) - Value(second);
            }

            var probes = run.Directions.Select(along => new Probe(along, run.Radius, stencil, Vec.Concat([.. run.Extra])));
            foreach (var (probe, values) in new[] { run.Seed, run.Seed.For(1) }.SelectMany(Measured))
            {
                // Pairs have no common level. Every other point has that of the first pair.
                var sides = stencil == Stencil.OneSide ? 0 : 2 * run.Batch;
                int Rival(int k) => k < sides ? k ^ 1 : 0;
                var expected = Vec.Generate(probe.Count, k => Value(probe[k].X) - Value(probe[Rival(k)].X));
                LawAssert.Same(expected, Vec.Generate(probe.Count, k => values[k] - values[Rival(k)]), "the differences");
            }

            var inEach = run.Batch + run.Extra.Count + (stencil == Stencil.BothSidesAndCentre ? 1 : 0);
            var duels = 2 * run.Steps * inEach;
            LawAssert.That(seeds.Count == duels, $"{duels} differences took {seeds.Count} duels");
            LawAssert.That(seeds.Distinct().Count() == duels, $"two duels have one seed");

            List<Measurement> Measured(Seed seed) => measure(probes, Duel, seed).OneForEach(run);
        });

    public static IEnumerable<Law> Adaptive(Func<IObservable<Direction>, Oracle, Radius, IObservable<Measurement>> measure) =>
    [
        Law.Exact("a given radius is kept to, with few checks", ProbeRun.Definition, ProbeRun.Cases(40), one =>
        {
            var run = one with { Steps = 60, Batch = Math.Min(one.Batch, 4) };
            var radius = Radius.From(at => run.Radius * (1 + (at.Step % 3)));
            var measurements = measure(run.Directions, new TrialOracle(run.ValueOf), radius).OneForEach(run);
            foreach (var (along, (probe, values)) in run.Directions.OneForEach(run).Zip(measurements))
            {
                SameIterate(along.At, probe.At);
                LawAssert.Same([radius[along.At]], [probe.Radius], "the radius");
                BeginsWith(probe, StencilPoints(Stencil.BothSides, along.At.X, along.Moves(radius[along.At])));
                LawAssert.That(probe[0].Group == probe[(2 * run.Batch) - 1].Group, $"its pairs have different seeds");
                LawAssert.Same(Vec.Generate(probe.Count, k => run.ValueOf(probe[k])), values, "the values");
            }

            var checks = 1 - (2.0 * run.Batch * run.Steps / measurements.Sum(measured => measured.Probe.Count));
            LawAssert.That(checks is > 0 and < 0.5, $"{checks:P0} of the evaluations are checks");
        }).WithCost(4),
        Law.Exact("a tuned radius removes the bias, in any units", "Kiefer and Wolfowitz (1952)", ProbeRun.Cases(6), one =>
        {
            // The slope of Σ(x − a)³ at a is all bias: c² along each coordinate.
            var run = one with { Steps = 200 };
            var at = run.Numbers("start").Map(v => v + Math.CopySign(1, v));
            List<double> Radii(double unit)
            {
                var oracle = Oracle.From(x => unit * (x - at).Sum(v => (v * v * v) + (v * v)));
                var iterates = Observable.Range(0, run.Steps).Select(step => new Iterate(at, step));
                var measured = measure(iterates.Perturb(Perturbation.Orthogonal(run.Seed)), oracle, Radius.Auto);
                return measured.Select(each => each.Probe.Radius).OneForEach(run);
            }

            var radii = Radii(1);
            LawAssert.That(radii[^1] > 0 && radii[^1] < radii[0] / 2, $"the radius went from {radii[0]} to {radii[^1]}");
            Near([.. radii], [.. Radii(Math.ScaleB(1, run.Choice("unit", 81) - 40))], 1e-6, "in other units, the radii");
        }).WithCost(5),
    ];

    public static Law CutByBudget(Func<IObservable<Probe>, SearchContext, IObservable<Measurement>> measure) => Law.Exact(
        "a probe that the budget cuts short keeps its first pairs",
        ProbeRun.Definition,
        Arbitraries.Counts(2, 5).With(Generators.Seeds()),
        one =>
        {
            // The first probe alone has more points than the budget.
            var (d, seed) = one;
            var (asked, measured) = (new List<Probe>(), new List<Measurement>());
            IObservable<Iterate> Pipeline(SearchContext search) => search.Loop(iterates =>
            {
                var directions = iterates.Perturb(Perturbation.Uniform(seed), batch: 30);
                var probes = seed.Uniform(0) < 0.5 ? directions.ProbeBothSides(0.1) : Adaptive(directions);
                return measure(probes.Do(asked.Add), search).Do(measured.Add).Select(told => told.At.Next(told.At.X));
            });

            static IObservable<Probe> Adaptive(IObservable<Direction> directions) =>
                directions.MeasureAdaptively(Oracle.From(_ => 0), 0.1).Select(unused => unused.Probe);

            Optimize.Minimize(x => x.Sum(), Vec.Repeat(0, d), new() { Budget = 30, Pipeline = Pipeline });
            var (whole, (cut, values)) = (asked[0], measured[0]);
            LawAssert.That(cut.Count == values.Length && cut.Count is > 0 and <= 30, $"it has {cut.Count} points");
            LawAssert.Same(whole.Direction.Value[..(d * cut.Count / 2)], cut.Direction.Value, "its directions");
            Enumerable.Range(0, cut.Count).ToList().ForEach(k => LawAssert.Same(whole[k].X, cut[k].X, $"point {k}"));
        }).WithCost(10);

    public static Law Explore(ExploreStage explore) =>
        Law.Exact("an agent explores as its settings say", ProbeRun.Definition, ProbeRun.Cases(), run =>
        {
            var zigZag = run.Choice("exploration", 2) == 0;
            var gain = run.Choice("gain", 2) == 0 ? Gain.Auto : 0.1;
            var radius = run.Choice("radius", 3) == 0 ? Radius.Auto : run.Radius;
            var pairs = gain.IsAuto || radius.IsAuto ? Perturbation.Orthogonal(run.Seed) : Perturbation.Bernoulli(run.Seed);
            var source = zigZag ? Perturbation.Uniform(run.Seed).ZigZag() : pairs;
            List<Measurement> Explored(double level)
            {
                var oracle = new TrialOracle(trial => level + run.ValueOf(trial));
                var exploration = zigZag ? Exploration.ZigZag : Exploration.Pairs;
                return explore(run.Iterates.ToObservable(), oracle, radius, gain, exploration, run.Seed).OneForEach(run);
            }

            var measurements = Explored(0);
            if (!zigZag && gain.IsAuto && radius.IsAuto)
            {
                foreach (var (k, (probe, _)) in measurements.Index())
                {
                    var axis = Vec.Generate(run.Dimension, i => i == k % run.Dimension ? 1 : 0);
                    BeginsWith(probe, StencilPoints(Stencil.BothSides, probe.At.X, [probe.Radius * axis]));
                }

                return;
            }

            var removesLevel = zigZag && gain.IsAuto;
            foreach (var (at, (probe, values)) in run.Iterates.Zip(measurements))
            {
                var move = (radius.IsAuto ? probe.Radius : run.Radius) * source.Draw(at.Step + 1, run.Dimension);
                SameIterate(at, probe.At);
                BeginsWith(probe, StencilPoints(zigZag ? Stencil.Once : Stencil.BothSides, at.X, [move]));
                LawAssert.That(!zigZag || probe.Count == 1, $"a zig-zag update has {probe.Count} points");
                if (!removesLevel)
                {
                    LawAssert.Same(Vec.Generate(probe.Count, k => run.ValueOf(probe[k])), values, "the values");
                }
            }

            if (removesLevel)
            {
                var rise = run.ValueOf(measurements[1].Probe[0]) - run.ValueOf(measurements[0].Probe[0]);
                LawAssert.Same([rise], measurements[1].Values, "the second value, less its baseline");
                LawAssert.Same(measurements[^1].Values, Explored(100)[^1].Values, "at another level, the last value");
            }
        });
}
