namespace Spsa.Rx;

/// <summary>Which of a probe's points meet in duels, and the values that the results imply.</summary>
/// <remarks>
/// A pair's two sides meet each other, and are put either side of 0. The centre meets the first side, and every other point
/// the centre, so that each is one duel from what it will be compared with. All pairs are thereby taken to lie as high as the first.
/// </remarks>
internal sealed class Duels
{
    private readonly Probe probe;
    private readonly (int Point, int Rival, bool Swapped)[] duels;

    public Duels(Probe probe, Seed seed)
    {
        var hasCentre = probe.Stencil is Stencil.OneSide or Stencil.BothSidesAndCentre;
        var centre = hasCentre ? probe.StencilCount - 1 : probe.Pairs > 0 ? 0
            : throw new InvalidOperationException("A duel needs two points. Use ProbeBothSides or ProbeOneSide, not ProbeOnce.");
        int Rival(int k) => k == centre ? 0 : k == probe.Count - 1 && probe.Design is { Plan.Incumbent: not null } design ? design.IterateIndex : centre;
        var all = Enumerable.Range(0, probe.Pairs).Select(j => (Point: 2 * j, Rival: (2 * j) + 1))
            .Concat(Enumerable.Range(2 * probe.Pairs, probe.Count - (2 * probe.Pairs)).Where(k => k != centre || probe.Pairs > 0).Select(k => (Point: k, Rival: Rival(k))));

        // A coin says which goes first, so that an advantage in going first averages out.
        (this.probe, duels) = (probe, [.. all.Select((duel, n) => (duel.Point, duel.Rival, seed.For("first").Uniform(n) < 0.5))]);
    }

    public int Count => duels.Length;

    /// <summary>The places of a duel's two points in the probe.</summary>
    public (int First, int Second) this[int index] => duels[index] is var (point, rival, swapped) && swapped ? (rival, point) : (point, rival);

    /// <summary>A value for each point. If only the first few duels were played, for the pairs among them.</summary>
    public Vec Values(Vec results)
    {
        var values = new double[results.Length == Count ? probe.Count : 2 * Math.Min(results.Length, probe.Pairs)];
        foreach (var (n, (point, rival, swapped)) in duels.Take(results.Length == Count ? Count : values.Length / 2).Index())
        {
            var lead = swapped ? -results[n] : results[n];
            values[rival] = n < probe.Pairs ? -lead / 2 : values[rival];
            values[point] = values[rival] + lead;
        }

        return values;
    }
}
