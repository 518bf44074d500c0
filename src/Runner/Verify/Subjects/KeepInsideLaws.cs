using Spsa.Rx.Laws;
using static Spsa.Rx.Runner.ProbeAssert;

namespace Spsa.Rx.Runner;

/// <summary>How probes are fitted into a box, as they come from a stencil or from <c>ProbeAdaptively</c>.</summary>
internal static class KeepInsideLaws
{
    private const string Source = "Dikin (1967); Sadegh (1997)";

    public delegate IObservable<Probe> Stage(IObservable<Probe> probes, Box bounds, Vec minRadius);

    public static IEnumerable<Law> Of(Stage keepInside) =>
    [
        Law.Exact("a probe narrows with the room, and then slides inside", Source, ProbeRun.Cases(40), run =>
        {
            var (box, least) = (BoxOf(run), LeastOf(run));

            // In some cases no direction moves the first coordinate.
            var resting = run.Choice("resting", 3) == 0;
            Probe Within(Probe probe)
            {
                var moves = probe.Direction.Value.Select((value, k) => resting && k % run.Dimension == 0 ? 0 : value);
                var along = new Direction(probe.At with { X = box.Nearest(probe.At.X) }, [.. moves], probe.Direction.Variance);
                return new(along, probe.Radius, probe.Stencil, Vec.Concat([.. run.Extra]));
            }

            var probes = run.Probes.Select(Within).OneForEach(run);
            foreach (var (wanted, kept) in probes.Zip(keepInside(probes.ToObservable(), box, least).OneForEach(run)))
            {
                var points = Fitted(wanted, kept, box, least);
                LawAssert.That(kept.Count == wanted.Count, $"{wanted.Count} points became {kept.Count}");
                BeginsWith(kept, [.. points, .. run.Extra.Select(box.Nearest)]);
            }
        }),
        Law.Exact("a probe in a diagonal metric is fitted as a plain one", Source, ProbeRun.Cases(12), run =>
        {
            var (box, least) = (BoxOf(run), LeastOf(run));
            var metric = Metric.Diagonal(run.Numbers("scales").Map(v => Math.Pow(3, v)));
            foreach (var (wanted, model) in Adaptively(run, box, metric, probes => keepInside(probes, box, least)))
            {
                BeginsWith(model.Measured.Probe, Fitted(wanted, model.Measured.Probe, box, least));
            }
        }),
        Law.Exact("a slanting probe that is fitted still gives the gradient", Source, ProbeRun.Cases(12), one =>
        {
            var run = WholeCycles(one);
            var (box, least) = (BoxOf(run), LeastOf(run));
            var fitted = Adaptively(run, box, Slanting(run), probes => keepInside(probes, box, least), cycles: true);
            foreach (var (_, model) in fitted)
            {
                var probe = model.Measured.Probe;
                var moves = probe.Direction.Moves(probe.Radius);
                LawAssert.That(probe.Points().All(x => box.Nearest(x) == x), $"a point lies outside");
                BeginsWith(probe, StencilPoints(probe.Stencil, (probe[0].X + probe[1].X) / 2, moves));

                var halfWidths = (box.Max - box.Min) / 2;
                var needed = least.Length == 0 ? Vec.Repeat(0, run.Dimension) : least.Map(halfWidths, Math.Min);
                LawAssert.Same(ReachOf(moves).Map(needed, Math.Max), ReachOf(moves), "the reach");
                if (halfWidths.All(half => half > 0))
                {
                    Near(run.Numbers("plane"), model.Gradient, 1e-4, "the gradient of a plane");
                }
            }
        }),
        Law.Exact("a slanting probe narrows within its ellipsoid", Source, ProbeRun.Cases(12), run =>
        {
            var box = new Box(run.Numbers("min"), Vec.Repeat(double.PositiveInfinity, run.Dimension));
            var metric = Slanting(run);

            // The first probe knows no metric yet.
            foreach (var (wanted, model) in Adaptively(run, box, metric, probes => keepInside(probes, box, default)).Skip(1))
            {
                var kept = model.Measured.Probe;
                foreach (var (before, after) in wanted.Direction.Moves(1).Zip(kept.Direction.Moves(1)))
                {
                    var growth = Whitened(run, after).Norm() / Whitened(run, before).Norm();
                    LawAssert.That(growth is > 0 and < 1 + 1e-6, $"in the metric, a move became {growth:G3} times as long");
                }
            }
        }),
        Law.Exact("a run that presses on a bound lands on it, and probes nearer", "Bertsekas (1982)", ProbeRun.Cases(4), run =>
        {
            var box = new Box(Vec.Repeat(-1, run.Dimension), Vec.Repeat(1, run.Dimension));
            var slopes = run.Numbers("plane").Map(v => v + Math.CopySign(1, v));
            var (source, cycle) = (Perturbation.Orthogonal(run.Seed), Perturbation.OrthogonalCycleLength(run.Dimension));
            var (wanted, kept) = (default(Probe), default(Probe));
            IObservable<LocalModel> Models(IObservable<Probe> probes) =>
                keepInside(probes.Do(probe => wanted = probe), box, default)
                    .Do(probe => kept = probe)
                    .Measure(slopes.Dot)
                    .FitModel()
                    .StepWithinTrust(box);

            var start = run.Numbers("start") / 2;
            var iterates = Loop.From(start, loop => loop.Perturb(source, cycle).ProbeAdaptively(Models)).Take(40).ToList().Wait();
            var corner = slopes.Map(slope => -Math.Sign(slope));
            LawAssert.That(iterates[^1].X == corner, $"it ends at {iterates[^1].X}, not at {corner}");
            LawAssert.That(iterates[1].X.All(v => Math.Abs(v) < 1), $"it jumped to a bound that no probe had reached");
            var share = ReachOf(kept.Direction.Moves(1)).Max() / ReachOf(wanted.Direction.Moves(1)).Max();
            LawAssert.That(share > 0 && share < NarrowestShare(wanted) / 2, $"the last probe has {share:G3} of its reach");
        }).WithCost(4),
    ];

