using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.ProbeAssert;

namespace Spsa.Rx.Runner;

/// <summary>Which directions an update takes, and where its points lie.</summary>
internal static class ProbeLayoutLaws
{
    public static Law Draws(Func<IObservable<Iterate>, Perturbation, int, IObservable<Direction>> perturb) =>
        Law.Exact("update n takes the nth run of draws", ProbeRun.Definition, ProbeRun.Cases(), run =>
        {
            var source = run.Source;
            var directions = perturb(run.Iterates.ToObservable(), source, run.Batch).OneForEach(run);
            foreach (var (at, along) in run.Iterates.Zip(directions))
            {
                var draws = Enumerable.Range(1, run.Batch).Select(j => source.Draw((at.Step * run.Batch) + j, run.Dimension));
                HasDirections(along, at, [.. draws], source.Variance);
            }
        });

    public static Law Axes(Func<IObservable<Iterate>, IObservable<Direction>> perturb) =>
        Law.Exact("the directions are the axes", "Kiefer and Wolfowitz (1952)", ProbeRun.Cases(mostDimensions: 70), run =>
        {
            var d = run.Dimension;
            var axes = Enumerable.Range(0, d).Select(j => Vec.Generate(d, i => i == j ? 1 : 0)).ToList();
            foreach (var (at, along) in run.Iterates.Zip(perturb(run.Iterates.ToObservable()).OneForEach(run)))
            {
                HasDirections(along, at, axes, 1.0 / d);
            }
        });

    /// <summary>The laws of a stage that lays out one stencil, at a radius that changes with the point and the step.</summary>
    public static IEnumerable<Law> Stage(Func<IObservable<Direction>, Radius, IObservable<Probe>> probe, Stencil stencil) =>
        Layout(_ => stencil, _ => [], run => probe(run.Directions, Radius.From(at => RadiusAt(run, at))));

    /// <summary>The same laws for every stencil, with extra points.</summary>
    public static IEnumerable<Law> Constructor(Func<Direction, double, Stencil, Vec, Probe> make) =>
        Layout(run => run.Stencil, run => run.Extra, run =>
            run.Directions.Select(along => make(along, RadiusAt(run, along.At), run.Stencil, Vec.Concat([.. run.Extra]))));

    public static Law Listed(Func<Iterate, IReadOnlyList<Vec>, Probe> list) =>
        Law.Exact("a listed probe has exactly its points", ProbeRun.Definition, ProbeRun.Cases(), run =>
        {
            // Far from them, x + (point − x) is not quite the point.
            var at = new Iterate(1000 * run.Iterates[0].X, run.FirstStep);
            var points = Enumerable.Range(0, run.Batch).Select(k => run.Numbers("listed", k) / 3).ToList();
            var probe = list(at, points);
            LawAssert.That(probe.Points().SequenceEqual(points), $"its points are not those that were listed");
            HasDirections(probe.Direction, at, points.ConvertAll(point => point - at.X), variance: 1);
            BeginsWith(probe, StencilPoints(probe.Stencil, at.X, probe.Direction.Moves(probe.Radius)));
        });

    private static double RadiusAt(ProbeRun run, Iterate at) => run.Radius * (1 + Math.Abs(at.X[0]) + (at.Step % 3));

    private static IEnumerable<Law> Layout(
        Func<ProbeRun, Stencil> stencilOf, Func<ProbeRun, List<Vec>> extraOf, Func<ProbeRun, IObservable<Probe>> probes) =>
    [
        Law.Exact("a probe has the points of its stencil", "Spall (1992, 1997)", ProbeRun.Cases(), run =>
        {
            foreach (var (along, probe) in run.Directions.OneForEach(run).Zip(probes(run).OneForEach(run)))
            {
                var (stencil, radius) = (stencilOf(run), RadiusAt(run, along.At));
                List<Vec> points = [.. StencilPoints(stencil, along.At.X, along.Moves(radius)), .. extraOf(run)];
                var (said, laid) = ((probe.Stencil, probe.Radius, probe.Count), (stencil, radius, points.Count));
                LawAssert.That(said == laid, $"its stencil, radius and count are {said}, but should be {laid}");
                HasDirections(probe.Direction, along.At, along.Moves(1), along.Variance);
                BeginsWith(probe, points);
            }
        }),
        Law.Exact("only the points of a difference share a seed", "Kleinman, Spall and Naiman (1999)", ProbeRun.Cases(), run =>
        {
            var probe = probes(run).OneForEach(run)[^1];
            var trials = Enumerable.Range(0, probe.Count).Select(k => probe[k]).ToList();
            foreach (var (k, trial) in trials.Index())
            {
                var (number, expected) = ((trial.Step, trial.Index), (run.FirstStep + run.Steps, k));
                LawAssert.That(number == expected, $"a trial's update and place are {number}, but should be {expected}");
                var first = trials.FindIndex(other => other.Group == trial.Group);
                var expectedFirst = FirstOfDifference(stencilOf(run), run.Batch, k);
                LawAssert.That(first == expectedFirst, $"point {k} has the seed of point {first}, not of {expectedFirst}");
            }
        }),
    ];

    private static int FirstOfDifference(Stencil stencil, int batch, int point) => stencil switch
    {
        Stencil.BothSides or Stencil.BothSidesAndCentre when point < 2 * batch => point - (point % 2),
        Stencil.OneSide when point <= batch => 0,
        _ => point,
    };

    private static void HasDirections(Direction along, Iterate at, List<Vec> expected, double variance)
    {
        SameIterate(at, along.At);
        LawAssert.That(along.Count == expected.Count, $"it has {along.Count} directions, but should have {expected.Count}");
        LawAssert.Same([variance], [along.Variance], "the variance");
        LawAssert.Same(Vec.Concat([.. expected]), along.Value, $"the directions of update {at.Step + 1}");
        LawAssert.Same(expected[^1], along[along.Count - 1], "the last direction");
    }
}
