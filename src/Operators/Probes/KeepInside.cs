namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Narrows each probe near a bound, and slides it inside when that is not enough. Pairs stay symmetric.</summary>
    /// <remarks>
    /// Within 1 of a bound, a coordinate's reach is in proportion to the room left (affine scaling; Dikin, 1967), as suits an
    /// objective that blows up there. It narrows at most to half, at first, and slowly further. Then the centre moves inwards
    /// (Sadegh, 1997). The update still leaves from the iterate, so put <c>Project</c> after the step.
    /// </remarks>
    /// <param name="probes">Probes about points within the bounds.</param>
    /// <param name="bounds">The box that no point may leave.</param>
    /// <param name="minRadius">If given, the least that each coordinate moves, such as a half for one that will be rounded.</param>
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
        var narrowest = 0.5 * Math.Pow(cycles, -0.2);
        var centre = Vec.Allocate(d, out var centres);
        var narrowing = Vec.Allocate(d, out var factors);
        for (var i = 0; i < d; i++)
        {
            var wanted = 0.0;
            for (var j = 0; j < along.Count; j++)
            {
                wanted = Math.Max(wanted, probe.Radius * Math.Abs(along.Value[(j * d) + i]));
            }

            var (low, high) = (bounds.Min[i], bounds.Max[i]);
            var room = Math.Min(x[i] - low, high - x[i]);
            var reach = Math.Max(Math.Min(wanted, Math.Min(0.9, wanted) * room), narrowest * wanted * (probe.Design?.Plan.Pressed is { Length: > 0 } pressed ? pressed[i] : 1));
            reach = Math.Min(Math.Max(reach, least[i]), (high - low) / 2);
            centres[i] = Math.Min(Math.Max(x[i], low + reach), high - reach);
            factors[i] = wanted > 0 ? reach / wanted : 1;
        }

        var moved = probe.Design is { } design ? (design with { Centre = centre, Narrowing = narrowing, Bounds = bounds }).Probe()
            : new Probe(new(probe.At with { X = centre }, along.Scaled(narrowing), along.Variance), probe.Radius, probe.Stencil, probe.Extra).From(probe.At);
        return moved.Within(bounds);
    }
}