    // A coordinate is free, bounded on one side or on both, or fixed. Some boxes have no bound at all.
    private static Box BoxOf(ProbeRun run)
    {
        var (low, width) = (run.Numbers("min"), run.Numbers("width").Map(v => (6 * Math.Abs(v)) + 0.01));
        var unbounded = run.Choice("unbounded", 6) == 0;
        (double Min, double Max) Bounds(int i) => (unbounded ? 0 : run.Choice("bounds", 12, i)) switch
        {
            0 or 1 => (double.NegativeInfinity, double.PositiveInfinity),
            2 or 3 => (low[i], double.PositiveInfinity),
            4 or 5 => (double.NegativeInfinity, low[i]),
            6 => (low[i], low[i]),
            _ => (low[i] - (width[i] / 2), low[i] + (width[i] / 2)),
        };
        return new(Vec.Generate(run.Dimension, i => Bounds(i).Min), Vec.Generate(run.Dimension, i => Bounds(i).Max));
    }

    private static Vec LeastOf(ProbeRun run) =>
        run.Choice("has least", 2) == 0 ? default : run.Numbers("least").Map(v => Math.Max(0, 2 * v));

    // ½·n^(−1/5), after n cycles of d directions.
    private static double NarrowestShare(Probe probe)
    {
        var cycles = 1 + ((double)probe.At.Step * probe.Direction.Count / probe.At.X.Length);
        return 0.5 / Math.Pow(cycles, 0.2);
    }

    private static Vec ReachOf(List<Vec> moves) => Vec.Generate(moves[0].Length, i => moves.Max(move => Math.Abs(move[i])));

    // Checks the kept probe's iterate and directions, and gives the points that its stencil should have.
    private static List<Vec> Fitted(Probe wanted, Probe kept, Box box, Vec least)
    {
        var (x, moves) = (wanted.At.X, wanted.Direction.Moves(wanted.Radius));
        var full = ReachOf(moves);
        double Reach(int i)
        {
            var room = Math.Min(x[i] - box.Min[i], box.Max[i] - x[i]);
            var inProportion = Math.Min(full[i] * Math.Min(1, room), 0.9 * room);
            var floor = Math.Max(NarrowestShare(wanted) * full[i], least.Length == 0 ? 0 : least[i]);
            return Math.Min(Math.Max(inProportion, floor), (box.Max[i] - box.Min[i]) / 2);
        }

        var reach = Vec.Generate(x.Length, Reach);
        var shares = reach.Map(full, (part, whole) => whole == 0 ? 0 : part / whole);
        var narrowed = moves.ConvertAll(move => move.Map(shares, (value, share) => value * share));
        var centre = x.Map(box.Min + reach, Math.Max).Map(box.Max - reach, Math.Min);

        SameIterate(wanted.At, kept.At);
        LawAssert.That(kept.Points().All(point => box.Nearest(point) == point), $"a point lies outside");
        LawAssert.Same(Vec.Concat([.. narrowed]), kept.Radius * kept.Direction.Value, "the moves");
        LawAssert.Same([wanted.Direction.Variance], [kept.Direction.Variance], "the variance");
        return StencilPoints(wanted.Stencil, centre, narrowed);
    }

    private static ProbeRun WholeCycles(ProbeRun run) => run with { Batch = Perturbation.OrthogonalCycleLength(run.Dimension) };

    // B has 1 on its diagonal, and these just below it.
    private static Vec Slants(ProbeRun run) => 0.9 * run.Numbers("slants");

    private static Metric Slanting(ProbeRun run)
    {
        var slants = Slants(run);
        double Entry(int row, int column) => (row - column) switch { 0 => 1, 1 => slants[row], _ => 0 };
        return Metric.FromAxes([.. slants.Select((_, column) => Vec.Generate(slants.Length, row => Entry(row, column)))]);
    }

    // B⁻¹·move, by forward substitution.
    private static Vec Whitened(ProbeRun run, Vec move)
    {
        var (slants, z) = (Slants(run), move.ToArray());
        for (var i = 1; i < z.Length; i++)
        {
            z[i] -= slants[i] * z[i - 1];
        }

        return z;
    }

    // Each probe as it was laid out, with the model of a plane that it gave once it was fitted.
    private static IEnumerable<(Probe Wanted, LocalModel Model)> Adaptively(
        ProbeRun run, Box box, Metric metric, Func<IObservable<Probe>, IObservable<Probe>> keep, bool cycles = false)
    {
        List<Probe> wanted = [];
        List<LocalModel> models = [];
        IObservable<LocalModel> Models(IObservable<Probe> probes) => keep(probes.Do(wanted.Add))
            .Measure(run.Numbers("plane").Dot)
            .Select(measured => new LocalModel(measured) { Metric = metric })
            .Do(models.Add);

        run.Iterates.ToObservable()
            .Select(at => at with { X = box.Nearest(at.X) })
            .Perturb(cycles ? Perturbation.Orthogonal(run.Seed) : run.Source, run.Batch)
            .ProbeAdaptively(Models, run.Radius)
            .OneForEach(run);
        return wanted.Zip(models);
    }
}
