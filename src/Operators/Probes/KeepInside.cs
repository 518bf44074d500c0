namespace Spsa.Rx;

public static partial class Stages
{
    // A probe is narrowed to no less than a half at first, and to n^(−1/5) of that after n cycles.
    private const double FirstNarrowing = 0.5;
    private const double NarrowingPower = -0.2;

    // Until then it takes at most this share of the room to the bound.
    private const double MostOfRoom = 0.9;

    /// <summary>Narrows each probe near a bound, and slides it inside when that is not enough. Pairs stay symmetric.</summary>
    /// <remarks>
    /// Within 1 of a bound, a coordinate's reach is in proportion to the room left (affine scaling; Dikin, 1967), as suits an
    /// objective that blows up there. It narrows at most to half, at first, and slowly further. Then the centre moves inwards
    /// (Sadegh, 1997). The update still leaves from the iterate, so put <c>Project</c> after the step.
    /// </remarks>
    /// <param name="probes">Probes about points within the bounds.</param>
    /// <param name="bounds">The box that no point may leave.</param>
    /// <param name="minRadius">
    /// If given, the least that each coordinate moves, such as a half for one that will be rounded.
    /// </param>
    public static IObservable<Probe> KeepInside(this IObservable<Probe> probes, Box bounds, Vec minRadius = default)
    {
        var d = Require.NotNull(bounds).Min.Length;
        Require.That(minRadius.Length == 0 || minRadius.Length == d, minRadius, "as long as the bounds");
        var least = minRadius.Length == 0 ? Vec.Repeat(0, d) : minRadius;
        return least.IsWithin(0) && bounds == Box.Everywhere(d) ? probes : probes.Select(probe => Inside(probe, bounds, least));
    }

    private static Probe Inside(Probe probe, Box bounds, Vec least)
    {
        var (x, along) = (probe.At.X, probe.Direction);
        var d = x.LengthSharedWith(bounds.Min);
        var cycles = 1 + ((double)probe.At.Step * along.Count / d);
        var narrowest = FirstNarrowing * Math.Pow(cycles, NarrowingPower);
        var design = probe.Design;
        Vec pressed = design?.Plan.Pressed ?? [];
        double Fitting(int i, double reach) => Math.Min(Math.Max(reach, least[i]), (bounds.Max[i] - bounds.Min[i]) / 2);
        double Allowed(int i, double wanted)
        {
            var room = Math.Min(x[i] - bounds.Min[i], bounds.Max[i] - x[i]);

            // The room may be infinite, and 0·∞ is NaN.
            var inProportion = wanted == 0 ? 0 : Math.Min(wanted, Math.Min(MostOfRoom, wanted) * room);
            return Fitting(i, Math.Max(inProportion, narrowest * wanted * (pressed.Length > 0 ? pressed[i] : 1)));
        }

        var wanted = ReachOf(along, probe.Radius);
        var reach = Vec.Generate(d, i => Allowed(i, wanted[i]));
        var room = new Ellipsoid(Metric.Identity, SharesOf(reach, wanted));
        if (design is not null && design.Shape != Metric.Identity)
        {
            // Narrowing one coordinate changes the reach of others, so each is fitted between its limits once more.
            var narrowed = design.Shape.Narrowed(room.Narrowing);
            var full = ReachOf(design.In(narrowed).Shaped, probe.Radius);
            reach = Vec.Generate(d, i => Fitting(i, full[i] * narrowed.Narrowing[i]));
            room = narrowed with { Narrowing = SharesOf(reach, full) };
        }

        var (low, high) = (bounds.Min + reach, bounds.Max - reach);
        var centre = room.Nearest(x, low, high).Point;
        if (design is null)
        {
            var moved = new Direction(probe.At with { X = centre }, along.Scaled(room.Narrowing), along.Variance);
            return new Probe(moved, probe.Radius, probe.Stencil, probe.Extra).From(probe.At).Within(bounds);
        }

        var touching = Vec.Generate(d, i => x[i] < low[i] || x[i] > high[i] ? 1 : 0);
        return (design.In(room) with { Centre = centre, Touching = touching, Bounds = bounds }).Probe().Within(bounds);
    }

    private static Vec SharesOf(Vec reach, Vec wanted) => reach.Map(wanted, static (part, whole) => whole > 0 ? part / whole : 1);

    // How far the furthest of the directions moves each coordinate.
    private static Vec ReachOf(Direction along, double radius)
    {
        var (values, d) = (along.Value, along.At.X.Length);
        var reach = Vec.Allocate(d, out var into);
        into.Clear();
        for (var j = 0; j < along.Count; j++)
        {
            for (var i = 0; i < d; i++)
            {
                into[i] = Math.Max(into[i], radius * Math.Abs(values[(j * d) + i]));
            }
        }

        return reach;
    }
}
