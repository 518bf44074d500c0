namespace Spsa.Rx;

/// <summary>The points that one update measures.</summary>
public readonly record struct Probe
{
    private readonly Vec points;

    /// <summary>Lays out a stencil along the directions, at this radius.</summary>
    /// <param name="direction">The iterate and its directions.</param>
    /// <param name="radius">The radius c.</param>
    /// <param name="stencil">The layout.</param>
    /// <param name="extra">Further points, end to end, that are measured after the stencil's and play no part in an estimate.</param>
    public Probe(Direction direction, double radius, Stencil stencil, Vec extra = default)
    {
        (Direction, Radius, Stencil) = (direction, radius, stencil);
        var x = direction.At.X.AsSpan();
        Count = StencilCount + (extra.Length == 0 ? 0 : extra.Length / x.Length);
        points = Vec.Allocate(checked(Count * x.Length), out var into);
        for (var j = 0; j < direction.Count; j++)
        {
            var along = direction[j].AsSpan();
            Vec.AddScaled(x, radius, along, into);
            into = into[x.Length..];
            if (HasPairs)
            {
                Vec.AddScaled(x, -radius, along, into);
                into = into[x.Length..];
            }
        }

        if (HasCentre)
        {
            x.CopyTo(into);
            into = into[x.Length..];
        }

        extra.AsSpan().CopyTo(into);
    }

    /// <summary>The iterate and its directions.</summary>
    public Direction Direction { get; }

    /// <summary>The radius c.</summary>
    public double Radius { get; }

    /// <summary>The layout of the points.</summary>
    public Stencil Stencil { get; }

    /// <summary>The number of points, each of which costs one evaluation.</summary>
    public int Count { get; }

    /// <summary>The iterate that is probed.</summary>
    public Iterate At => Direction.At;

    /// <summary>The number of points before the extra ones.</summary>
    internal int StencilCount => ((HasPairs ? 2 : 1) * Direction.Count) + (HasCentre ? 1 : 0);

    private bool HasPairs => Stencil is Stencil.BothSides or Stencil.BothSidesAndCentre;

    private bool HasCentre => Stencil is Stencil.OneSide or Stencil.BothSidesAndCentre;

    /// <summary>The request for point number <paramref name="index"/>, from 0.</summary>
    public Trial this[int index] => new(points.Slice(index * At.X.Length, At.X.Length), At.Step + 1, index, Group(index));

    private int Group(int index) =>
        HasPairs && index < 2 * Direction.Count ? index / 2 : Stencil == Stencil.OneSide && index <= Direction.Count ? 0 : index;
}
