namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Subtracts a running mean of earlier measurements, which takes the objective's level out of a one-measurement estimate.</summary>
    /// <remarks>
    /// The baseline starts at the first measurement, then b ← b + rate(n)·(y − b). Independent directions stay unbiased.
    /// Zig-zag's depend on the step before, which scales their estimate by about 1 + rate/2.
    /// </remarks>
    public static IObservable<Measurement> SubtractBaseline(this IObservable<Measurement> measurements, Gain rate)
    {
        Require.NotNull(rate);
        return Observable.Defer(() =>
        {
            double? baseline = null;
            return measurements.Select(measured =>
            {
                var mean = measured.Values.Average();
                var before = baseline ?? mean;
                baseline = double.IsFinite(mean) ? before + (rate[measured.At] * (mean - before)) : baseline;
                return measured with { Values = measured.Values.Map(y => y - before) };
            });
        });
    }
}
