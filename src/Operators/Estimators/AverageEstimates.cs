namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Gives zero until it has <paramref name="count"/> estimates, and then their mean.</summary>
    /// <remarks>
    /// It is a loop's <c>Buffer</c>. Each estimate counts as an update, for the gains too. <c>Perturb(source, batch)</c>
    /// averages within one update.
    /// </remarks>
    public static IObservable<Gradient> AverageEstimates(this IObservable<Gradient> gradients, int count)
    {
        Require.AtLeast(count, 1);
        return gradients
            .Scan(new EstimateBatch(count), (batch, g) => batch.After(g))
            .Select(batch => batch.Sum with { Value = batch.MeanOrZero });
    }

    private readonly record struct EstimateBatch(int Size, int Count = 0, Gradient Sum = default)
    {
        public Vec MeanOrZero => Count == Size ? Sum.Value / Size : Vec.Repeat(0, Sum.Value.Length);

        public EstimateBatch After(Gradient g) => Count % Size == 0
            ? this with { Count = 1, Sum = g }
            : this with { Count = Count + 1, Sum = g with { Value = Sum.Value + g.Value } };
    }
}
