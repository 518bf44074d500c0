using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;

namespace Spsa.Rx;

/// <summary>The points that one update measures.</summary>
public readonly record struct Probe : IJsonOnDeserializing
{
    /// <summary>Lays out a stencil along the directions, at this radius.</summary>
    /// <param name="direction">The iterate and its directions.</param>
    /// <param name="radius">The radius c.</param>
    /// <param name="stencil">The layout.</param>
    /// <param name="extra">
    /// Further points, end to end, that are measured after the stencil's and play no part in an estimate.
    /// </param>
    public Probe(Direction direction, double radius, Stencil stencil, Vec extra = default)
        : this(direction, radius, stencil, Arena.Current)
    {
        Points = extra.Length == 0 ? Points : Vec.Concat(Points, extra);
        Count += extra.Length == 0 ? 0 : extra.Length / At.X.Length;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal Probe(in Direction direction, double radius, Stencil stencil, Arena arena)
    {
        Direction = direction;
        Radius = radius;
        Stencil = stencil;
        Count = CountOf(stencil, direction.Count);
        Points = Lay(direction.At.X, direction.Lazy, radius, stencil, arena);
    }

    /// <summary>The iterate and its directions.</summary>
    public Direction Direction { get; private init; }

    /// <summary>The radius c.</summary>
    public double Radius { get; }

    /// <summary>The layout of the points.</summary>
    public Stencil Stencil { get; }

    /// <summary>The number of points, each of which costs one evaluation.</summary>
    public int Count { get; }

    /// <summary>The iterate that is probed.</summary>
    public Iterate At => Direction.At;

    /// <summary>The number of points before the extra ones.</summary>
    internal int StencilCount => CountOf(Stencil, Direction.Count);

    /// <summary>What its points are for, if <c>ProbeAdaptively</c> laid them out.</summary>
    internal Design? Design { get; init; }

    /// <summary>What is known of its points, if they were listed one by one.</summary>
    internal Listing? Listing { get; init; }

    /// <summary>The points after the stencil's, end to end.</summary>
    internal Vec Extra => Points[(StencilCount * At.X.Length)..];

    /// <summary>The number of pairs, which come first.</summary>
    internal int Pairs => HasPairs(Stencil) ? Direction.Count : 0;

    /// <summary>All the points, end to end.</summary>
    internal Vec Points { get; private init; }

    /// <summary>The request for point number <paramref name="index"/>, from 0.</summary>
    public Trial this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get
        {
            var x = Points.Slice(index * At.X.Length, At.X.Length);
            return new(x, At.Step + 1, index, Group(index, Stencil, Direction.Count, Design));
        }
    }

    /// <summary>A probe of any points at all. Its directions lead from the iterate to each.</summary>
    public static Probe Of(Iterate at, IReadOnlyList<Vec> points)
    {
        Require.That(Require.NotNull(points).Count > 0, points.Count, "one point or more", nameof(points));
        var directions = new Direction(at, Vec.Concat([.. points.Select(point => point - at.X)]), 1);
        var probe = new Probe(directions, 1, Stencil.Once);
        return probe with { Points = Vec.Concat([.. points]), Listing = new(null, points.Count) };
    }

    // No property can be set, so the serializer would give back an empty probe.
    void IJsonOnDeserializing.OnDeserializing() => throw new NotSupportedException(
        "A probe cannot be read from JSON, which does not hold its points. Store its trials instead.");

    /// <summary>The number that is the same for points whose values will be subtracted from each other.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static int Group(int index, Stencil stencil, int count, Design? design) => design?.Group(index) ?? stencil switch
    {
        Stencil.BothSides or Stencil.BothSidesAndCentre when index < 2 * count => index / 2,
        Stencil.OneSide when index <= count => 0,
        _ => index,
    };

    /// <summary>The same points, for an update that leaves from another iterate.</summary>
    internal Probe From(Iterate at) => this with { Direction = new(at, Direction.Lazy, Direction.Variance, Direction.Count) };

    /// <summary>Only the first few pairs.</summary>
    internal Probe First(int pairs) => Design?.First(pairs).Probe()
        ?? new Probe(Direction.First(pairs), Radius, Stencil.BothSides) with { Points = Points[..(2 * pairs * At.X.Length)] };

    /// <summary>The probe with each point brought into a box.</summary>
    internal Probe Within(Box box)
    {
        var points = Vec.Allocate(Points.Length, out var into);
        for (var k = 0; k < Count; k++)
        {
            box.Nearest(this[k].X.AsSpan(), into.Slice(k * At.X.Length, At.X.Length));
        }

        return this with { Points = points };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasPairs(Stencil stencil) => stencil is Stencil.BothSides or Stencil.BothSidesAndCentre;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool HasCentre(Stencil stencil) => stencil is Stencil.OneSide or Stencil.BothSidesAndCentre;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static int CountOf(Stencil stencil, int directions) =>
        ((HasPairs(stencil) ? 2 : 1) * directions) + (HasCentre(stencil) ? 1 : 0);

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vec Lay(Vec at, LazyVec directions, double radius, Stencil stencil, Arena arena)
    {
        var x = at.AsSpan();
        var (sides, d) = (HasPairs(stencil) ? 2 : 1, x.Length);
        var points = arena.Allocate(checked((sides * directions.Length) + (HasCentre(stencil) ? d : 0)), out var into);
        for (var from = 0; from < directions.Length; from += d, into = into[(sides * d)..])
        {
            if (directions.Signs is { } signs)
            {
                for (var side = 0; side < sides; side++)
                {
                    signs.AddScaledTo(x, side == 0 ? radius : -radius, into[(side * d)..]);
                }
            }
            else
            {
                var along = directions.Value.AsSpan().Slice(from, d);
                Kernels.AddScaled(x, radius, along, into[..d]);
                if (sides == 2)
                {
                    Kernels.AddScaled(x, -radius, along, into.Slice(d, d));
                }
            }
        }

        if (HasCentre(stencil))
        {
            x.CopyTo(into);
        }

        return points;
    }
}

/// <summary>Marks a probe of listed points.</summary>
/// <param name="Seed">The root of their seeds, which other probes may share.</param>
/// <param name="OnOneSeed">How many points in a row share a seed.</param>
internal sealed record Listing(Seed? Seed, int OnOneSeed);
