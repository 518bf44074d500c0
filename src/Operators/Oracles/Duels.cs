namespace Spsa.Rx;

/// <summary>Which of a probe's points meet in duels, and the values that the results imply.</summary>
/// <remarks>
/// A pair's two sides meet each other, and are put either side of 0. The centre meets the first side, and every other point
/// the centre, so that each is one duel from what it will be compared with. All pairs are thereby taken to lie as high as the
/// first.
/// </remarks>
internal sealed class Duels
{
    private readonly Probe probe;
    private readonly (int Point, int Rival, bool Swapped)[] duels;

    public Duels(Probe probe, Seed seed)
    {
        this.probe = probe;
        var centre = CentreOf(probe);
        var sides = 2 * probe.Pairs;
        var pairs = Enumerable.Range(0, probe.Pairs).Select(j => (Point: 2 * j, Rival: (2 * j) + 1));
        var others = Enumerable.Range(sides, probe.Count - sides)
            .Where(k => k != centre || probe.Pairs > 0)
            .Select(k => (Point: k, Rival: RivalOf(k, centre, probe)));

        // A coin says which goes first, so that an advantage in going first averages out.
        var coins = seed.For("first");
        duels = [.. pairs.Concat(others).Select((duel, n) => (duel.Point, duel.Rival, coins.Uniform(n) < 0.5))];
    }

    public int Count => duels.Length;

    /// <summary>The places of a duel's two points in the probe.</summary>
    public (int First, int Second) this[int index]
    {
        get
        {
            var (point, rival, swapped) = duels[index];
            return swapped ? (rival, point) : (point, rival);
        }
    }

    /// <summary>A value for each point. If only the first few duels were played, for the pairs among them.</summary>
    public Vec Values(Vec results)
    {
        var complete = results.Length == Count;
        var used = complete ? Count : Math.Min(results.Length, probe.Pairs);
        var values = new double[complete ? probe.Count : 2 * used];
        for (var n = 0; n < used; n++)
        {
            var (point, rival, swapped) = duels[n];
            var lead = swapped ? -results[n] : results[n];
            if (n < probe.Pairs)
            {
                values[rival] = -lead / 2;
            }

            values[point] = values[rival] + lead;
        }

        return values;
    }

    // Where there is no centre, the first side stands in for it.
    private static int CentreOf(Probe probe) => probe switch
    {
        { Stencil: Stencil.OneSide or Stencil.BothSidesAndCentre } => probe.StencilCount - 1,
        { Pairs: > 0 } => 0,
        _ => throw new InvalidOperationException("A duel needs two points. Use ProbeBothSides or ProbeOneSide, not ProbeOnce."),
    };

    private static int RivalOf(int point, int centre, Probe probe)
    {
        if (point == centre)
        {
            return 0;
        }

        // An incumbent comes last, and is compared with the iterate.
        var last = point == probe.Count - 1;
        return last && probe.Design is { Plan.Incumbent: not null } design ? design.IterateIndex : centre;
    }
}
