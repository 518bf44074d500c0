using Spsa.Rx.Laws;

namespace Spsa.Rx.Runner;

/// <summary>The assertions that the laws of probes and estimators share.</summary>
internal static class ProbeAssert
{
    /// <summary>The items of a stage, which must be as many as the run's updates.</summary>
    public static List<T> OneForEach<T>(this IObservable<T> stage, ProbeRun run)
    {
        List<T> items = [.. stage.ToList().Wait()];
        LawAssert.That(items.Count == run.Steps, $"{run.Steps} updates gave {items.Count} items");
        return items;
    }

    /// <summary>The same point, step and counts of failures.</summary>
    public static void SameIterate(Iterate expected, Iterate actual)
    {
        LawAssert.That(expected == actual, $"it belongs to {actual}, but should belong to {expected}");
        var (counts, expectedCounts) = ((actual.Failed, actual.FailedInARow), (expected.Failed, expected.FailedInARow));
        LawAssert.That(counts == expectedCounts, $"the failures, in all and in a row, are {counts}, not {expectedCounts}");
    }

    /// <summary>As <see cref="LawAssert.Same"/>, but where one is not finite, neither may be.</summary>
    public static void SameOrFailed(Vec expected, Vec actual, string what)
    {
        static Vec Failures(Vec x) => x.Map(value => double.IsFinite(value) ? 0 : 1);
        static Vec Rest(Vec x) => x.Map(value => double.IsFinite(value) ? value : 0);
        LawAssert.That(Failures(expected) == Failures(actual), $"{what} is {actual}, but should be {expected}");
        LawAssert.Same(Rest(expected), Rest(actual), what);
    }

    /// <summary>The same but for a share of the largest coordinate, however small or large that is.</summary>
    public static void Near(Vec expected, Vec actual, double share, string what)
    {
        var margin = share * expected.Max(Math.Abs);
        var near = expected.Length == actual.Length && (expected - actual).All(error => Math.Abs(error) <= margin);
        LawAssert.That(near, $"{what} is {actual}, but should be {expected}");
    }

    public static List<Vec> Points(this Probe probe) => [.. Enumerable.Range(0, probe.Count).Select(k => probe[k].X)];

    /// <summary>The probe begins with these points.</summary>
    public static void BeginsWith(Probe probe, List<Vec> points)
    {
        LawAssert.That(probe.Count >= points.Count, $"it has {probe.Count} points, but needs {points.Count}");
        foreach (var (k, point) in points.Index())
        {
            LawAssert.Same(point, probe[k].X, $"point {k} of update {probe.At.Step + 1}");
        }
    }

    /// <summary>The points of a stencil about a centre, in their order.</summary>
    public static List<Vec> StencilPoints(Stencil stencil, Vec centre, IEnumerable<Vec> moves) => stencil switch
    {
        Stencil.BothSides => [.. moves.SelectMany(move => new[] { centre + move, centre - move })],
        Stencil.BothSidesAndCentre => [.. StencilPoints(Stencil.BothSides, centre, moves), centre],
        Stencil.OneSide => [.. StencilPoints(Stencil.Once, centre, moves), centre],
        _ => [.. moves.Select(move => centre + move)],
    };

    /// <summary>cξ, for each direction ξ.</summary>
    public static List<Vec> Moves(this Direction along, double radius) =>
        [.. Enumerable.Range(0, along.Count).Select(j => radius * along[j])];
}
