namespace Spsa.Rx;

/// <summary>Where a run stands.</summary>
/// <param name="X">The current point.</param>
/// <param name="Step">The number of updates that led here: 0 at the start.</param>
public readonly record struct Iterate(Vec X, long Step)
{
    /// <summary>The iterate one update later, at <paramref name="x"/>.</summary>
    public Iterate Next(Vec x) => new(x, Step + 1);
}
