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
    public static Arbitrary<Vec> Vectors() => Arb.From(Gen.Choose(1, 6).SelectMany(Numbers), x => Smaller(x).Prepend(x[..^1]).Where(less => less.Length > 0));

    /// <summary>Quadratics in one to six dimensions, convex or not.</summary>
    public static Arbitrary<Quadratic> Quadratics() => Arb.From(
        from d in Gen.Choose(1, 6) from numbers in Numbers((d * (d + 2)) + 1) select Unpack(d, numbers),
        f => Smaller(Vec.Concat(f.At, f.B, f.H, [f.Level])).Select(numbers => Unpack(f.At.Length, numbers)).Prepend(Narrowed(f)).Where(less => less.At.Length > 0));

    /// <summary>Power-law gains of at most 1/16. They shrink towards a constant.</summary>
    public static Arbitrary<PowerLaw> Gains() => Arb.From(
        from scale in Gen.Choose(1, 4) from exponent in Gen.Choose(0, 4) from offset in Gen.Choose(0, 20) select new PowerLaw(scale / 64.0, exponent / 4.0, offset),
        gain => new[] { gain with { Exponent = 0 }, gain with { Offset = 0 }, gain with { Scale = 1 / 64.0 } }.Where(less => less != gain));

    /// <summary>Directed graphs of one to six agents, and the named shapes. They shrink by losing agents and links.</summary>
    public static Arbitrary<Topology> Topologies() => Arb.From(
        from count in Gen.Choose(1, 6)
        from some in Gen.SubListOf(Topology.Complete(count).Links)
        from topology in Gen.Elements(Topology.Directed(count, some), Topology.Complete(count), Topology.Ring(count), Topology.Star(count), Topology.Grid(count))
        select topology,
        topology => topology.Count == 1 ? [] : topology.Links.Select(gone => Topology.Directed(topology.Count, topology.Links.Where(link => link != gone)))
            .Prepend(Topology.Directed(topology.Count - 1, topology.Links.Where(link => Math.Max(link.From, link.To) < topology.Count - 1))));

    /// <summary>What three senders' messages look like after a bad network. They shrink by losing messages.</summary>
    public static Arbitrary<DeliveryTrace> DeliveryTraces() => Arb.From(
        (from sender in Gen.Choose(0, Senders - 1) from sent in Gen.Choose(1, 20) select new Message<long>(sender, sent, sent)).ListOf().Select(arrivals => new DeliveryTrace([.. arrivals])),
        trace => trace.Arrivals.Select((_, gone) => new DeliveryTrace([.. trace.Arrivals.Where((_, k) => k != gone)])));

    /// <summary>Whole numbers that shrink towards the least.</summary>
    internal static Arbitrary<int> Counts(int least, int most) =>
        Arb.From(Gen.Choose(least, most), count => new[] { least, (least + count) / 2, count - 1 }.Where(less => less >= least && less < count).Distinct());

    /// <summary>Two cases as one of a type that prints well.</summary>
    internal static Arbitrary<T> With<T1, T2, T>(this Arbitrary<T1> first, Arbitrary<T2> second, Func<T1, T2, T> combine, Func<T, (T1, T2)> split) => Arb.From(
        from a in first.Generator from b in second.Generator select combine(a, b),
        both => split(both) is var (a, b) ? first.Shrinker(a).Select(less => combine(less, b)).Concat(second.Shrinker(b).Select(less => combine(a, less))) : []);

    internal static Arbitrary<(T1, T2)> With<T1, T2>(this Arbitrary<T1> first, Arbitrary<T2> second) => first.With(second, (a, b) => (a, b), both => both);

    private static Gen<Vec> Numbers(int count) => Gen.Choose(-9, 9).ArrayOf(count).Select(numbers => Vec.Generate(count, i => numbers[i]));

    private static IEnumerable<Vec> Smaller(Vec x) =>
        Enumerable.Range(0, x.Length).Where(k => x[k] != 0).Select(k => Vec.Generate(x.Length, i => i == k ? Math.Truncate(x[i] / 2) + 0.0 : x[i]));

    private static Quadratic Unpack(int d, Vec numbers) => new(numbers[..d], numbers[d..(2 * d)], numbers[(2 * d)..^1], numbers[^1]);

    private static Quadratic Narrowed(Quadratic f) => f.At.Length - 1 is var d
        ? new(f.At[..d], f.B[..d], Vec.Generate(d * d, k => f.H[(k / d * (d + 1)) + (k % d)]), f.Level)
        : f;
}
