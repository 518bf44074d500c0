namespace Spsa.Rx;

/// <summary>The points that one update measures.</summary>
public readonly record struct Probe
{
    private readonly Vec points;

    /// <summary>Lays out a stencil along the directions, at this radius.</summary>
    public Probe(Direction direction, double radius, Stencil stencil)
    {
        (Direction, Radius, Stencil) = (direction, radius, stencil);
        Count = stencil switch
        {
            Stencil.BothSides => 2 * direction.Count,
            Stencil.OneSide => direction.Count + 1,
            _ => direction.Count,
        };

        var x = direction.At.X.AsSpan();
        points = Vec.Allocate(checked(Count * x.Length), out var into);
        for (var j = 0; j < direction.Count; j++)
        {
            var along = direction[j].AsSpan();
            Vec.AddScaled(x, radius, along, into);
            into = into[x.Length..];
            if (stencil == Stencil.BothSides)
            {
                Vec.AddScaled(x, -radius, along, into);
                into = into[x.Length..];
            }
        }

        if (stencil == Stencil.OneSide)
        {
            x.CopyTo(into);
        }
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

    /// <summary>The request for point number <paramref name="index"/>, from 0.</summary>
    public Trial this[int index] => new(
        points.Slice(index * At.X.Length, At.X.Length), At.Step + 1, index, Stencil switch
        {
            Stencil.BothSides => index / 2,
            Stencil.OneSide => 0,
            _ => index,
        });
}
