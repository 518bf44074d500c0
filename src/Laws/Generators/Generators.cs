namespace Spsa.Rx.Laws;

/// <summary>FsCheck generators that shrink. Numbers are small and whole, so that arithmetic on them is exact.</summary>
/// <remarks>To use them in your own properties, write <c>[Properties(Arbitrary = [typeof(Generators)])]</c>.</remarks>
public static class Generators
{
    /// <summary>The senders in a delivery trace are numbered from 0 up to this, less one.</summary>
    internal const int Senders = 3;

    /// <summary>Seeds. No seed is simpler than another, so they do not shrink.</summary>
    public static Arbitrary<Seed> Seeds() => Arb.From(Gen.Choose(0, int.MaxValue - 1).Select(value => (Seed)value));

    /// <summary>Vectors of one to six coordinates.</summary>
    public static Arbitrary<Vec> Vectors() => Arb.From(
        Gen.Choose(1, 6).SelectMany(Numbers),
        x => Smaller(x).Prepend(x[..^1]).Where(less => less.Length > 0));

    /// <summary>Quadratics in one to six dimensions, convex or not.</summary>
    public static Arbitrary<Quadratic> Quadratics() => Arb.From(
        from d in Gen.Choose(1, 6)
        from numbers in Numbers((d * (d + 2)) + 1)
        select Unpack(d, numbers),
        Simpler);

    /// <summary>Power-law gains of at most 1/16. They shrink towards a constant.</summary>
    public static Arbitrary<PowerLaw> Gains() => Arb.From(
        from scale in Gen.Choose(1, 4)
        from exponent in Gen.Choose(0, 4)
        from offset in Gen.Choose(0, 20)
        select new PowerLaw(scale / 64.0, exponent / 4.0, offset),
        Simpler);

    /// <summary>Directed graphs of one to six agents, and the named shapes. They shrink by losing agents and links.</summary>
    public static Arbitrary<Topology> Topologies() => Arb.From(
        from n in Gen.Choose(1, 6)
        from some in Gen.SubListOf(Topology.Complete(n).Links)
        from topology in Gen.Elements(
            Topology.Directed(n, some), Topology.Complete(n), Topology.Ring(n), Topology.Star(n), Topology.Grid(n))
        select topology,
        Simpler);

    /// <summary>What three senders' messages look like after a bad network. They shrink by losing messages.</summary>
    public static Arbitrary<DeliveryTrace> DeliveryTraces()
    {
        static DeliveryTrace Without(DeliveryTrace trace, int gone) => new([.. trace.Arrivals.Where((_, k) => k != gone)]);
        var messages =
            from sender in Gen.Choose(0, Senders - 1)
            from sent in Gen.Choose(1, 20)
            select new Message<long>(sender, sent, sent);
        return Arb.From(
            messages.ListOf().Select(arrivals => new DeliveryTrace([.. arrivals])),
            trace => trace.Arrivals.Select((_, gone) => Without(trace, gone)));
    }

    private static Gen<Vec> Numbers(int count) =>
        Gen.Choose(-9, 9).ArrayOf(count).Select(numbers => Vec.Generate(count, i => numbers[i]));

    // Each has one coordinate halved. Adding 0 turns −0 into 0.
    private static IEnumerable<Vec> Smaller(Vec x) =>
        from k in Enumerable.Range(0, x.Length)
        where x[k] != 0
        let half = Math.Truncate(x[k] / 2) + 0.0
        select Vec.Generate(x.Length, i => i == k ? half : x[i]);

    private static IEnumerable<Quadratic> Simpler(Quadratic f) => Smaller(Vec.Concat(f.At, f.B, f.H, [f.Level]))
        .Select(numbers => Unpack(f.At.Length, numbers))
        .Prepend(WithoutLastCoordinate(f))
        .Where(less => less.At.Length > 0);

    private static IEnumerable<PowerLaw> Simpler(PowerLaw gain)
    {
        PowerLaw[] candidates = [gain with { Exponent = 0 }, gain with { Offset = 0 }, gain with { Scale = 1 / 64.0 }];
        return candidates.Where(less => less != gain);
    }

    private static IEnumerable<Topology> Simpler(Topology topology)
    {
        if (topology.Count == 1)
        {
            return [];
        }

        Topology Without(Link gone) => Topology.Directed(topology.Count, topology.Links.Where(link => link != gone));
        var last = topology.Count - 1;
        var withoutLastAgent = Topology.Directed(last, topology.Links.Where(link => Math.Max(link.From, link.To) < last));
        return topology.Links.Select(Without).Prepend(withoutLastAgent);
    }

    // The point and the linear coefficients have d numbers each, the quadratic ones d², and the level one.
    private static Quadratic Unpack(int d, Vec numbers) =>
        new(At: numbers[..d], B: numbers[d..(2 * d)], H: numbers[(2 * d)..^1], Level: numbers[^1]);

    private static Quadratic WithoutLastCoordinate(Quadratic f)
    {
        var d = f.At.Length - 1;
        double Entry(int row, int column) => f.H[(row * f.At.Length) + column];
        return new(f.At[..d], f.B[..d], Vec.Generate(d * d, k => Entry(k / d, k % d)), f.Level);
    }
}
