namespace Spsa.Rx;

/// <summary>A run of adjacent coordinates, such as the variables that one agent owns.</summary>
/// <param name="Start">The first coordinate.</param>
/// <param name="Length">The number of coordinates.</param>
public readonly record struct Block(int Start, int Length)
{
    /// <summary>These coordinates of <paramref name="x"/>.</summary>
    public Vec Of(Vec x) => x.Slice(Start, Length);
}
