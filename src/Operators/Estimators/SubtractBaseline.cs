namespace Spsa.Rx;

public static partial class Stages
{
    /// <summary>Subtracts a running mean b of earlier measurements: y − b, and then b ← b + rate(n)·(y − b).</summary>
    /// <remarks>
    /// This takes the objective's level out of a one-measurement estimate. The baseline starts at the first measurement.
    /// Independent directions stay unbiased. Zig-zag's depend on the step before, which scales their estimate by about
    /// 1 + rate/2.
    /// </remarks>
    public static IObservable<Measurement> SubtractBaseline(this IObservable<Measurement> measurements, Gain rate)
    {
        Require.NotNull(rate);
        return measurements
            .Scan(new RunningBaseline(rate), (baseline, measured) => baseline.After(measured))
            .Select(baseline => baseline.Centred);
    }

    private readonly record struct RunningBaseline(Gain Rate, double? Level = null, Measurement Centred = default)
    {
        public RunningBaseline After(Measurement measured)
        {
            var mean = measured.Values.Average();
            var before = Level ?? mean;
            var level = double.IsFinite(mean) ? before + (Rate[measured.At] * (mean - before)) : Level;
            var centred = measured.Values.Map(y => y - before);
            return this with { Level = level, Centred = measured with { Values = centred } };
        }
    }
}
