using FsCheck;
using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The laws of what the tuner's built-in stages offer beyond what the tuner assumes of any such stage.</summary>
internal static class TuningSettingLaws
{
    private const string Definition = "its definition";

    private static readonly Arbitrary<(Vec X, Seed Seed)> Starts = Generators.Vectors().With(Generators.Seeds());

    public static Law LeastReach(Func<IObservable<Probe>, Box, Vec, IObservable<Probe>> keepInside) =>
        Law.Exact("each coordinate of a probe moves by its least radius", "Wang and Spall (2011)", Starts, one =>
        {
            // The point is a corner of the box, and the probe is narrower than any of the least radii.
            var (x, seed) = one;
            var least = Vec.Generate(x.Length, i => 0.1 + seed.Uniform(i));
            var probes = Observable.Return(new Iterate(x, 0)).Perturb(Perturbation.Bernoulli(seed)).ProbeBothSides(0.05);
            var probe = keepInside(probes, new(x, x.Map(value => value + 4)), least).Wait();
            LawAssert.Same(least, (probe[0].X - probe[1].X).Map(Math.Abs) / 2, "the reach");
        });

    public static Law TamingLimit(Func<IObservable<Measurement>, double, IObservable<Measurement>> tame) => Law.Exact(
        "a value is kept within the limit and pulled to it beyond, in any units",
        "Huber (1964)",
        Arbitraries.Reals(1, 20).With(Arbitraries.Counts(-30, 30)).With(Generators.Seeds()),
        one =>
        {
            // A quarter of the values lie 1 above the median and a quarter 1 below. Twice that counts as usual.
            var ((limit, power), seed) = one;
            var (unit, side) = (Math.ScaleB(1, power), Math.CopySign(1, seed.Uniform(0) - 0.5));
            double Tamed(double distance)
            {
                Vec Values(long step) => [side * (step < 39 ? 1 : distance), -side, side, -side, 0, 0, 0, 0];
                var measured = Enumerable.Range(0, 40).Select(step => new Iterate([0], step)).ToObservable()
                    .Perturb(Perturbation.Bernoulli(seed), 4)
                    .ProbeBothSides(1)
                    .Select(probe => new Measurement(probe, Values(probe.At.Step).Map(value => unit * (value + 7))));
                return side * ((tame(measured, limit).Wait().Values[0] / unit) - 7);
            }

            LawAssert.Same([1.9 * limit, 2 * limit], [Tamed(1.9 * limit), Tamed(3 * limit)], "what is left of two distances");
        }).WithCost(2);

    public static Law Curvature(Func<IObservable<Measurement>, IObservable<LocalModel>> fit) => Law.Exact(
        "a round bowl's curvature and gradient are fitted wherever the run goes",
        "Spall (1992)",
        Starts.With(Arbitraries.Reals(0.25, 64)),
        one =>
        {
            var ((start, seed), curvature) = one;
            LocalModel Checked(LocalModel model)
            {
                LawAssert.Same(curvature * model.At.X, model.Gradient, $"the gradient at step {model.At.Step}");
                var isClose = Math.Abs((model.Curvature / curvature) - 1) < 1e-6;
                LawAssert.That(isClose, $"at step {model.At.Step} the curvature is {model.Curvature}");
                return model with { Next = model.At.X.Map(value => 1 - (value / 2)) };
            }

            Run(start, seed, probes => fit(probes.Measure(x => curvature * x.Dot(x) / 2)).Select(Checked)).Take(10).Wait();
        }).WithCost(2);

    public static Law BoundedSteps(Func<IObservable<LocalModel>, Box, IObservable<LocalModel>> step) =>
        Law.Exact("steps keep within their bounds, and reach the optimum on them", "Dikin (1967)", Starts, one =>
        {
            var (start, seed) = one;
            var box = new Box(start.Map(value => value - 1), start.Map(value => value + 1));
            var centre = Vec.Generate(start.Length, i => start[i] + (4 * seed.Uniform(i)) - 2);
            IObservable<LocalModel> Models(IObservable<Probe> probes) =>
                step(probes.KeepInside(box).Measure(x => (x - centre).Dot(x - centre)).FitModel(), box);
            var run = Run(start, seed, Models).Take(60).Select(at => at.X).ToList().Wait();
            LawAssert.That(run.All(x => (x - start).IsWithin(1 + 1e-12)), $"it left the bounds");
            LawAssert.That((run[^1] - box.Nearest(centre)).IsWithin(0.05), $"it went to {run[^1]}, not {box.Nearest(centre)}");
        }).WithCost(5);

    public static Law TailOnBounds(Func<IObservable<Iterate>, Box, IObservable<Iterate>> average) =>
        Law.Exact("a tail that is mostly on a bound is put on it", Definition, Generators.Vectors(), x =>
        {
            // The first coordinate is on its lower bound three steps in four, the second on its upper, the third on neither.
            var box = new Box(x, x.Map(value => value + 2));
            Vec Point(bool off) => Vec.Generate(x.Length, i => (i % 3) switch
            {
                0 => x[i] + (off ? 1 : 0),
                1 => x[i] + (off ? 1 : 2),
                _ => x[i] + (off ? 0 : 1),
            });
            var run = Enumerable.Range(0, 256).Select(n => new Iterate(Point(off: n % 4 == 3), n));
            double[] offsets = [0, 2, 0.75];
            var expected = Vec.Generate(x.Length, i => x[i] + offsets[i % 3]);
            LawAssert.Same(expected, average(run.ToObservable(), box).Wait().X, "the average");
        }).WithCost(4);

    private static IObservable<Iterate> Run(Vec start, Seed seed, Func<IObservable<Probe>, IObservable<LocalModel>> model) =>
        Loop.From(start, iterates => iterates
            .Perturb(Perturbation.Orthogonal(seed), Perturbation.OrthogonalCycleLength(start.Length))
            .ProbeAdaptively(model));
}
