namespace Spsa.Rx;

/// <summary>Points that differ in one coordinate.</summary>
internal static class Coordinates
{
    public static Vec With(this Vec x, int coordinate, double value) =>
        Vec.Generate(x.Length, i => i == coordinate ? value : x[i]);

    /// <summary>The vector of this length that is 1 in one coordinate and 0 in the others.</summary>
    public static Vec Unit(int length, int coordinate) => Vec.Generate(length, i => i == coordinate ? 1 : 0);

    /// <summary>
    /// What is left of a vector at right angles to some others, which have length 1 and are at right angles themselves.
    /// </summary>
    public static Vec Across(this Vec x, IEnumerable<Vec> basis) =>
        basis.Aggregate(x, (left, one) => left.AddScaled(-left.Dot(one), one));
}
