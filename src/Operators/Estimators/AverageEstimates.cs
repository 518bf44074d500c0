namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Gives zero until it has <paramref name="count"/> estimates, and then their mean. It is a loop's <c>Buffer</c>.</summary>
    /// <remarks>Each estimate counts as an update, for the gains too. <c>Perturb(source, batch)</c> averages within one update.</remarks>
    public static IObservable<Gradient> AverageEstimates(this IObservable<Gradient> gradients, int count)
    {
        Require.AtLeast(count, 1);
        return gradients
            .Scan((Sum: default(Gradient), Count: 0), (past, g) => past.Count % count == 0 ? (g, 1) : (g with { Value = past.Sum.Value + g.Value }, past.Count + 1))
            .Select(all => all.Sum with { Value = all.Count == count ? all.Sum.Value / count : Vec.Repeat(0, all.Sum.Value.Length) });
    }
}
